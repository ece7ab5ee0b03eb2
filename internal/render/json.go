package render

import (
	"encoding/base64"
	"math"

	"github.com/apache/arrow/go/v17/arrow"

	"mqdb/internal/jsontext"
)

func jsonLayout(schema *arrow.Schema) layout {
	l := jsonLinesLayout(schema)
	l.head, l.after, l.between, l.tail = "[", "}", ",", "]\n"
	return l
}

func jsonLinesLayout(schema *arrow.Schema) layout {
	l := newLayout(schema, "{", ",", "}\n", style{
		null: "null", quote: `"`, text: jsontext.AppendString, float: appendJSONFloat, binary: appendBase64,
		json: func(dst []byte, value string) []byte { return append(dst, value...) },
	})
	for i := range l.before {
		l.before[i] += string(jsontext.AppendString(nil, schema.Field(i).Name)) + ":"
	}
	return l
}

func appendBase64(dst, bytes []byte) []byte {
	return append(base64.StdEncoding.AppendEncode(append(dst, '"'), bytes), '"')
}

// appendJSONFloat writes null for the numbers that JSON lacks.
func appendJSONFloat(dst []byte, f float64) []byte {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return append(dst, "null"...)
	}
	return jsontext.AppendFloat(dst, f)
}
