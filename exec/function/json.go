package function

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"mqdb/internal/jsontext"
	"mqdb/internal/vec"
)

func jsonFunctions() []Function {
	withPath, paths := types(vec.JSON, vec.Text), compilerOf(1, parsePath)
	extract := compiledTextRow(withPath, vec.JSON, paths, extractJSON)
	extract.prepare = preferDirectExtract(extract.prepare)
	return []Function{
		{
			Name: "json_extract", Usage: "json_extract(json, path)",
			Help:      "The value at a path, key or index, or NULL if it is missing or null. Also written json -> path and json ->> path.",
			overloads: []Overload{extract, perTextRow(types(vec.JSON, vec.Int), vec.JSON, extractElement)},
		},
		{
			Name: "json_extract_string", Usage: "json_extract_string(json, path)", Help: "Like json_extract, but the result is TEXT.",
			overloads: []Overload{compiledTextRow(withPath, vec.Text, paths, extractText)},
		},
		{
			Name: "json_type", Usage: "json_type(json [, path])", Help: "NULL, BOOLEAN, INTEGER, DOUBLE, STRING, ARRAY or OBJECT, as text.",
			overloads: optional(1, compiledTextRow(withPath, vec.Text, paths, jsonType)),
		},
		{
			Name: "json_array_length", Usage: "json_array_length(json [, path])", Help: "The number of elements of an array; 0 for any other value.",
			overloads: optional(1, compiledRow(withPath, vec.Int, paths, jsonArrayLength)),
		},
		{
			Name: "json_keys", Usage: "json_keys(json [, path])", Help: "The keys of an object, as an array; an empty one for any other value.",
			overloads: optional(1, compiledTextRow(withPath, vec.JSON, paths, jsonKeys)),
		},
		{
			Name: "json_contains", Usage: "json_contains(json, path_or_json)",
			Help: "Whether a path that starts with $ matches, or else whether the second value is part of the first.",
			overloads: []Overload{
				compiledRow(withPath, vec.Bool, compilerOf(1, parseCandidate), jsonContains),
				perRow(types(vec.JSON, vec.JSON), vec.Bool, func(args []*vec.Vector, i int) (int64, error) {
					return vec.Bit(jsontext.Contains(args[0].Text(i), args[1].Text(i))), nil
				}),
			},
		},
		{
			Name: "json_valid", Usage: "json_valid(text)", Help: "Whether the text is JSON.",
			overloads: []Overload{
				{Params: types(vec.Text), Result: vec.Bool, Kernel: jsonValid},
				{Params: types(vec.JSON), Result: vec.Bool, Kernel: jsonValid},
			},
		},
	}
}

func parsePath(text string) (jsontext.Path, error) {
	path, err := jsontext.ParsePath(text)
	if err != nil {
		return path, fmt.Errorf("%s is not a valid JSON path: %w", preview(text), err)
	}
	return path, nil
}

// find returns the value at path in row i of the first argument, or "" if there is
// none. Several matches make an array, which lasts until the scratch is next used.
func (s *scratch) find(path jsontext.Path, args []*vec.Vector, i int) string {
	value := args[0].Text(i)
	if len(args) == 1 {
		return value
	}
	if !path.Many() {
		return path.Find(value)
	}
	if s.parts = path.FindAll(s.parts[:0], value); len(s.parts) <= 1 {
		return strings.Join(s.parts, "")
	}
	s.bytes = append(s.bytes[:0], '[')
	for _, part := range s.parts {
		s.bytes = append(s.add(s.bytes, part), ',')
	}
	s.bytes[len(s.bytes)-1] = ']'
	return vec.Borrow(s.bytes)
}

// absent reports whether what a path led to is SQL's NULL.
func absent(value string) bool { return value == "" || value[0] == 'n' }

