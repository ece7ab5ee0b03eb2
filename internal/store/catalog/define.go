package catalog

import (
	"cmp"
	"slices"
	"strings"

	"mqdb/internal/store/lsm"
	"mqdb/internal/vec"
)

// Create adds an empty table.
func (c *Change) Create(name string, schema Schema, temporary bool) error {
	if old, _ := c.Lookup(name); old.Table != nil {
		c.Catalog = c.without(name)
	}
	c.Catalog = c.With(Entry{Name: name, Table: &Table{name: name, source: lsm.Source{Cache: c.cache}}, Temporary: temporary})
	return c.Redefine(name, schema, nil)
}

// Drop removes tables and views, unless a foreign key of another needs them.
func (c *Change) Drop(names ...string) error {
	for _, name := range names {
		c.Catalog = c.without(name)
	}
	for _, name := range names {
		if err := c.requireReferable(name); err != nil {
			return err
		}
	}
	return nil
}

// requireReferable checks that a table still has what the foreign keys that lead to it need.
func (c *Change) requireReferable(name string) error {
	return c.eachReference(name, func(child string, key ForeignKey) error {
		_, _, err := c.parentOf(c.Table(child), key)
		return err
	})
}

// Redefine gives a table another schema, which its rows must fit. If convert is nil the schema's first
// columns are the table's, held as they are, and no row is written. Otherwise it makes the new columns of the old.
func (c *Change) Redefine(name string, schema Schema, convert func(old []*vec.Vector) ([]*vec.Vector, error)) (err error) {
	old := c.Table(name)
	next := *old
	next.schema = schema
	t := &next
	if convert != nil {
		t, err = c.rewritten(old, t, convert)
	} else if isStricter(&schema, &old.schema) {
		err = t.eachRun(func(rows Rows) error {
			err := cmp.Or(c.Interrupted(), c.validate(t, rows))
			t.noteSerials(rows)
			return err
		})
	}
	for i := 0; err == nil && i < len(schema.Indexes); i++ {
		if x := &t.schema.Indexes[i]; !x.built {
			*x, err = t.rebuilt(x)
		}
	}
	if err != nil {
		return err
	}
	c.put(t)
	for _, key := range schema.ForeignKeys {
		isNew := !slices.ContainsFunc(old.schema.ForeignKeys, func(other ForeignKey) bool { return other.Name == key.Name })
		if _, _, err = c.parentOf(t, key); err == nil && (isNew || convert != nil) {
			err = t.eachRun(func(rows Rows) error { return c.requireParents(t, key, rows, false) })
		}
		if err != nil {
			return err
		}
	}
	return c.requireReferable(name)
}

// isStricter reports whether a schema could refuse a row that an older one has.
func isStricter(schema, old *Schema) bool {
	for i, column := range schema.Columns {
		if i >= len(old.Columns) {
			if column.NotNull && column.Fill.Null || column.Serial {
				return true
			}
		} else if was := old.Columns[i]; column.NotNull && !was.NotNull || column.Serial && !was.Serial || column.Type.IsLimited() && column.Type != was.Type {
			return true
		}
	}
	return slices.ContainsFunc(schema.Checks, func(check Check) bool { return !slices.Contains(old.Checks, check) })
}

func (c *Change) rewritten(old, t *Table, convert func([]*vec.Vector) ([]*vec.Vector, error)) (*Table, error) {
	t.runs, t.rows = nil, 0
	for i := range t.schema.Indexes {
		t.schema.Indexes[i] = t.schema.Indexes[i].emptied()
	}
	err := old.eachRun(func(rows Rows) (err error) {
		if rows.Columns, err = convert(rows.Columns); err == nil {
			err = cmp.Or(c.Interrupted(), c.validate(t, rows))
		}
		if err == nil {
			t.noteSerials(rows)
			t, err = t.replaced(Rows{}, rows)
		}
		return err
	})
	return t, err
}

// Rename gives a table another name, in the foreign keys that lead to it too.
func (c *Change) Rename(from, to string) {
	entry, _ := c.Lookup(from)
	renamed := *entry.Table
	entry.Name, entry.Table, renamed.name = to, &renamed, to
	c.Catalog = c.without(from).With(entry)
	c.EditReferences(from, func(key *ForeignKey) { key.Parent = to })
}

// EditReferences changes the foreign keys that lead to a table.
func (c *Change) EditReferences(parent string, edit func(*ForeignKey)) {
	for _, entry := range c.Entries() {
		if entry.Table == nil {
			continue
		}
		t := *entry.Table
		t.schema = t.schema.Clone()
		for i := range t.schema.ForeignKeys {
			if key := &t.schema.ForeignKeys[i]; strings.EqualFold(key.Parent, parent) {
				edit(key)
				c.put(&t)
			}
		}
	}
}

// Analyze counts the different keys of a table's indexes, for the planner.
func (c *Change) Analyze(name string) error {
	t, err := c.Table(name).analyzed()
	if err == nil {
		c.put(t)
	}
	return err
}
