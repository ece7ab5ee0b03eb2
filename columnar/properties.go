package columnar

import (
	"math"
	"strconv"

	"mqdb/internal/jsontext"
)

// Property is a named value: nil, a string, an int64, a float64, a bool, or a
// []any or Properties of such values.
type Property struct {
	Key   string
	Value any
}

// Properties is a map that keeps its keys in the order they were written.
type Properties []Property

// Get returns the value of key, or nil if there is none.
func (p Properties) Get(key string) any {
	for i := range p {
		if p[i].Key == key {
			return p[i].Value
		}
	}
	return nil
}

// AppendJSON appends the compact JSON form of a property's value, or of
// Properties, to dst. JSON has no infinities or NaN: they become null.
func AppendJSON(dst []byte, value any) []byte {
	switch value := value.(type) {
	case string:
		return jsontext.AppendString(dst, value)
	case int64:
		return strconv.AppendInt(dst, value, 10)
	case float64:
		if math.IsInf(value, 0) || math.IsNaN(value) {
			break
		}
		return jsontext.AppendFloat(dst, value)
	case bool:
		return strconv.AppendBool(dst, value)
	case []any:
		dst = append(dst, '[')
		for i, item := range value {
			if i > 0 {
				dst = append(dst, ',')
			}
			dst = AppendJSON(dst, item)
		}
		return append(dst, ']')
	case Properties:
		dst = append(dst, '{')
		for i, property := range value {
			if i > 0 {
				dst = append(dst, ',')
			}
			dst = append(jsontext.AppendString(dst, property.Key), ':')
			dst = AppendJSON(dst, property.Value)
		}
		return append(dst, '}')
	}
	return append(dst, "null"...)
}
