package catalog

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"mqdb/internal/vec"
)

// debt is rows that must have their parents when the statement ends, if they are still there.
type debt struct {
	table string
	key   ForeignKey
	ids   []int64
	// orphaned says that it is the parents that have changed.
	orphaned bool
}

// changedRows returns the rows of before whose values in some columns are gone, or other in after.
func changedRows(before, after Rows, columns []int) (rows []int32) {
	var was, is []byte
	for row := range before.IDs {
		if len(after.IDs) > 0 {
			was, is = appendKey(was[:0], before.Columns, columns, row), appendKey(is[:0], after.Columns, columns, row)
		}
		if len(after.IDs) == 0 || !bytes.Equal(was, is) {
			rows = append(rows, int32(row))
		}
	}
	return rows
}

func (c *Change) oweParents(t *Table, before, after Rows) {
	for _, key := range t.schema.ForeignKeys {
		if ids := vec.Gather(nil, after.IDs, changedRows(after, before, key.Columns)); len(ids) > 0 {
			c.debts = append(c.debts, debt{table: t.name, key: key, ids: ids})
		}
	}
}

// eachReference visits the foreign keys that lead to a table.
func (c *Catalog) eachReference(parent string, visit func(child string, key ForeignKey) error) error {
	var children []Entry
	for _, entry := range c.entries {
		if entry.Table != nil && len(entry.Table.schema.ForeignKeys) > 0 {
			children = append(children, entry)
		}
	}
	slices.SortFunc(children, func(a, b Entry) int { return cmp.Compare(a.Name, b.Name) })
	for _, child := range children {
		for _, key := range child.Table.schema.ForeignKeys {
			if !strings.EqualFold(key.Parent, parent) {
				continue
			}
			if err := visit(child.Name, key); err != nil {
				return err
			}
		}
	}
	return nil
}

// followReferences does to the rows that refer to changed keys what their foreign keys say.
func (c *Change) followReferences(parent *Table, before, after Rows) error {
	const deepestUpdate = 1000
	if len(before.IDs) == 0 {
		return nil
	}
	if c.depth++; c.depth > deepestUpdate && len(after.IDs) > 0 {
		return errors.New("ON UPDATE CASCADE goes round in a circle")
	}
	defer func() { c.depth-- }()
	return c.eachReference(parent.name, func(child string, key ForeignKey) error {
		columns := parent.schema.places(key.ParentColumns)
		ids, parents, err := c.Table(child).rowsReferring(key.Columns, before, columns, changedRows(before, after, columns))
		if err != nil || len(ids) == 0 {
			return err
		}
		values := make([]*vec.Vector, len(columns))
		switch action := map[bool]Action{true: key.OnDelete, false: key.OnUpdate}[len(after.IDs) == 0]; {
		case action == Restrict:
			c.debts = append(c.debts, debt{table: child, key: key, ids: ids, orphaned: true})
			return nil
		case action == SetNull:
			for i, column := range columns {
				values[i] = vec.Repeat(nil, vec.NullValue(before.Columns[column].Type), len(ids))
			}
		case len(after.IDs) == 0:
			return c.delete(child, ids)
		default:
			for i, column := range columns {
				values[i] = after.Columns[column].Take(nil, parents)
			}
		}
		return c.update(child, ids, key.Columns, values)
	})
}

func (s *Schema) places(names []string) []int {
	places := make([]int, len(names))
	for i, name := range names {
		places[i] = s.Place(name)
	}
	return places
}

// matching returns the columns of another table that go with the first of an index's, given two lists that go together.
func matching(x *Index, own, other []int) []int {
	columns := make([]int, len(own))
	for i := range columns {
		columns[i] = other[slices.Index(own, x.Columns[i])]
	}
	return columns
}

