package catalog

import (
	"errors"
	"fmt"
	"slices"

	"mqdb/pagefile"
)

// Check claims the pages of the saved tables, and reports rows that do not decode or break a constraint.
func (c *Catalog) Check(audit *pagefile.Audit, report func(error)) {
	for _, entry := range c.Entries() {
		t := entry.Table
		if t == nil {
			continue
		}
		for _, r := range t.runs {
			audit.ClaimExtent(r.extent, "table "+t.name)
			if err := t.checkRun(r); err != nil {
				report(err)
			}
		}
		for _, index := range t.indexes {
			if err := t.checkStoredKeys(index); err != nil && !errors.Is(err, pagefile.ErrDamaged) {
				report(t.file.Damaged(t.runs[0].extent.First, err.Error()))
			}
		}
	}
}

func (t *Table) checkRun(r *run) error {
	vectors, err := t.allColumns(r)
	if err != nil {
		return err
	}
	for i, column := range t.columns {
		if err := column.check(vectors[i]); err != nil {
			return t.file.Damaged(r.extent.First, fmt.Sprintf("table %s: %v", t.name, err))
		}
	}
	if !slices.Equal(newRun(vectors).zones, r.zones) {
		return t.file.Damaged(r.extent.First, fmt.Sprintf("the zone maps of table %s do not match its rows", t.name))
	}
	return nil
}
