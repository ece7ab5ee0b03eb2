package render

import (
	"strings"

	"mqdb/internal/jsontext"
)

// bareLayout returns the form of mq's results in a format: JSON strings, or else
// text that is in the format already. It reports false for the formats that need a column.
func bareLayout(format string) (l layout, ok bool) {
	l = layout{before: []string{""}, after: "\n", style: style{text: appendLine}}
	switch format {
	case Table, "html":
	case "markdown":
		l.between = "\n"
	case "jsonl":
		l.text = jsontext.AppendString
	case "json":
		l.head, l.after, l.between, l.tail, l.text = "[", "", ",", "]\n", jsontext.AppendString
	default:
		return l, false
	}
	return l, true
}

// appendLine leaves the end of the line to the layout, if text has its own.
func appendLine(dst []byte, text string) []byte {
	return append(dst, strings.TrimSuffix(text, "\n")...)
}
