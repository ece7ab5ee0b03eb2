package function

import (
	"errors"
	"fmt"

	"mqdb/internal/jsontext"
	"mqdb/internal/vec"
)

var errNullKey = errors.New("the key of a JSON object cannot be NULL")

func jsonBuildFunctions() []Function {
	return []Function{
		{
			Name: "json", Usage: "json(text)", Help: "The JSON value that the text spells.",
			overloads: []Overload{{Params: types(vec.JSON), Result: vec.JSON, Kernel: identity}},
		},
		{
			Name: "json_quote", Aliases: []string{"to_json"}, Usage: "json_quote(value)", Help: "The value as JSON: a text becomes a string.",
			generic: func(args []Argument) (Overload, error) {
				return perTextRow(types(firstType(args)), vec.JSON, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
					return appendJSON(dst, args[0], i), nil
				}), nil
			},
		},
		{
			Name: "json_array", Usage: "json_array(value, ...)", Help: "An array of the values.",
			generic: func(args []Argument) (Overload, error) {
				return Overload{Params: ownTypes(args), Result: vec.JSON, Kernel: jsonArray}, nil
			},
		},
		{Name: "json_object", Usage: "json_object(key, value, ...)", Help: "An object of the keys and values.", generic: resolveJSONObject},
		{
			Name: "json_set", Usage: "json_set(json, path, value, ...)", Help: "The JSON with the value put at the path.",
			generic: editing(2, setting(true, true)),
		},
		{
			Name: "json_insert", Usage: "json_insert(json, path, value, ...)", Help: "Like json_set, but only where there is no value yet.",
			generic: editing(2, setting(true, false)),
		},
		{
			Name: "json_replace", Usage: "json_replace(json, path, value, ...)", Help: "Like json_set, but only where there is a value already.",
			generic: editing(2, setting(false, true)),
		},
		{
			Name: "json_remove", Usage: "json_remove(json, path, ...)", Help: "The JSON without the value at the path.",
			generic: editing(1, removing),
		},
	}
}

// closeJSON ends an array or object whose members were each followed by a comma.
func closeJSON(dst []byte, closer byte) []byte {
	if dst[len(dst)-1] == ',' {
		dst = dst[:len(dst)-1]
	}
	return append(dst, closer)
}

func appendMember(dst []byte, keys, values *vec.Vector, i int) ([]byte, error) {
	if keys.IsNull(i) {
		return nil, errNullKey
	}
	dst = append(jsontext.AppendString(dst, keys.Text(i)), ':')
	return append(appendJSON(dst, values, i), ','), nil
}

func jsonArray(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
	out := vec.NewText(a, vec.JSON, n)
	for i := range n {
		out.Reserve(joinedSize(args, int32(i), int32(i+1)))
		out.Data = append(out.Data, '[')
		for _, arg := range args {
			out.Data = append(appendJSON(out.Data, arg, i), ',')
		}
		out.Data = closeJSON(out.Data, ']')
		out.End()
	}
	return out.Finish(), nil
}

func resolveJSONObject(args []Argument) (Overload, error) {
	if len(args)%2 != 0 {
		return Overload{}, errNoRule
	}
	params := ownTypes(args)
	for k := 0; k < len(params); k += 2 {
		params[k] = vec.Text
	}
	return Overload{Params: params, Result: vec.JSON, Kernel: jsonObject}, nil
}

func jsonObject(a *vec.Arena, n int, args []*vec.Vector) (_ *vec.Vector, err error) {
	out := vec.NewText(a, vec.JSON, n)
	for i := range n {
		out.Reserve(joinedSize(args, int32(i), int32(i+1)))
		out.Data = append(out.Data, '{')
		for k := 0; k < len(args); k += 2 {
			if out.Data, err = appendMember(out.Data, args[k], args[k+1], i); err != nil {
				return nil, err
			}
		}
		out.Data = closeJSON(out.Data, '}')
		out.End()
	}
	return out.Finish(), nil
}

// edit appends the first argument, changed at path.
type edit func(s *scratch, path jsontext.Path, dst []byte, args []*vec.Vector, i int) ([]byte, error)

func setting(insert, replace bool) edit {
	return func(s *scratch, path jsontext.Path, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
		value := args[0].Text(i)
		if insert != replace && insert != (path.Find(value) == "") {
			return append(dst, value...), nil
		}
		s.bytes = appendJSON(s.bytes[:0], args[2], i)
		return path.AppendSet(dst, value, vec.Borrow(s.bytes)), nil
	}
}

func removing(_ *scratch, path jsontext.Path, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	if out := path.AppendRemoved(dst, args[0].Text(i)); len(out) > len(dst) {
		return out, nil
	}
	return nil, errNull
}

func parseEditPath(text string) (jsontext.Path, error) {
	path, err := parsePath(text)
	if err == nil && path.Many() {
		err = fmt.Errorf("the path of a change must lead to one place, and %s may lead to several", preview(text))
	}
	return path, err
}

// editing resolves a call that makes several edits in turn, each from width arguments that start with a path.
func editing(width int, apply edit) func([]Argument) (Overload, error) {
	one := compiledTextRow(nil, vec.JSON, compilerOf(1, parseEditPath), apply)
	prepare := func(constants []*vec.Value) (Kernel, error) {
		var edits []Kernel
		for k := 1; k < len(constants); k += width {
			kernel, err := one.prepare([]*vec.Value{nil, constants[k]})
			if err != nil {
				return nil, err
			}
			edits = append(edits, kernel)
		}
		return func(a *vec.Arena, n int, args []*vec.Vector) (edited *vec.Vector, err error) {
			edited = args[0]
			for k := 0; k < len(edits) && err == nil; k++ {
				edited, err = edits[k](a, n, append([]*vec.Vector{edited}, args[1+k*width:][:width]...))
			}
			return edited, err
		}, nil
	}
	return func(args []Argument) (Overload, error) {
		if len(args) <= width || (len(args)-1)%width != 0 {
			return Overload{}, errNoRule
		}
		params := ownTypes(args)
		params[0] = vec.JSON
		for k := 1; k < len(params); k += width {
			params[k] = vec.Text
		}
		return Overload{Params: params, Result: vec.JSON, prepare: prepare}, nil
	}
}
