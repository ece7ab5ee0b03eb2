package catalog

import (
	"fmt"
	"math"
	"regexp"
	"sync"

	"mqdb/internal/vec"
)

// Type is a type as it is declared: how its values are held, and which of those it allows.
type Type struct {
	// Name is the declaration, such as VARCHAR(20).
	Name string
	Held vec.Type
	// Bits, unless zero, is the size of an integer.
	Bits int
	// MaxBytes, unless zero, bounds the length of text.
	MaxBytes int
	UUID     bool
}

// Column is the definition of a column of a user's table.
type Column struct {
	Name    string
	Type    Type
	NotNull bool
	// Default is the value of a column that an INSERT leaves out.
	Default vec.Value
}

var uuidForm = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}$`)
})

// check returns why the column cannot hold one of the values, if it cannot.
func (c Column) check(v *vec.Vector) error {
	t := c.Type
	largest := int64(math.MaxInt64)
	if t.Bits > 0 {
		largest >>= 64 - t.Bits
	}
	for i := range v.Len {
		switch {
		case v.IsNull(i):
			if c.NotNull {
				return fmt.Errorf("column %s is NOT NULL, and cannot hold NULL", c.Name)
			}
		case t.Bits > 0 && (v.Ints[i] > largest || v.Ints[i] < -largest-1):
			return fmt.Errorf("column %s is %s, and cannot hold %d (BIGINT and INTEGER have 64 bits)", c.Name, t.Name, v.Ints[i])
		case t.MaxBytes > 0 && len(v.Text(i)) > t.MaxBytes:
			return fmt.Errorf("column %s is %s, and cannot hold a text of %d bytes", c.Name, t.Name, len(v.Text(i)))
		case t.UUID && !uuidForm().MatchString(v.Text(i)):
			return fmt.Errorf("column %s is UUID, and cannot hold %.40q", c.Name, v.Text(i))
		}
	}
	return nil
}
