package plan

import (
	"slices"
	"strconv"

	"mqdb/exec/function"
	"mqdb/internal/vec"
)

// A literal such as 1.5 is a DOUBLE that remembers its digits, and turns into
// a DECIMAL of those where it meets one.

// Number returns the literal of some digits, which may have a point and must be within the range of a double.
func Number(digits string) *Expr {
	f, _ := strconv.ParseFloat(digits, 64)
	e := Constant(vec.FloatValue(f))
	e.digits = digits
	return e
}

// asDecimal returns a literal number as a DECIMAL of just its size, and any other expression as it is.
// With texts set, a constant text that spells a number counts as one.
func asDecimal(e *Expr, texts bool) *Expr {
	digits := e.digits
	switch {
	case e.Kind != KindConstant || e.Value.Null:
		return e
	case e.Type == vec.Int:
		digits = strconv.FormatInt(e.Value.Int, 10)
	case e.Type == vec.Text && texts:
		digits = e.Value.Text
	}
	if value, ok := function.ExactValue(digits); ok {
		return Constant(value)
	}
	return e
}

func hasDecimal(exprs []*Expr) bool {
	return slices.ContainsFunc(exprs, func(e *Expr) bool { return e.Type.IsDecimal() })
}

// meet makes the literals among some expressions exact, if one of the others is a DECIMAL.
func meet(exprs []*Expr, texts bool) []*Expr {
	if !hasDecimal(exprs) {
		return exprs
	}
	return collect(exprs, func(e *Expr) *Expr { return asDecimal(e, texts) })
}

// keepDigits gives a double that was folded from literals alone, such as -1.5 or 1 + 0.2, the digits of the exact result.
func keepDigits(folded *Expr, f *function.Function, args []*Expr) *Expr {
	// A quotient has no exact digits to keep.
	if folded.Kind != KindConstant || folded.Type != vec.Float || f.Name == "/" ||
		slices.ContainsFunc(args, func(arg *Expr) bool { return arg.digits == "" && arg.Type != vec.Int }) {
		return folded
	}
	if args = collect(args, func(arg *Expr) *Expr { return asDecimal(arg, false) }); !hasDecimal(args) {
		return folded
	}
	if exact, err := CallFunction(f, args...); err == nil && exact.Kind == KindConstant && exact.Type.IsDecimal() {
		text, _ := function.CastValue(exact.Value, vec.Text)
		folded.digits = text.Text
	}
	return folded
}

// spelledFor returns what to convert in place of e: for a DECIMAL, the digits of a literal and not its double.
func spelledFor(e *Expr, to vec.Type) *Expr {
	if e.digits != "" && to.IsDecimal() {
		if value, err := function.CastValue(vec.TextValue(e.digits), to); err == nil {
			return Constant(value)
		}
		return asDecimal(e, false)
	}
	return e
}

// exactKeys returns what compares as some exact numbers do, if their common type t has no room for them all.
func exactKeys(exprs []*Expr, t vec.Type) (keys []*Expr, needed bool) {
	if !t.IsDecimal() || !slices.ContainsFunc(exprs, func(e *Expr) bool { return !function.Holds(t, e.Type) }) {
		return nil, false
	}
	return collect(exprs, func(e *Expr) *Expr { return mustCall("decimal order", e) }), true
}
