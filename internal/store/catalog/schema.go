package catalog

import (
	"fmt"
	"slices"
	"strings"

	"mqdb/internal/vec"
)

// Schema is the definition of a user's table.
type Schema struct {
	Columns     []Column
	Indexes     []Index
	Checks      []Check
	ForeignKeys []ForeignKey
}

// Column is the definition of one column.
type Column struct {
	Name    string
	Type    Type
	NotNull bool
	// Serial makes a NULL that is inserted the next number: it is AUTO_INCREMENT.
	Serial bool
	// Default is the SQL of the value that an INSERT leaves out, or "" for NULL.
	Default string
	// Fill is the value in the rows that were written before the column was added.
	Fill vec.Value
}

// NewColumn returns a column with no constraints.
func NewColumn(name string, t Type) Column {
	return Column{Name: name, Type: t, Fill: vec.NullValue(t.Held)}
}

// Check is a constraint that no row may make false. Its Condition is SQL.
type Check struct{ Name, Condition string }

// ForeignKey requires each row that has no NULL in Columns to have a row in the table Parent.
type ForeignKey struct {
	Name               string
	Columns            []int
	Parent             string
	ParentColumns      []string
	OnDelete, OnUpdate Action
}

// Action is what becomes of the rows that refer to a key when it goes.
type Action uint8

// The actions. Stores keep these numbers.
const (
	Restrict Action = iota
	Cascade
	SetNull
)

func (a Action) String() string { return [...]string{"RESTRICT", "CASCADE", "SET NULL"}[a] }

// Clone returns a schema that can be changed, down to the lists in its indexes and keys.
func (s *Schema) Clone() Schema {
	c := Schema{slices.Clone(s.Columns), slices.Clone(s.Indexes), slices.Clone(s.Checks), slices.Clone(s.ForeignKeys)}
	for i := range c.Indexes {
		c.Indexes[i].Columns = slices.Clone(c.Indexes[i].Columns)
	}
	for i := range c.ForeignKeys {
		key := &c.ForeignKeys[i]
		key.Columns, key.ParentColumns = slices.Clone(key.Columns), slices.Clone(key.ParentColumns)
	}
	return c
}

// Place returns the place of a column, or -1.
func (s *Schema) Place(name string) int {
	return slices.IndexFunc(s.Columns, func(c Column) bool { return strings.EqualFold(c.Name, name) })
}

// IndexPlace returns the place of an index, or -1.
func (s *Schema) IndexPlace(name string) int {
	return slices.IndexFunc(s.Indexes, func(x Index) bool { return strings.EqualFold(x.Name, name) })
}

// PrimaryKey returns the columns of the primary key, or nil.
func (s *Schema) PrimaryKey() []int {
	if at := slices.IndexFunc(s.Indexes, func(x Index) bool { return x.Kind == Primary }); at >= 0 {
		return s.Indexes[at].Columns
	}
	return nil
}

// UniqueIndex returns the unique index on just some columns, in any order, or nil.
func (s *Schema) UniqueIndex(columns []int) *Index {
	for i := range s.Indexes {
		if x := &s.Indexes[i]; x.isUnique() && sameSet(x.Columns, columns) {
			return x
		}
	}
	return nil
}

func sameSet(a, b []int) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(n int) bool { return !slices.Contains(b, n) })
}

// Names returns the names of some columns.
func (s *Schema) Names(columns []int) []string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = s.Columns[column].Name
	}
	return names
}

func (s *Schema) list(columns []int) string { return "(" + strings.Join(s.Names(columns), ", ") + ")" }

// check returns why a column of a table cannot hold one of the values, if it cannot.
func (c *Column) check(table string, v *vec.Vector) error {
	for i := 0; c.NotNull && v.Valid != nil && i < v.Len; i++ {
		if v.IsNull(i) {
			return violation("column %s of %s is NOT NULL, and cannot hold NULL", c.Name, table)
		}
	}
	return c.Type.Check(c.Name, v)
}

// ConstraintError is a change that would break a constraint. Its text names that, and the value.
type ConstraintError struct{ message string }

func (e *ConstraintError) Error() string { return e.message }

func violation(format string, args ...any) error {
	return &ConstraintError{fmt.Sprintf(format, args...)}
}
