package inline

import (
	"bytes"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/util"
)

type class uint8

const (
	plain  class = iota
	markup       // may open or close an inline node
	escape       // starts a backslash escape or an entity
	newline
)

var classes = [256]class{
	'*': markup, '_': markup, '~': markup, '`': markup, '[': markup, ']': markup, '<': markup,
	'\\': escape, '&': escape, '\n': newline,
}

// isPlain reports whether source is sure to be its own plain text.
func isPlain(source string) bool {
	for i := range len(source) {
		switch classes[source[i]] {
		case plain:
		case newline:
			if (i > 0 && isBlank(source[i-1])) || (i+1 < len(source) && isBlank(source[i+1])) {
				return false
			}
		default:
			if !isInsideWord(source, i) {
				return false
			}
		}
	}
	return true
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// isInsideWord spots the underscore of snake_case, which is never emphasis.
func isInsideWord(source string, i int) bool {
	return source[i] == '_' && i > 0 && i+1 < len(source) &&
		util.IsAlphaNumeric(source[i-1]) && util.IsAlphaNumeric(source[i+1])
}

// AppendText appends the plain text of one paragraph to dst. Where that costs
// too much, it appends source and reports false.
func AppendText(dst []byte, source string, defined Defined) ([]byte, bool) {
	if isPlain(source) {
		return append(dst, source...), true
	}
	root := parse(source, defined)
	if root == nil {
		return append(dst, source...), false
	}
	text := writer{source: source, images: true}.append(dst, root)
	// A tag at either end leaves behind the space that stood next to it.
	return append(text[:len(dst)], bytes.Trim(text[len(dst):], " \t\n")...), true
}

// Heading returns a heading's plain text, and the text from which GitHub makes
// its anchor: untrimmed and without images. Where they cost too much, it
// returns source for both and reports false.
func Heading(source string, defined Defined) (text, anchor string, ok bool) {
	if isPlain(source) {
		return source, source, true
	}
	root := parse(source, defined)
	if root == nil {
		return source, source, false
	}
	text = util.BytesToReadOnlyString(writer{source: source, images: true}.append(make([]byte, 0, len(source)), root))
	anchor = text
	if strings.Contains(source, "![") {
		anchor = string(writer{source: source}.append(nil, root))
	}
	return strings.Trim(text, " \t\n"), anchor, true
}

type writer struct {
	source string
	// images says whether an image gives its description.
	images bool
}

func (w writer) append(dst []byte, parent ast.Node) []byte {
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		switch typed := node.(type) {
		case *ast.Text:
			dst, node = w.appendRun(dst, typed)
		case *ast.CodeSpan:
			dst = w.appendCode(dst, typed)
		case *ast.AutoLink:
			dst = append(dst, typed.Label(util.StringToReadOnlyBytes(w.source))...)
		case *ast.RawHTML:
			if tag := typed.Segments.At(0); isLineBreak(w.source[tag.Start:tag.Stop]) {
				dst = append(dst, '\n')
			}
		case *ast.Image:
			if w.images {
				dst = w.append(dst, node)
			}
		default:
			dst = w.append(dst, node)
		}
	}
	return dst
}

// appendRun appends a text and those that adjoin it on its line, since an
// escape may lie across two. It returns the last of them.
func (w writer) appendRun(dst []byte, first *ast.Text) ([]byte, *ast.Text) {
	last := first
	for !endsLine(last) {
		next, ok := last.NextSibling().(*ast.Text)
		if !ok || next.Segment.Start != last.Segment.Stop {
			break
		}
		last = next
	}
	run := w.source[first.Segment.Start:last.Segment.Stop]
	if !endsLine(last) {
		return appendUnescaped(dst, run), last
	}
	return append(appendUnescaped(dst, strings.TrimRight(run, " \t")), '\n'), last
}

func endsLine(text *ast.Text) bool { return text.SoftLineBreak() || text.HardLineBreak() }

func (w writer) appendCode(dst []byte, span *ast.CodeSpan) []byte {
	for node := span.FirstChild(); node != nil; node = node.NextSibling() {
		if line, ok := node.(*ast.Text); ok {
			code, ended := strings.CutSuffix(w.source[line.Segment.Start:line.Segment.Stop], "\n")
			if dst = append(dst, code...); ended {
				dst = append(dst, ' ')
			}
		}
	}
	return dst
}

func isLineBreak(tag string) bool {
	return strings.EqualFold(strings.TrimRight(tag, " />"), "<br")
}