// preferDirectExtract gives the commonest call, with one constant path, a loop of its own.
func preferDirectExtract(general func([]*vec.Value) (Kernel, error)) func([]*vec.Value) (Kernel, error) {
	return func(constants []*vec.Value) (Kernel, error) {
		if constants[1] == nil || constants[1].Null {
			return general(constants)
		}
		path, err := parsePath(constants[1].Text)
		if err != nil || path.Many() {
			return general(constants)
		}
		return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
			out, documents := vec.NewText(a, vec.JSON, n), args[0]
			for i := range n {
				value := ""
				if !documents.IsNull(i) {
					value = path.Find(documents.Text(i))
				}
				if absent(value) {
					out.AddNull()
				} else {
					out.Add(value)
				}
			}
			return out.Finish(), nil
		}, nil
	}
}

func extractJSON(s *scratch, path jsontext.Path, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	if value := s.find(path, args, i); !absent(value) {
		return append(dst, value...), nil
	}
	return nil, errNull
}

func extractText(s *scratch, path jsontext.Path, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	if value := s.find(path, args, i); !absent(value) {
		return jsontext.AppendBare(dst, value), nil
	}
	return nil, errNull
}

func extractElement(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	if value := jsontext.Element(args[0].Text(i), int(args[1].Ints[i])); !absent(value) {
		return append(dst, value...), nil
	}
	return nil, errNull
}

func jsonTypeName(value string) string {
	return [...]string{"NULL", "BOOLEAN", "INTEGER", "DOUBLE", "STRING", "ARRAY", "OBJECT"}[jsontext.KindOf(value)]
}

func jsonType(s *scratch, path jsontext.Path, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	if value := s.find(path, args, i); value != "" {
		return append(dst, jsonTypeName(value)...), nil
	}
	return nil, errNull
}

func jsonArrayLength(s *scratch, path jsontext.Path, args []*vec.Vector, i int) (int64, error) {
	switch value := s.find(path, args, i); {
	case value == "":
		return 0, errNull
	case value[0] != '[':
		return 0, nil
	default:
		return int64(jsontext.Length(value)), nil
	}
}

func jsonKeys(s *scratch, path jsontext.Path, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	value := s.find(path, args, i)
	if value == "" {
		return nil, errNull
	}
	dst = append(dst, '[')
	for key := range jsontext.Members(value) {
		if key != "" {
			dst = append(append(dst, key...), ',')
		}
	}
	return closeJSON(dst, ']'), nil
}

// candidate is the second argument of json_contains: a value, or else a path.
type candidate struct {
	value string
	path  jsontext.Path
}

func parseCandidate(text string) (candidate, error) {
	if strings.HasPrefix(text, "$") {
		path, err := parsePath(text)
		return candidate{path: path}, err
	}
	value, err := jsontext.AppendCompact(nil, text)
	if err != nil {
		err = fmt.Errorf("%s is neither a path nor JSON (json_quote makes a JSON string of a text): %w", preview(text), err)
	}
	return candidate{value: string(value)}, err
}

func jsonContains(s *scratch, c candidate, args []*vec.Vector, i int) (int64, error) {
	if c.value == "" {
		return vec.Bit(s.find(c.path, args, i) != ""), nil
	}
	return vec.Bit(jsontext.Contains(args[0].Text(i), c.value)), nil
}

func jsonValid(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
	out := strictResult(a, vec.Bool, n, args)
	var buffer []byte
	for i := range out.Ints {
		var valid bool
		buffer, valid = jsontext.Valid(buffer, args[0].Text(i))
		out.Ints[i] = vec.Bit(valid)
	}
	return out, nil
}

// lengthOfJSON counts an array's elements, which is what len(string_split(…)) is meant to give.
func lengthOfJSON(args []Argument) (Overload, error) {
	if len(args) != 1 || args[0].Type != vec.JSON {
		return Overload{}, errNoRule
	}
	return Overload{Params: types(vec.JSON), Result: vec.Int, Kernel: func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		var bare []byte
		return rowKernel(vec.Int, func(args []*vec.Vector, i int) (int64, error) {
			value := args[0].Text(i)
			if value[0] == '[' {
				return int64(jsontext.Length(value)), nil
			}
			bare = jsontext.AppendBare(bare[:0], value)
			return int64(utf8.RuneCount(bare)), nil
		})(a, n, args)
	}}, nil
}
