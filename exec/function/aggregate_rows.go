package function

import (
	"slices"

	"mqdb/internal/vec"
)

// These aggregates pick one of a group's rows, or list them all.
func rowAggregateFunctions() []Function {
	firstRow := func(start, _ int32) int32 { return start }
	return []Function{
		{Name: "any_value", Usage: "any_value(value)", Help: "The first value that is not NULL.", generic: picking(false, firstRow)},
		{Name: "first", Usage: "first(value)", Help: "The first value, in document order or by ORDER BY.", generic: picking(true, firstRow)},
		{
			Name: "last", Usage: "last(value)", Help: "The last value, in document order or by ORDER BY.",
			generic: picking(true, func(_, end int32) int32 { return end - 1 }),
		},
		{Name: "arg_min", Aliases: []string{"min_by"}, Usage: "arg_min(value, by)", Help: "The value in the first row where by is least.", generic: pickingBy(false)},
		{Name: "arg_max", Aliases: []string{"max_by"}, Usage: "arg_max(value, by)", Help: "The value in the first row where by is greatest.", generic: pickingBy(true)},
		{
			Name: "json_group_array", Aliases: []string{"json_arrayagg", "array_agg", "list"}, Usage: "json_group_array(value)",
			Help: "The values, NULLs too, as a JSON array.",
			generic: func(args []Argument) (Overload, error) {
				return Overload{Params: types(firstType(args)), Result: vec.JSON, KeepsNulls: true, Reduce: collectJSON}, nil
			},
		},
		{
			Name: "json_group_object", Aliases: []string{"json_objectagg"}, Usage: "json_group_object(key, value)",
			Help: "The keys that are not NULL, and their values, as a JSON object.",
			generic: func(args []Argument) (Overload, error) {
				if len(args) != 2 {
					return Overload{}, errNoRule
				}
				return Overload{Params: types(vec.Text, args[1].Type), Result: vec.JSON, Reduce: collectJSON}, nil
			},
		},
	}
}

func picking(keepsNulls bool, choose func(start, end int32) int32) func([]Argument) (Overload, error) {
	var reduce Reducer = func(a *vec.Arena, starts, ends []int32, args []*vec.Vector) (*vec.Vector, error) {
		rows := vec.Alloc[int32](a, len(starts))
		for i, start := range starts {
			if rows[i] = int32(args[0].Len); start < ends[i] {
				rows[i] = choose(start, ends[i])
			}
		}
		return args[0].WithNullRow(a).Take(a, rows), nil
	}
	return func(args []Argument) (Overload, error) {
		t := firstType(args)
		return Overload{Params: types(t), Result: t, KeepsNulls: keepsNulls, Reduce: reduce}, nil
	}
}

func pickingBy(greatest bool) func([]Argument) (Overload, error) {
	var reduce Reducer = func(a *vec.Arena, starts, ends []int32, args []*vec.Vector) (*vec.Vector, error) {
		by, rows := args[1], vec.Alloc[int32](a, len(starts))
		beats := ordering(by.Type, greatest)
		// leaders are the rows of the range that no later one beats, so a window that slides on sees each row once.
		all := vec.Alloc[int32](a, by.Len)
		leaders, last, next := all[:0], int32(0), int32(0)
		for i, start := range starts {
			if start < last || ends[i] < next || start >= next {
				leaders, next = all[:0], start
			}
			for last = start; next < ends[i]; next++ {
				if by.IsNull(int(next)) {
					continue
				}
				for len(leaders) > 0 && beats(by, int(next), by, int(leaders[len(leaders)-1])) {
					leaders = leaders[:len(leaders)-1]
				}
				leaders = append(leaders, next)
			}
			passed, _ := slices.BinarySearch(leaders, start)
			if leaders, rows[i] = leaders[passed:], int32(by.Len); len(leaders) > 0 {
				rows[i] = leaders[0]
			}
		}
		return args[0].WithNullRow(a).Take(a, rows), nil
	}
	return func(args []Argument) (Overload, error) {
		if len(args) != 2 {
			return Overload{}, errNoRule
		}
		return Overload{Params: ownTypes(args), Result: args[0].Type, Reduce: reduce}, nil
	}
}

// collectJSON makes arrays of one argument, and objects of two.
func collectJSON(a *vec.Arena, starts, ends []int32, args []*vec.Vector) (_ *vec.Vector, err error) {
	out, brackets := vec.NewText(a, vec.JSON, len(starts)), "[]"
	if len(args) == 2 {
		brackets = "{}"
	}
	for i, start := range starts {
		out.Reserve(joinedSize(args, start, ends[i]))
		out.Data = append(out.Data, brackets[0])
		for row := int(start); row < int(ends[i]); row++ {
			if len(args) == 1 {
				out.Data = append(appendJSON(out.Data, args[0], row), ',')
			} else if out.Data, err = appendMember(out.Data, args[0], args[1], row); err != nil {
				return nil, err
			}
		}
		out.Data = closeJSON(out.Data, brackets[1])
		out.End()
	}
	return out.Finish(), nil
}
