package builtin

import (
	"encoding/csv"
	"slices"
	"strings"
	"unicode/utf8"

	"mqdb/internal/mq/value"
)

func csvModule() []entry {
	parser := func(name, separators, delimiter string) entry {
		return entry{name, "text, has_header", "The rows of text with " + separators + ": dicts if it has a header, else arrays.", func(c call) any {
			return parseCSV(c, delimiter, c.flag(1))
		}}
	}
	return []entry{
		parser("csv_parse", "commas", ","),
		parser("tsv_parse", "tabs", "\t"),
		parser("psv_parse", "pipes", "|"),
		{"csv_parse_with_delimiter", "text, delimiter, has_header", "Like csv_parse, with another delimiter.", func(c call) any {
			return parseCSV(c, c.text(1), c.flag(2))
		}},
		{"csv_needs_quote", "field, delimiter", "Whether a field must be quoted.", func(c call) any { return needsQuotes(c.Text(c.args[0]), c.text(1)) }},
		{"csv_stringify", "rows, delimiter", "An array of dicts or of arrays as delimited text.", func(c call) any {
			return c.writeCSV(c.grid(c.array(0)), c.text(1))
		}},
		{"csv_to_markdown_table", "rows", "An array of dicts, or of arrays with the header first, as a Markdown table.", markdownTable},
		{"csv_to_json", "rows", "The rows as compact JSON.", compactJSON},
	}
}

func parseCSV(c call, delimiter string, hasHeader bool) any {
	if utf8.RuneCountInString(delimiter) != 1 {
		c.fail("the delimiter must be one character")
	}
	text := c.text(0)
	c.ChargeEach(strings.Count(text, delimiter)+2*strings.Count(text, "\n"), 3*value.SlotSize)
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = []rune(delimiter)[0], -1, true
	lines, err := reader.ReadAll()
	c.check(err)
	rows := mapped(lines, func(fields []string) any { return value.ArrayOf(fields) })
	if !hasHeader || len(rows) == 0 {
		return rows
	}
	return c.records(rows[0].(value.Array), rows[1:])
}

// records makes a dict of each row.
func (e *Env) records(header, rows value.Array) value.Array {
	return mapped(rows, func(row any) any {
		record := value.NewDict()
		for i, key := range header {
			record.Put(e.keyOf(key), at(asArray(row), i))
		}
		return e.Keep(record)
	})
}

// grid turns an array of dicts into a header and rows. Any other array is rows already.
func (e *Env) grid(rows value.Array) value.Array {
	if len(rows) == 0 || slices.ContainsFunc(rows, negated(is[*value.Dict])) {
		return rows
	}
	keys := blankRow(rows).Keys()
	return append(value.Array{value.ArrayOf(keys)}, mapped(rows, func(row any) any { return e.Keep(mapped(keys, row.(*value.Dict).Get)) })...)
}

func needsQuotes(field, delimiter string) bool {
	return strings.Contains(field, delimiter) || strings.ContainsAny(field, "\"\r\n")
}

func (e *Env) writeCSV(rows value.Array, delimiter string) string {
	quoted := func(cell any) any {
		field := e.String(cell)
		if needsQuotes(field, delimiter) {
			return e.Keep(`"` + strings.ReplaceAll(field, `"`, `""`) + `"`)
		}
		return field
	}
	return e.Join(mapped(rows, func(row any) any { return e.Join(mapped(asArray(row), quoted), delimiter) }), "\n")
}

// markdownTable writes rows, a dict as keys and values, or anything else as values.
func markdownTable(c call) any {
	rows := c.grid(asArray(c.args[0]))
	if d, ok := c.args[0].(*value.Dict); ok {
		rows = append(value.Array{value.Array{"Key", "Value"}}, c.pairs(d)...)
	} else if len(rows) == 0 {
		return ""
	} else if !is[value.Array](rows[0]) {
		rows = append(value.Array{"Value"}, rows...)
	}
	rows = slices.Insert(slices.Clone(rows), 1, any(slices.Repeat(value.Array{"---"}, len(asArray(rows[0])))))
	escapes := strings.NewReplacer("|", `\|`, "\n", "<br>")
	return c.Join(mapped(rows, func(row any) any {
		return "| " + c.Join(mapped(asArray(row), func(cell any) any { return c.Keep(escapes.Replace(c.String(cell))) }), " | ") + " |"
	}), "\n")
}
