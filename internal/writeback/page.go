package writeback

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"mqdb/columnar"
)

// page is a file's text, and the changes that are pending on its lines.
// Places are always those of the unchanged text.
type page struct {
	byteOrderMark string
	// lines count from 1. lines[0] is only there for what goes before the first.
	lines []line
}

type line struct {
	text, end string
	deleted   bool
	splices   []splice
	// after holds the lines to put below it.
	after []string
	// passed counts the characters before the byte at reached, so that the cells of a row are found in one pass.
	passed, reached uint32
}

type splice struct {
	from, to int
	text     string
}

func newPage(text string) *page {
	rest := strings.TrimLeft(text, "\uFEFF")
	p := &page{byteOrderMark: text[:len(text)-len(rest)], lines: make([]line, 1, strings.Count(rest, "\n")+2)}
	p.lines[0].deleted = true
	for rest != "" {
		length, end := strings.IndexAny(rest, "\r\n"), ""
		switch {
		case length < 0:
			length = len(rest)
		case strings.HasPrefix(rest[length:], "\r\n"):
			end = "\r\n"
		default:
			end = rest[length : length+1]
		}
		p.lines, rest = append(p.lines, line{text: rest[:length], end: end}), rest[length+len(end):]
	}
	return p
}

// String returns the changed text. A new line ends as the one above it does.
func (p *page) String() string {
	var out strings.Builder
	out.WriteString(p.byteOrderMark)
	newline, owed := "\n", ""
	if len(p.lines) > 1 {
		newline = cmp.Or(p.lines[1].end, newline)
	}
	for _, l := range p.lines {
		newline = cmp.Or(l.end, newline)
		if !l.deleted {
			out.WriteString(owed + l.changed())
			owed = newline
		}
		for _, text := range l.after {
			out.WriteString(owed + text)
			owed = newline
		}
	}
	if last := p.lines[len(p.lines)-1]; last.end != "" || len(p.lines) == 1 {
		out.WriteString(owed)
	}
	return out.String()
}

func (l *line) changed() string {
	slices.SortStableFunc(l.splices, func(a, b splice) int { return cmp.Compare(a.from, b.from) })
	var out strings.Builder
	at := 0
	for _, s := range l.splices {
		out.WriteString(l.text[at:max(at, s.from)] + s.text)
		at = max(at, s.to)
	}
	return out.String() + l.text[at:]
}

func (l *line) replace(from, to int, text string) {
	l.splices = append(l.splices, splice{from, to, text})
}

// isBlank reports whether a line has nothing but the marks of quotes.
func (l *line) isBlank() bool { return strings.Trim(l.text, " \t>") == "" }

// line returns a line, or for one beyond the page a blank that is not kept.
func (p *page) line(number int) *line {
	if number >= len(p.lines) {
		return &line{}
	}
	return &p.lines[number]
}

// offset returns the byte at which a column starts.
func (l *line) offset(column uint32) int {
	if column <= l.passed {
		l.passed, l.reached = 0, 0
	}
	for ; l.passed+1 < column && int(l.reached) < len(l.text); l.passed++ {
		_, size := utf8.DecodeRuneInString(l.text[l.reached:])
		l.reached += uint32(size)
	}
	return int(l.reached)
}

// start returns a block's first line, and where in that it starts.
func (p *page) start(b *columnar.Block) (*line, int) {
	l := p.line(int(b.Span.StartLine))
	return l, l.offset(b.Span.StartCol)
}

var footnoteLabel = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\[\^[^\]]*\]:[ \t]*`) })

// indentOf returns what keeps a line inside the containers that the start of another line opens or continues.
func indentOf(lineStart string) string {
	return strings.Map(func(r rune) rune {
		if r == '>' || r == '\t' {
			return r
		}
		return ' '
	}, footnoteLabel().ReplaceAllString(lineStart, codeIndent))
}

const codeIndent = "    "

// indent returns what goes before a line that is to be beside a block.
func (p *page) indent(b *columnar.Block) string {
	l, at := p.start(b)
	if !isIndentedCode(b) {
		return indentOf(l.text[:at])
	}
	own := len(b.Content) - len(strings.TrimLeft(b.Content, " \t"))
	indent := indentOf(l.text[:max(at-own, 0)])
	if shorter, found := strings.CutSuffix(indent, "\t"); found {
		return shorter
	}
	return strings.TrimSuffix(indent, codeIndent)
}

func isIndentedCode(b *columnar.Block) bool {
	return b.Type == columnar.Code && b.Properties.Get("fence") == nil
}

func indented(indent, text string) string {
	if text == "" {
		return strings.TrimRight(indent, " \t")
	}
	return indent + text
}
