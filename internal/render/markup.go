package render

import (
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
)

var htmlEscapes = escapes{'&': "&amp;", '<': "&lt;", '>': "&gt;", '"': "&quot;", '\'': "&#39;", '\r': "&#13;"}

func htmlLayout(schema *arrow.Schema) layout {
	s := plainStyle(htmlEscapes.append, htmlEscapes.append)
	header := newLayout(schema, "<tr><th>", "</th><th>", "</th></tr>\n", s)
	l := newLayout(schema, "<tr><td>", "</td><td>", "</td></tr>\n", s)
	l.head = "<table>\n<thead>\n" + header.names(schema) + "</thead>\n<tbody>\n"
	l.tail = "</tbody>\n</table>\n"
	return l
}

func markdownLayout(schema *arrow.Schema, follows bool) layout {
	l := newLayout(schema, "| ", " | ", " |\n", plainStyle(appendMarkdown, appendMarkdown))
	if follows {
		// Without a blank line this table would be more rows of the last.
		l.head = "\n"
	}
	l.head += l.names(schema)
	for _, field := range schema.Fields() {
		if isNumber(field) {
			l.head += "| ---: "
		} else {
			l.head += "| --- "
		}
	}
	l.head += "|\n"
	return l
}

var markdownEscapes = escapes{
	'&': "&amp;", '<': "&lt;", '>': "&gt;", '\n': "<br>", '\r': "&#13;",
	'\\': `\\`, '|': `\|`, '`': "\\`", '*': `\*`, '[': `\[`, ']': `\]`, '~': `\~`, '$': `\$`,
}

// appendMarkdown leaves an underscore inside a word alone: it means nothing
// there, and most column names have one.
func appendMarkdown(dst []byte, s string) []byte {
	for {
		before, after, found := strings.Cut(s, "_")
		dst = markdownEscapes.append(dst, before)
		if !found {
			return dst
		}
		if before == "" || after == "" || !isAlphanumeric(before[len(before)-1]) || !isAlphanumeric(after[0]) {
			dst = append(dst, '\\')
		}
		dst, s = append(dst, '_'), after
	}
}

func isAlphanumeric(c byte) bool { return '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z' }

func isNumber(field arrow.Field) bool {
	return field.Type.ID() == arrow.INT64 || field.Type.ID() == arrow.FLOAT64 || field.Type.ID() == arrow.DECIMAL128
}
