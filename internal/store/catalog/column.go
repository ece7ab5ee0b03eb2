package catalog

import (
	"fmt"

	"mqdb/internal/vec"
)

// Column is the definition of a column of a user's table.
type Column struct {
	Name    string
	Type    Type
	NotNull bool
	// Default is the value of a column that an INSERT leaves out.
	Default vec.Value
}

// check returns why the column cannot hold one of the values, if it cannot.
func (c Column) check(v *vec.Vector) error {
	for i := 0; c.NotNull && i < v.Len; i++ {
		if v.IsNull(i) {
			return fmt.Errorf("column %s is NOT NULL, and cannot hold NULL", c.Name)
		}
	}
	return c.Type.Check(c.Name, v)
}
