package builtin

import (
	"math"
	"strconv"

	"mqdb/internal/jsontext"
	"mqdb/internal/mq/value"
)

func jsonModule() []entry {
	return []entry{
		{"json_parse", "text", "The value that JSON spells.", orNone(func(c call) any {
			compact, err := jsontext.AppendCompact(nil, c.text(0))
			c.check(err)
			return c.fromJSON(string(compact))
		})},
		{"json_stringify", "value", "The value as JSON.", spacedJSON},
		{"json_to_markdown_table", "value", "An array of dicts, or a dict, as a Markdown table.", markdownTable},
	}
}

func spacedJSON(c call) any  { return string(c.appendJSON(nil, c.args[0], " ")) }
func compactJSON(c call) any { return string(c.appendJSON(nil, c.args[0], "")) }

func (e *Env) fromJSON(compact string) value.Value {
	e.Charge(2 * value.SlotSize)
	bare := func(text string) string { return string(jsontext.AppendBare(nil, text)) }
	switch compact[0] {
	case '{':
		d := value.NewDict()
		for key, member := range jsontext.Members(compact) {
			d.Put(bare(key), e.fromJSON(member))
		}
		return e.Keep(d)
	case '[':
		items := value.Array{}
		for _, item := range jsontext.Members(compact) {
			items = append(items, e.fromJSON(item))
		}
		return items
	case '"':
		return e.Keep(bare(compact))
	case 't', 'f':
		return compact == "true"
	case 'n':
		return nil
	default:
		return toNumber(compact)
	}
}

// appendJSON puts space after commas and colons. Nodes, symbols and bytes are strings.
func (e *Env) appendJSON(dst []byte, v value.Value, space string) []byte {
	e.Enter(1)
	defer e.Leave(1)
	e.Charge(value.SlotSize)
	separate := func(i int) {
		if i > 0 {
			dst = append(append(dst, ','), space...)
		}
	}
	switch v := v.(type) {
	case nil:
		return append(dst, "null"...)
	case bool:
		return strconv.AppendBool(dst, v)
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return append(dst, "null"...)
		}
		return append(dst, exactNumber(v)...)
	case value.Array:
		dst = append(dst, '[')
		for i, item := range v {
			separate(i)
			dst = e.appendJSON(dst, item, space)
		}
		return append(dst, ']')
	case *value.Dict:
		dst = append(dst, '{')
		for i, key := range v.Keys() {
			separate(i)
			dst = e.appendJSON(append(append(e.appendJSON(dst, key, space), ':'), space...), v.Get(key), space)
		}
		return append(dst, '}')
	default:
		text := e.keyOf(v)
		e.Charge(len(text))
		return jsontext.AppendString(dst, text)
	}
}

// exactNumber keeps all digits, since data is written to be read back.
func exactNumber(n float64) string {
	if size := math.Abs(n); size == 0 || 1e-6 <= size && size < 1e18 {
		return strconv.FormatFloat(n, 'f', -1, 64)
	}
	return strconv.FormatFloat(n, 'e', -1, 64)
}
