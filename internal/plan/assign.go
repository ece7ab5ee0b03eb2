package plan

import (
	"fmt"

	"mqdb/exec/function"
	"mqdb/internal/vec"
)

// Assign converts e for storing in a column. Unlike [Cast], it fails where it would lose a part of a value.
func Assign(e *Expr, to vec.Type, column string) (*Expr, error) {
	if e.Type == to {
		return e, nil
	}
	refuse := func(err error) error { return fmt.Errorf("column %s: %w", column, err) }
	convert, err := function.Cast(e.Type, to)
	if err != nil {
		return nil, refuse(err)
	}
	return fold(call("cast", to, func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		out, err := convert(a, n, args)
		if err == nil {
			err = checkWhole(a, args[0], out)
		}
		if err != nil {
			return nil, refuse(err)
		}
		return out, nil
	}, e)), nil
}

// checkWhole compares numbers and times before and after a cast, both in a type that holds any of them.
func checkWhole(a *vec.Arena, before, after *vec.Vector) error {
	if after.Type.IsText() {
		return nil
	}
	wide := vec.Float
	if after.Type.IsTemporal() {
		wide = vec.DateTime
	}
	widen := func(v *vec.Vector) *vec.Vector {
		kernel, _ := function.Cast(v.Type, wide)
		widened, _ := kernel(a, v.Len, []*vec.Vector{v})
		return widened
	}
	// Words such as 'true' are no numbers, and lose nothing.
	x, y := widen(before), widen(after)
	for i := range before.Len {
		if !before.IsNull(i) && (after.IsNull(i) || x != nil && !x.IsNull(i) && x.Value(i) != y.Value(i)) {
			return fmt.Errorf("%s cannot be stored as %s without loss; CAST it if that is meant", literal(before.Value(i)), after.Type)
		}
	}
	return nil
}
