package function

import (
	"encoding/binary"
	"math"
	"strconv"

	"mqdb/internal/jsontext"
	"mqdb/internal/vec"
)

func jsonOrderFunctions() []Function {
	key := perTextRow(types(vec.JSON), vec.Text, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
		return appendJSONKey(dst, args[0].Text(i)), nil
	})
	return []Function{
		{Name: "as jsonb", overloads: []Overload{{Params: types(vec.JSON), Result: vec.JSON, Kernel: canonicalJSON}}},
		{Name: "json order", overloads: []Overload{key}}}
}

// appendJSONKey appends bytes that sort as JSON values do: null, booleans,
// numbers by value, strings by their text, then arrays and objects.
func appendJSONKey(dst []byte, value string) []byte {
	switch value[0] {
	case 'n':
		return append(dst, 0)
	case 'f', 't':
		return append(dst, 1, value[0])
	case '"':
		return jsontext.AppendBare(append(dst, 3), value)
	case '[', '{':
		return append(append(dst, 4), value...)
	}
	f, _ := strconv.ParseFloat(value, 64)
	dst = binary.BigEndian.AppendUint64(append(dst, 2), vec.OrderedBits(f))
	// Large integers that round to one double differ in what the rounding lost.
	var lost int64
	if math.Abs(f) >= 1<<53 {
		if n, err := strconv.ParseInt(value, 10, 64); err == nil {
			lost = n - int64(min(f, math.Nextafter(math.MaxInt64, 0)))
		}
	}
	return binary.BigEndian.AppendUint16(dst, uint16(lost+math.MaxInt16))
}

func canonicalJSON(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
	var c jsontext.Canonicalizer
	return textKernel(vec.JSON, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
		return c.Append(dst, args[0].Text(i)), nil
	})(a, n, args)
}
