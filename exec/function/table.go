package function

import (
	"errors"
	"strconv"
	"strings"

	"mqdb/internal/jsontext"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

type emitter = func(rows []int32, outputs []*vec.Vector) error

func tableFunctions() []Function {
	members := []table.Column{{Name: "key", Type: vec.JSON}, {Name: "value", Type: vec.JSON}, {Name: "type", Type: vec.Text}}
	return []Function{
		{
			Name: "json_each", Usage: "json_each(json [, path])",
			Help:      "A row of key, value and type for each member of an object or array, or one row for any other value.",
			overloads: optional(1, Overload{Params: types(vec.JSON, vec.Text), Outputs: members, Expand: jsonEach}),
		},
		{
			Name: "generate_series", Usage: "generate_series(start, stop [, step])",
			Help:    "A row for each integer or date from start to stop, both included, in the column value.",
			generic: resolveSeries,
		},
		{
			Name: "md_table", Usage: "md_table(path_glob [, heading])",
			Help: "The rows of the Markdown tables in the matching documents, under a heading if one is given.",
		},
		{Name: "read_csv", Usage: "read_csv(path [, option = value, ...])", Help: "The rows of a CSV or TSV file."},
		{Name: "read_json", Usage: "read_json(path [, option = value, ...])", Help: "The rows of a JSON or JSON Lines file."},
		{Name: "read_arrow", Usage: "read_arrow(path)", Help: "The rows of an Arrow IPC file or stream, such as a Feather file from pandas."},
	}
}

func resolveSeries(args []Argument) (Overload, error) {
	if len(args) != 2 && len(args) != 3 {
		return Overload{}, errNoRule
	}
	t := vec.Int
	if isDate(args[0]) || isDate(args[1]) {
		t = vec.Date
	}
	return Overload{Params: types(t, t, vec.Int)[:len(args)], Outputs: []table.Column{{Name: "value", Type: t}}, Expand: series}, nil
}

func series(a *vec.Arena, n int, args []*vec.Vector, emit emitter) error {
	valid := vec.AllValid(a, args...)
	rows, numbers := vec.Alloc[int32](a, vec.BatchSize)[:0], vec.Alloc[int64](a, vec.BatchSize)[:0]
	flush := func() error {
		defer a.Release(a.Mark())
		err := emit(rows, []*vec.Vector{{Type: args[0].Type, Len: len(rows), Ints: numbers}})
		rows, numbers = rows[:0], numbers[:0]
		return err
	}
	for i := range n {
		if valid != nil && !valid.Get(i) {
			continue
		}
		value, stop, step := args[0].Ints[i], args[1].Ints[i], intOr(args, 2, i, 1)
		if step == 0 {
			return errors.New("the step of generate_series cannot be 0")
		}
		for step > 0 && value <= stop || step < 0 && value >= stop {
			if len(rows) == vec.BatchSize {
				if err := flush(); err != nil {
					return err
				}
			}
			rows, numbers = append(rows, int32(i)), append(numbers, value)
			if wraps := (value+step > value) != (step > 0); wraps {
				break
			}
			value += step
		}
	}
	if len(rows) == 0 {
		return nil
	}
	return flush()
}

// jsonMember is a row of json_each. Without a key, index is its place in an array, or -1.
type jsonMember struct {
	row        int32
	index      int
	key, value string
}

func jsonEach(a *vec.Arena, n int, args []*vec.Vector, emit emitter) error {
	valid, s := vec.AllValid(a, args...), &scratch{arena: a}
	paths := compilerOf(1, parsePath).cached(args)
	var pending []jsonMember
	add := func(member jsonMember) (err error) {
		if pending = append(pending, member); len(pending) == vec.BatchSize {
			pending, err = pending[:0], emitMembers(a, pending, emit)
		}
		return err
	}
	for i := range n {
		if valid != nil && !valid.Get(i) {
			continue
		}
		path, err := paths(i)
		if err != nil {
			return err
		}
		value := s.find(path, args, i)
		if path.Many() {
			value = strings.Clone(value)
		}
		if err := eachMember(int32(i), value, add); err != nil {
			return err
		}
	}
	if len(pending) == 0 {
		return nil
	}
	return emitMembers(a, pending, emit)
}

func eachMember(row int32, container string, add func(jsonMember) error) error {
	if absent(container) {
		return nil
	}
	if container[0] != '[' && container[0] != '{' {
		return add(jsonMember{row: row, index: -1, value: container})
	}
	index := 0
	for key, value := range jsontext.Members(container) {
		if err := add(jsonMember{row: row, index: index, key: key, value: value}); err != nil {
			return err
		}
		index++
	}
	return nil
}

func emitMembers(a *vec.Arena, members []jsonMember, emit emitter) error {
	defer a.Release(a.Mark())
	n := len(members)
	rows := vec.Alloc[int32](a, n)
	keys, contents, kinds := vec.NewText(a, vec.JSON, n), vec.NewText(a, vec.JSON, n), vec.NewText(a, vec.Text, n)
	for i, member := range members {
		rows[i] = member.row
		switch {
		case member.key != "":
			keys.Add(member.key)
		case member.index < 0:
			keys.AddNull()
		default:
			keys.Data = strconv.AppendInt(keys.Data, int64(member.index), 10)
			keys.End()
		}
		if absent(member.value) {
			contents.AddNull()
		} else {
			contents.Add(member.value)
		}
		kinds.Add(jsonTypeName(member.value))
	}
	return emit(rows, []*vec.Vector{keys.Finish(), contents.Finish(), kinds.Finish()})
}
