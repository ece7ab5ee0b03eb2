package catalog

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"mqdb/internal/vec"
)

// Change is one statement's change to a catalog. After an error it must be dropped.
type Change struct {
	*Catalog
	// Evaluate returns the value of a CHECK's condition in each of some rows of a table.
	Evaluate func(t *Table, condition string, rows []*vec.Vector) (*vec.Vector, error)
	// Interrupted returns why the statement must stop, if it must.
	Interrupted func() error
	// Affected counts the rows as MySQL does, and FirstSerial is the first number that AUTO_INCREMENT gave.
	Affected, FirstSerial int64

	debts []debt
	depth int
}

// Table returns the present state of a user's table.
func (c *Change) Table(name string) *Table {
	entry, _ := c.Lookup(name)
	return entry.Table
}

func (c *Change) put(t *Table) {
	entry, _ := c.Lookup(t.name)
	entry.Table = t
	c.Catalog = c.With(entry)
}

// Insert adds rows to a table, given a vector on the heap for each column.
func (c *Change) Insert(name string, columns []*vec.Vector) (err error) {
	if columns, err = c.numbered(name, columns); err != nil || columns[0].Len == 0 {
		return err
	}
	rows := Rows{IDs: make([]int64, columns[0].Len), Columns: columns}
	for i, last := 0, c.Table(name).lastID; i < len(rows.IDs); i++ {
		rows.IDs[i] = last + 1 + int64(i)
	}
	c.Affected += int64(len(rows.IDs))
	return c.replace(name, Rows{}, rows)
}

// numbered gives the next numbers to the NULLs of an AUTO_INCREMENT column.
func (c *Change) numbered(name string, columns []*vec.Vector) ([]*vec.Vector, error) {
	t := *c.Table(name)
	serial := slices.IndexFunc(t.schema.Columns, func(column Column) bool { return column.Serial })
	if serial < 0 || columns[serial].Valid == nil {
		return columns, nil
	}
	given, numbers := columns[serial], vec.New(nil, vec.Int, columns[serial].Len)
	for i, n := range given.Ints[:given.Len] {
		if given.IsNull(i) && t.lastSerial == math.MaxInt64 {
			return nil, errors.New("AUTO_INCREMENT has no number left")
		} else if given.IsNull(i) {
			n = t.lastSerial + 1
			c.FirstSerial = cmp.Or(c.FirstSerial, n)
		}
		numbers.Ints[i], t.lastSerial = n, max(t.lastSerial, n)
	}
	c.put(&t)
	columns = slices.Clone(columns)
	columns[serial] = numbers
	return columns, nil
}

// Update gives some columns other values in the rows that have some ids, which may be in any order.
func (c *Change) Update(name string, ids []int64, places []int, values []*vec.Vector) error {
	c.Affected += int64(len(ids))
	return c.update(name, ids, places, values)
}

func (c *Change) update(name string, ids []int64, places []int, values []*vec.Vector) error {
	given := Rows{ids, values}
	if !slices.IsSorted(ids) {
		order := vec.Sequence(nil, 0, len(ids))
		slices.SortFunc(order, func(i, j int32) int { return cmp.Compare(ids[i], ids[j]) })
		given = given.take(order)
	}
	before, err := c.Table(name).fetch(given.IDs)
	if err != nil || len(ids) == 0 {
		return err
	} else if len(before.IDs) != len(ids) {
		return errors.New("an index of " + name + " has rows that the table lacks; `mqdb vacuum` rebuilds it")
	}
	after := Rows{before.IDs, slices.Clone(before.Columns)}
	for i, place := range places {
		after.Columns[place] = given.Columns[i]
	}
	return c.replace(name, before, after)
}

// Delete removes the rows that have some ids, which may be in any order.
func (c *Change) Delete(name string, ids []int64) error {
	c.Affected += int64(len(ids))
	return c.delete(name, ids)
}

func (c *Change) delete(name string, ids []int64) error {
	before, err := c.Table(name).fetch(slices.Sorted(slices.Values(ids)))
	if err != nil || len(before.IDs) == 0 {
		return err
	}
	return c.replace(name, before, Rows{})
}

// replace is the one way in which rows change.
func (c *Change) replace(name string, before, after Rows) error {
	t := c.Table(name)
	if err := cmp.Or(c.Interrupted(), c.validate(t, after)); err != nil {
		return err
	}
	t, err := t.replaced(before, after)
	if err != nil {
		return err
	}
	t.noteSerials(after)
	c.put(t)
	c.oweParents(t, before, after)
	return c.followReferences(t, before, after)
}

// noteSerials keeps AUTO_INCREMENT above the numbers that rows have been given.
func (t *Table) noteSerials(rows Rows) {
	for i := 0; len(rows.IDs) > 0 && i < len(t.schema.Columns); i++ {
		if t.schema.Columns[i].Serial {
			t.lastSerial = max(t.lastSerial, slices.Max(rows.Columns[i].Ints[:len(rows.IDs)]))
		}
	}
}

// validate checks the constraints that concern one row at a time.
func (c *Change) validate(t *Table, rows Rows) error {
	if len(rows.IDs) == 0 {
		return nil
	}
	for i := range t.schema.Columns {
		if err := t.schema.Columns[i].check(t.name, rows.Columns[i]); err != nil {
			return err
		}
	}
	for _, check := range t.schema.Checks {
		holds, err := c.Evaluate(t, check.Condition, rows.Columns)
		if err != nil {
			return err
		}
		for row := range holds.Len {
			if !holds.IsNull(row) && holds.Ints[row] == 0 {
				all := make([]int, len(rows.Columns))
				for i := range all {
					all[i] = i
				}
				return violation("CHECK constraint %s (%s) of %s fails for the row %s", check.Name, check.Condition, t.name, describe(rows.Columns, all, row))
			}
		}
	}
	return nil
}
