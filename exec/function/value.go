package function

import (
	"bytes"
	"strings"

	"mqdb/internal/jsontext"
	"mqdb/internal/vec"
)

// The entries with no implementation are those that must not evaluate all their
// arguments. The binder turns them into the plan's own conditionals.
func conditionalFunctions() []Function {
	return []Function{
		{Name: "coalesce", Usage: "coalesce(value, ...)", Help: "The first value that is not NULL."},
		{Name: "ifnull", Usage: "ifnull(value, other)", Help: "The value, or the other if it is NULL."},
		{Name: "nullif", Usage: "nullif(value, other)", Help: "The value, or NULL if it equals the other."},
		{Name: "if", Aliases: []string{"iif"}, Usage: "if(condition, then, else)", Help: "One value if the condition is true, and the other if it is not."},
		{Name: "case", Usage: "CASE [value] WHEN ... THEN ... [ELSE ...] END", Help: "The result of the first WHEN that is true, or that equals the value."},
		{Name: "least", Usage: "least(value, ...)", Help: "The least of the values that are not NULL. Also written min(a, b, ...).", Exact: true, generic: outermost(false)},
		{Name: "greatest", Usage: "greatest(value, ...)", Help: "The greatest of the values that are not NULL. Also written max(a, b, ...).", Exact: true, generic: outermost(true)},
		{
			Name: "typeof", Usage: "typeof(value)", Help: "null, boolean, integer, float, text, date, or another type's name in lower case; for JSON also array or object.",
			generic: func(args []Argument) (Overload, error) {
				return Overload{Params: types(firstType(args)), Result: vec.Text, Kernel: typeOf}, nil
			},
		},
	}
}

func outermost(greatest bool) func([]Argument) (Overload, error) {
	return func(args []Argument) (_ Overload, err error) {
		t := vec.Null
		for _, arg := range args {
			if t, err = ComparisonType(t, arg.Type); err != nil {
				return Overload{}, err
			}
		}
		return variadic(Overload{Params: types(t), Result: t, Kernel: func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
			return chooseOutermost(a, n, args, greatest), nil
		}}), nil
	}
}

func chooseOutermost(a *vec.Arena, n int, args []*vec.Vector, greatest bool) *vec.Vector {
	t := args[0].Type
	beats, rows := ordering(t, greatest), vec.Alloc[int32](a, n)
	for i := range rows {
		best := 0
		for k, arg := range args[1:] {
			if !arg.IsNull(i) && (args[best].IsNull(i) || beats(arg, i, args[best], i)) {
				best = k + 1
			}
		}
		rows[i] = int32(best*n + i)
	}
	return vec.Concat(a, t, args...).Take(a, rows)
}

// ordering returns the test of whether row i of x is less than row j of y, or
// greater if reversed. It serves one goroutine.
func ordering(t vec.Type, reversed bool) func(x *vec.Vector, i int, y *vec.Vector, j int) bool {
	var keys [2][]byte
	return func(x *vec.Vector, i int, y *vec.Vector, j int) bool {
		if reversed {
			x, i, y, j = y, j, x, i
		}
		switch {
		case t == vec.Float:
			return x.Floats[i] < y.Floats[j]
		case t == vec.JSON:
			keys[0], keys[1] = appendJSONKey(keys[0][:0], x.Text(i)), appendJSONKey(keys[1][:0], y.Text(j))
			return bytes.Compare(keys[0], keys[1]) < 0
		case t.IsText():
			return x.Text(i) < y.Text(j)
		default:
			return x.Ints[i] < y.Ints[j]
		}
	}
}

func typeOf(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
	kinds := [...]string{"null", "boolean", "integer", "float", "text", "array", "object"}
	out, v := vec.NewText(a, vec.Text, n), args[0]
	name := strings.ToLower(v.Type.String())
	if v.Type == vec.Float {
		name = kinds[jsontext.Double]
	}
	for i := range n {
		switch {
		case v.IsNull(i):
			out.Add(kinds[jsontext.Null])
		case v.Type == vec.JSON:
			out.Add(kinds[jsontext.KindOf(v.Text(i))])
		default:
			out.Add(name)
		}
	}
	return out.Finish(), nil
}
