package builtin

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"mqdb/columnar"
	"mqdb/internal/jsontext"
	"mqdb/internal/mq/value"
	"mqdb/mdingest"
)

func tomlModule() []entry {
	return []entry{
		{"toml_parse", "text", "The dict that TOML spells. Dates stay text.", orNone(parseTOML)},
		{"toml_stringify", "dict", "The dict as TOML, which has no way to write None.", func(c call) any {
			return strings.Trim(string(c.appendTOMLTable(nil, "", c.dict(0))), "\n")
		}},
		{"toml_to_json", "value", "The value as compact JSON.", compactJSON},
		{"toml_to_markdown_table", "value", "An array of dicts, or a dict, as a Markdown table.", markdownTable},
	}
}

// parseTOML reads the text as front matter, whose reader keeps the order of keys.
func parseTOML(c call) any {
	const fence = "\n+++\n"
	text := c.text(0)
	if strings.Contains("\n"+text+"\n", fence) {
		c.fail("TOML with a line of +++ cannot be read")
	}
	parsed, problems := mdingest.Parse("", []byte(fence[1:]+text+fence), mdingest.Options{NoSpans: true})
	if len(problems) > 0 {
		_, cause, _ := strings.Cut(problems[0].Message, ": ")
		c.fail("%s", cmp.Or(cause, problems[0].Message))
	}
	return c.fromJSON(string(columnar.AppendJSON(nil, parsed.FrontMatter())))
}

func isTableArray(v value.Value) bool {
	items, _ := v.(value.Array)
	return len(items) > 0 && !slices.ContainsFunc(items, negated(is[*value.Dict]))
}

// appendTOMLTable writes a table's own keys, and then the tables within it.
func (e *Env) appendTOMLTable(dst []byte, prefix string, d *value.Dict) []byte {
	e.Enter(1)
	defer e.Leave(1)
	for key, v := range d.All() {
		if v != nil && !is[*value.Dict](v) && !isTableArray(v) {
			dst = e.Append(dst, tomlKey(key)+" = "+e.tomlValue(v)+"\n")
		}
	}
	for key, v := range d.All() {
		name := prefix + tomlKey(key)
		header := "\n[[" + name + "]]\n"
		if is[*value.Dict](v) {
			header = "\n[" + name + "]\n"
		} else if !isTableArray(v) {
			continue
		}
		for _, inner := range asArray(v) {
			dst = e.appendTOMLTable(e.Append(dst, header), name+".", inner.(*value.Dict))
		}
	}
	return dst
}

func tomlKey(key string) string {
	if key == "" || strings.ContainsFunc(key, func(r rune) bool { return !isAlphanumeric(r) && r != '_' && r != '-' }) {
		return string(jsontext.AppendString(nil, key))
	}
	return key
}

func (e *Env) tomlValue(v value.Value) string {
	e.Enter(1)
	defer e.Leave(1)
	switch v := v.(type) {
	case value.Array:
		return "[" + e.Join(mapped(Compact(v), func(item any) any { return e.tomlValue(item) }), ", ") + "]"
	case *value.Dict:
		keys := v.Filter(func(_ string, member any) bool { return member != nil }).Keys()
		return "{" + e.Join(mapped(keys, func(key string) any { return tomlKey(key) + " = " + e.tomlValue(v.Get(key)) }), ", ") + "}"
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return strings.ToLower(exactNumber(v))
		}
	}
	return string(e.appendJSON(nil, v, ""))
}
