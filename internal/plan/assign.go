package plan

import (
	"errors"
	"fmt"
	"strings"

	"mqdb/exec/function"
	"mqdb/internal/vec"
)

// Target is a column that values are stored in.
type Target struct {
	Column string
	// Declared is the name of the column's type, such as VARCHAR(20).
	Declared string
	Type     vec.Type
	// Check, unless nil, refuses the values of Type that the column does not allow.
	Check func(column string, v *vec.Vector) error
}

// Assign converts e for storing in a column. Unlike [Cast], it fails where it
// would lose a part of a value, but for the decimals that a DECIMAL rounds away.
func Assign(e *Expr, to Target) (*Expr, error) {
	if to.Type == vec.Int && e.digits != "" {
		// Its double may have lost the very digits that do not fit.
		e = asDecimal(e, false)
	}
	if e = spelledFor(e, to.Type); e.Type == to.Type && to.Check == nil {
		return e, nil
	}
	if e.Type == to.Type && e.Kind == KindConstant && to.Check(to.Column, vec.Repeat(nil, e.Value, 1)) == nil {
		return e, nil
	}
	convert, err := function.Cast(e.Type, to.Type)
	if err != nil && e.Kind == KindConstant {
		return nil, to.refusal(function.Quote(e.Value), err)
	} else if err != nil {
		return nil, to.refusal(e.Type.String()+" values", err)
	}
	return fold(call("cast", to.Type, func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		out, err := convert(a, n, args)
		if err != nil {
			return nil, to.blame(a, convert, args[0], err)
		}
		if row := firstLoss(a, args[0], out); row >= 0 {
			return nil, fmt.Errorf("%w without loss; CAST it if that is meant", to.refusal(function.Quote(args[0].Value(row)), nil))
		}
		if to.Check != nil {
			err = to.Check(to.Column, out)
		}
		return out, err
	}, e)), nil
}

func (t Target) refusal(value string, cause error) error {
	refusal := fmt.Errorf("column %s is %s, and cannot hold %s", t.Column, t.Declared, value)
	if cause == nil || errors.Is(cause, function.ErrUnfit) {
		return refusal
	}
	if rest, repeats := strings.CutPrefix(cause.Error(), value); repeats {
		return fmt.Errorf("%w: it%s", refusal, rest)
	}
	return fmt.Errorf("%w: %w", refusal, cause)
}

// blame finds the row for which a conversion of them all failed.
func (t Target) blame(a *vec.Arena, convert function.Kernel, values *vec.Vector, failure error) error {
	for i := range values.Len {
		if _, err := convert.Once(a, values.Value(i)); err != nil {
			return t.refusal(function.Quote(values.Value(i)), err)
		}
	}
	return failure
}

// firstLoss returns the first row that a cast has made NULL, or another number or time, or else -1.
func firstLoss(a *vec.Arena, before, after *vec.Vector) int {
	if before.Type == after.Type {
		return -1
	}
	// Both are compared in a type that holds either.
	var x, y *vec.Vector
	switch {
	case after.Type.IsTemporal():
		x, y = castOrNil(a, before, vec.DateTime), castOrNil(a, after, vec.DateTime)
	case before.Type.IsDecimal() && (after.Type == vec.Int || after.Type == vec.Bool):
		x, y = before, castOrNil(a, after, before.Type)
	case after.Type == vec.Int || after.Type == vec.Bool:
		x, y = castOrNil(a, before, vec.Float), castOrNil(a, after, vec.Float)
	}
	for i := range before.Len {
		// Words such as 'true' are no numbers, and lose nothing.
		if !before.IsNull(i) && (after.IsNull(i) || x != nil && !x.IsNull(i) && !sameAt(x, y, i)) {
			return i
		}
	}
	return -1
}

func castOrNil(a *vec.Arena, v *vec.Vector, to vec.Type) *vec.Vector {
	kernel, err := function.TryCast(v.Type, to)
	if err != nil {
		return nil
	}
	cast, _ := kernel(a, v.Len, []*vec.Vector{v})
	return cast
}

func sameAt(x, y *vec.Vector, i int) bool {
	if x.Type.IsDecimal() {
		return !y.IsNull(i) && x.Decimal(i) == y.Decimal(i)
	}
	return x.Value(i) == y.Value(i)
}
