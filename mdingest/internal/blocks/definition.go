package blocks

import (
	"strings"
	"unicode/utf8"

	"github.com/yuin/goldmark/util"

	"mqdb/columnar"
	"mqdb/mdingest/internal/inline"
)

// maxLabelLength is CommonMark's limit, in characters.
const maxLabelLength = 999

// definition is a link reference definition, as written. goldmark's own parser
// for these takes quadratic time on a long run of them.
type definition struct {
	label, url, title string
	hasTitle          bool
}

func (d definition) identifier() string { return inline.Label(d.label) }

func (d definition) properties() columnar.Properties {
	var title any
	if d.hasTitle {
		title = inline.Unescape(d.title)
	}
	return columnar.Properties{
		{Key: "url", Value: inline.Unescape(d.url)}, {Key: "title", Value: title}, {Key: "label", Value: d.label},
	}
}

// cutDefinition parses the definition that a paragraph starts with. The rest is
// empty, or starts with the newline that ends the definition.
func cutDefinition(paragraph string) (found definition, rest string, ok bool) {
	if found.label, rest, ok = cutLabel(paragraph); !ok {
		return found, "", false
	}
	if found.url, rest, ok = cutDestination(trimStart(rest)); !ok {
		return found, "", false
	}
	if spaced := trimStart(rest); len(spaced) < len(rest) {
		if title, after, ok := cutTitle(spaced); ok {
			if after, ok = cutLineEnd(after); ok {
				found.title, found.hasTitle = title, true
				return found, after, true
			}
		}
	}
	rest, ok = cutLineEnd(rest)
	return found, rest, ok
}

// cutLabel cuts "[label]:" from text.
func cutLabel(text string) (label, rest string, ok bool) {
	if label, rest, ok = cutEnclosed(text, '[', ']'); !ok {
		return "", "", false
	}
	rest, ok = strings.CutPrefix(rest, ":")
	return label, rest, ok && trimStart(label) != "" && utf8.RuneCountInString(label) <= maxLabelLength
}

func cutDestination(text string) (url, rest string, ok bool) {
	if strings.HasPrefix(text, "<") {
		url, rest, ok = cutEnclosed(text, '<', '>')
		return url, rest, ok && !strings.Contains(url, "\n")
	}
	end, depth := 0, 0
	for ; end < len(text) && text[end] > ' ' && depth >= 0; end++ {
		switch {
		case isEscape(text, end):
			end++
		case text[end] == '(':
			depth++
		case text[end] == ')':
			depth--
		}
	}
	return text[:end], text[end:], end > 0 && depth == 0
}

func cutTitle(text string) (title, rest string, ok bool) {
	for _, pair := range [...]string{`""`, "''", "()"} {
		if title, rest, ok = cutEnclosed(text, pair[0], pair[1]); ok {
			break
		}
	}
	return title, rest, ok
}

// cutEnclosed cuts a leading pair of brackets or quotes, which may not nest.
func cutEnclosed(text string, opener, closer byte) (inside, rest string, ok bool) {
	if text == "" || text[0] != opener {
		return "", "", false
	}
	for i := 1; i < len(text); i++ {
		switch {
		case text[i] == closer:
			return text[1:i], text[i+1:], true
		case text[i] == opener:
			return "", "", false
		case isEscape(text, i):
			i++
		}
	}
	return "", "", false
}

func cutLineEnd(text string) (rest string, ok bool) {
	rest = strings.TrimLeft(text, " \t")
	return rest, rest == "" || rest[0] == '\n'
}

func isEscape(text string, i int) bool {
	return text[i] == '\\' && i+1 < len(text) && util.IsPunct(text[i+1])
}
