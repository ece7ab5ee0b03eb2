package value

import (
	"bytes"
	"encoding/hex"
	"math"
	"strconv"

	"mqdb/internal/jsontext"
	"mqdb/internal/mdnode"
)

// String returns what to_string() gives.
func (m *Meter) String(v Value) string {
	if s, ok := v.(string); ok {
		return s
	}
	return string(m.Append(nil, v))
}

// Append writes a value as text: None as nothing, and a node as Markdown.
func (m *Meter) Append(dst []byte, v Value) []byte {
	before := len(dst)
	switch v := v.(type) {
	case bool:
		dst = strconv.AppendBool(dst, v)
	case float64:
		dst = AppendNumber(dst, v)
	case string:
		m.Charge(len(v))
		return append(dst, v...)
	case Symbol:
		dst = append(append(dst, ':'), v...)
	case Bytes:
		dst = hex.AppendEncode(dst, []byte(v))
	case *mdnode.Node:
		dst = v.AppendMarkdown(dst)
	case *Function:
		dst = strconv.AppendInt(append(dst, "function/"...), int64(v.Required+v.Optional), 10)
	case Array:
		return append(m.appendMembers(append(dst, '['), nil, v), ']')
	case *Dict:
		return append(m.appendMembers(append(dst, '{'), v.keys, v.values), '}')
	}
	m.Charge(len(dst) - before)
	return dst
}

func (m *Meter) appendMembers(dst []byte, keys []string, values Array) []byte {
	m.Enter(1)
	for i, v := range values {
		if i > 0 {
			dst = append(dst, ", "...)
		}
		if m.Charge(len(`"", `)); keys != nil {
			m.Charge(len(keys[i]))
			dst = append(jsontext.AppendString(dst, keys[i]), ": "...)
		}
		if s, ok := v.(string); ok {
			dst = append(m.Append(append(dst, '"'), s), '"')
		} else {
			dst = m.Append(dst, v)
		}
	}
	m.Leave(1)
	return dst
}

// AppendNumber writes a number with at most six decimals.
func AppendNumber(dst []byte, n float64) []byte {
	switch {
	case math.IsInf(n, 1):
		return append(dst, "inf"...)
	case math.IsInf(n, -1):
		return append(dst, "-inf"...)
	case math.Abs(n) < 5e-7:
		return append(dst, '0')
	case n == math.Trunc(n) || math.IsNaN(n):
		return strconv.AppendFloat(dst, n, 'f', -1, 64)
	}
	return bytes.TrimSuffix(bytes.TrimRight(strconv.AppendFloat(dst, n, 'f', 6, 64), "0"), []byte("."))
}

// Text returns what to_text() gives: a node's text, an array's members joined by commas.
func (m *Meter) Text(v Value) string {
	switch v := v.(type) {
	case *mdnode.Node:
		return v.Text()
	case Array:
		return m.Join(v, ",")
	default:
		return m.String(v)
	}
}

// Join writes the members of an array with a separator between them.
func (m *Meter) Join(items Array, separator string) string {
	var joined []byte
	for i, item := range items {
		if i > 0 {
			m.Charge(len(separator))
			joined = append(joined, separator...)
		}
		joined = m.Append(joined, item)
	}
	return string(joined)
}

// Node returns a node as it is, and any other value as text.
func (m *Meter) Node(v Value) *mdnode.Node {
	if n, ok := v.(*mdnode.Node); ok {
		return n
	}
	return mdnode.NewText(m.String(v))
}
