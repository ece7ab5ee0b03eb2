package function

import (
	"slices"

	"mqdb/internal/vec"
)

// The planner casts the two sides of a comparison to one type, and turns JSON
// into its sort key, before it resolves these.
func comparisonOperators() []Function {
	return []Function{
		{Name: "=", generic: comparison(equal, false, false)},
		{Name: "<>", generic: comparison(equal, false, true)},
		{Name: "<", generic: comparison(less, false, false)},
		{Name: ">=", generic: comparison(less, false, true)},
		{Name: ">", generic: comparison(less, true, false)},
		{Name: "<=", generic: comparison(less, true, true)},
		{Name: "is", generic: ofOneType(2, notDistinct)},
		{Name: "is null", generic: ofOneType(1, isNullKernel)},
		{Name: "decimal order", generic: decimalOrder},
		{Name: "not", overloads: []Overload{{Params: types(vec.Bool), Result: vec.Bool, Kernel: not}}},
	}
}

func ofOneType(count int, kernel Kernel) func([]Argument) (Overload, error) {
	return func(args []Argument) (Overload, error) {
		return Overload{Params: slices.Repeat(types(args[0].Type), count), Result: vec.Bool, Kernel: kernel}, nil
	}
}

// comparison derives an operator from = or <, by swapping its sides and inverting its result.
func comparison(test func(out []int64, x, y *vec.Vector, invert int64), swap, invert bool) func([]Argument) (Overload, error) {
	return ofOneType(2, func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		out, x, y := strictResult(a, vec.Bool, n, args), args[0], args[1]
		if swap {
			x, y = y, x
		}
		test(out.Ints, x, y, vec.Bit(invert))
		return out, nil
	})
}

func equal(out []int64, x, y *vec.Vector, invert int64) {
	switch {
	case x.Type == vec.Float:
		equalNumbers(out, x.Floats, y.Floats, invert)
	case x.Type.IsText():
		for i := range out {
			out[i] = vec.Bit(x.Text(i) == y.Text(i)) ^ invert
		}
	default:
		equalNumbers(out, x.Ints, y.Ints, invert)
	}
}

func equalNumbers[T number](out []int64, x, y []T, invert int64) {
	x, y = x[:len(out)], y[:len(out)]
	for i := range out {
		out[i] = vec.Bit(x[i] == y[i]) ^ invert
	}
}

func less(out []int64, x, y *vec.Vector, invert int64) {
	switch {
	case x.Type == vec.Float:
		lessNumbers(out, x.Floats, y.Floats, invert)
	case x.Type.IsText():
		for i := range out {
			out[i] = vec.Bit(x.Text(i) < y.Text(i)) ^ invert
		}
	default:
		lessNumbers(out, x.Ints, y.Ints, invert)
	}
}

func lessNumbers[T number](out []int64, x, y []T, invert int64) {
	x, y = x[:len(out)], y[:len(out)]
	for i := range out {
		out[i] = vec.Bit(x[i] < y[i]) ^ invert
	}
}

func notDistinct(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
	out, x, y := vec.New(a, vec.Bool, n), args[0], args[1]
	equal(out.Ints, x, y, 0)
	if x.Valid != nil || y.Valid != nil {
		for i := range out.Ints {
			if x.IsNull(i) || y.IsNull(i) {
				out.Ints[i] = vec.Bit(x.IsNull(i) == y.IsNull(i))
			}
		}
	}
	return out, nil
}

func isNullKernel(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
	out := vec.New(a, vec.Bool, n)
	for i := range out.Ints {
		out.Ints[i] = vec.Bit(args[0].IsNull(i))
	}
	return out, nil
}

func not(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
	out := strictResult(a, vec.Bool, n, args)
	for i, value := range args[0].Ints[:n] {
		out.Ints[i] = value ^ 1
	}
	return out, nil
}

// In returns the kernel that tests its one argument, of type t, against a list of constants.
func In(t vec.Type, list []vec.Value) Kernel {
	members := slices.DeleteFunc(slices.Clone(list), func(value vec.Value) bool { return value.Null })
	hasNull := len(members) < len(list)
	var has func(v *vec.Vector, i int) bool
	switch {
	case t == vec.Float:
		contains := setOf(members, func(value vec.Value) float64 { return value.Float })
		has = func(v *vec.Vector, i int) bool { return contains(v.Floats[i]) }
	case t.IsText():
		contains := setOf(members, func(value vec.Value) string { return value.Text })
		has = func(v *vec.Vector, i int) bool { return contains(v.Text(i)) }
	default:
		contains := setOf(members, func(value vec.Value) int64 { return value.Int })
		has = func(v *vec.Vector, i int) bool { return contains(v.Ints[i]) }
	}
	return rowKernel(vec.Bool, func(args []*vec.Vector, i int) (int64, error) {
		found := has(args[0], i)
		if !found && hasNull {
			return 0, errNull
		}
		return vec.Bit(found), nil
	})
}

func setOf[T comparable](members []vec.Value, unwrap func(vec.Value) T) func(T) bool {
	const quickerToSearch = 8
	list, set := make([]T, len(members)), make(map[T]bool, len(members))
	for i, member := range members {
		list[i], set[unwrap(member)] = unwrap(member), true
	}
	if len(list) <= quickerToSearch {
		return func(value T) bool { return slices.Contains(list, value) }
	}
	return func(value T) bool { return set[value] }
}
