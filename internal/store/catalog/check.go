package catalog

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"mqdb/pagefile"
)

// Check claims the pages of the saved tables. It reports rows that do not decode, or
// break a constraint other than a CHECK, and indexes that do not match their rows.
func (c *Catalog) Check(audit *pagefile.Audit, report func(error)) {
	for _, entry := range c.Entries() {
		t := entry.Table
		if t == nil {
			continue
		}
		t.eachExtent(func(e pagefile.Extent, _ any) { audit.ClaimExtent(e, "table "+t.name) })
		faults := []error{c.checkRows(t)}
		for i := 0; faults[0] == nil && i < len(t.schema.Indexes); i++ {
			faults = append(faults, t.checkIndex(&t.schema.Indexes[i]))
		}
		for _, err := range faults {
			if err != nil && !errors.Is(err, pagefile.ErrDamaged) && t.source.File != nil {
				_, page, _ := t.source.File.Directory()
				err = t.source.File.Damaged(page, fmt.Sprintf("table %s: %v", t.name, err))
			}
			if err != nil {
				report(err)
			}
		}
	}
}

func (c *Catalog) checkRows(t *Table) error {
	last := int64(0)
	return t.eachRun(func(rows Rows) error {
		for _, id := range rows.IDs {
			if id <= last || id > t.lastID {
				return fmt.Errorf("the row id %d is out of order", id)
			}
			last = id
		}
		if found, err := t.fetch(rows.IDs); err != nil || !slices.Equal(found.IDs, rows.IDs) {
			return errors.Join(err, errors.New("some rows cannot be found by their ids"))
		}
		var err error
		for i := 0; err == nil && i < len(rows.Columns); i++ {
			err = t.schema.Columns[i].check(t.name, rows.Columns[i])
		}
		for i := 0; err == nil && i < len(t.schema.ForeignKeys); i++ {
			err = c.requireParents(t, t.schema.ForeignKeys[i], rows, false)
		}
		return err
	})
}

func (t *Table) checkIndex(x *Index) error {
	fresh, err := t.rebuilt(x)
	if err != nil {
		return err
	}
	stored, wanted := x.keys.Cursor(t.source), fresh.keys.Cursor(t.source)
	stored.Seek(nil, nil)
	wanted.Seek(nil, nil)
	same := x.texts == fresh.texts && x.tokens == fresh.tokens
	for more := true; same && more; {
		more = stored.Next()
		same = more == wanted.Next() && (!more || bytes.Equal(stored.Key(), wanted.Key()))
	}
	if stored.Err() != nil || same {
		return stored.Err()
	}
	return fmt.Errorf("index %s does not match the rows (`mqdb vacuum` rebuilds it)", x.Name)
}