// rowsReferring returns the ids of the rows whose own columns equal those of any of some parents, and the parent of each.
func (t *Table) rowsReferring(own []int, parents Rows, theirs []int, among []int32) (ids []int64, of []int32, err error) {
	among = slices.DeleteFunc(among, func(row int32) bool { return hasNull(parents.Columns, theirs, int(row)) })
	var key []byte
	for i := range t.schema.Indexes {
		x := &t.schema.Indexes[i]
		if x.Kind == Fulltext || !sameSet(x.Columns[:min(len(own), len(x.Columns))], own) {
			continue
		}
		f, columns := t.finder(x), matching(x, own, theirs)
		for _, row := range among {
			key = appendKey(key[:0], parents.Columns, columns, int(row))
			for ids = f.appendIDs(ids, key); len(of) < len(ids); {
				of = append(of, row)
			}
		}
		return ids, of, f.Err()
	}
	if len(among) == 0 {
		return nil, nil, nil
	}
	wanted := make(map[string]int32, len(among))
	for _, row := range among {
		wanted[string(appendKey(key[:0], parents.Columns, theirs, int(row)))] = row
	}
	err = t.eachRun(func(rows Rows) error {
		for row, id := range rows.IDs {
			key = appendKey(key[:0], rows.Columns, own, row)
			if parent, found := wanted[string(key)]; found {
				ids, of = append(ids, id), append(of, parent)
			}
		}
		return nil
	})
	return ids, of, err
}

// Finish checks the foreign keys, which only the whole of a statement need keep, and returns the catalog.
func (c *Change) Finish() (*Catalog, error) {
	for _, d := range c.debts {
		t := c.Table(d.table)
		rows, err := t.fetch(slices.Sorted(slices.Values(d.ids)))
		if err == nil {
			err = c.requireParents(t, d.key, rows, d.orphaned)
		}
		if err != nil {
			return nil, err
		}
	}
	return c.Catalog, nil
}

func (c *Catalog) requireParents(t *Table, key ForeignKey, rows Rows, orphaned bool) error {
	parent, x, err := c.parentOf(t, key)
	if err != nil {
		return err
	}
	f, columns := parent.finder(x), matching(x, parent.schema.places(key.ParentColumns), key.Columns)
	var values []byte
	var ids []int64
	for row := range rows.IDs {
		values = appendKey(values[:0], rows.Columns, columns, row)
		if ids = f.appendIDs(ids[:0], values); len(ids) > 0 || hasNull(rows.Columns, columns, row) || f.Err() != nil {
			continue
		}
		format := "foreign key %s %s of %s: %s has no row with %s"
		if orphaned {
			format = "foreign key %s %s of %s still refers to the row of %s with %s"
		}
		return violation(format, key.Name, t.schema.list(key.Columns), t.name, parent.name, describe(rows.Columns, key.Columns, row))
	}
	return f.Err()
}

// parentOf returns the table that a foreign key leads to and its index, or why it cannot.
func (c *Catalog) parentOf(t *Table, key ForeignKey) (*Table, *Index, error) {
	needs := func(format string, args ...any) error {
		return fmt.Errorf("foreign key %s %s of %s needs %s", key.Name, t.schema.list(key.Columns), t.name, fmt.Sprintf(format, args...))
	}
	entry, _ := c.Lookup(key.Parent)
	if child, _ := c.Lookup(t.name); entry.Table == nil {
		return nil, nil, needs("the table %s", key.Parent)
	} else if child.Temporary != entry.Temporary {
		return nil, nil, needs("both tables to be temporary, or neither")
	}
	parent := &entry.Table.schema
	columns := parent.places(key.ParentColumns)
	x := parent.UniqueIndex(columns)
	if x == nil {
		return nil, nil, needs("a PRIMARY KEY or UNIQUE (%s) in %s", strings.Join(key.ParentColumns, ", "), entry.Name)
	}
	for i, column := range columns {
		if own, theirs := t.schema.Columns[key.Columns[i]], parent.Columns[column]; own.Type.Held != theirs.Type.Held {
			return nil, nil, needs("like types, but %s is %s and %s.%s is %s", own.Name, own.Type.Name, entry.Name, theirs.Name, theirs.Type.Name)
		}
	}
	return entry.Table, x, nil
}

// requireAllParents checks that each foreign key leads somewhere.
func (c *Catalog) requireAllParents() (err error) {
	for _, entry := range c.entries {
		for i := 0; err == nil && entry.Table != nil && i < len(entry.Table.schema.ForeignKeys); i++ {
			_, _, err = c.parentOf(entry.Table, entry.Table.schema.ForeignKeys[i])
		}
	}
	return err
}
