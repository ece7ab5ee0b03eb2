package writeback

import (
	"regexp"
	"strings"
	"sync"

	"mqdb/columnar"
)

func (e *editor) update(edit Edit) error {
	b, was := &e.blocks[edit.Block], e.wanted[edit.Block]
	want := was.with(edit)
	if want == was {
		return nil
	}
	if err := want.check(); err != "" {
		return refuse(b, "%s", err)
	}
	want.edited = true
	e.wanted[edit.Block] = want
	switch b.Type {
	case columnar.Heading:
		e.updateHeading(b, want)
	case columnar.Paragraph:
		l, at := e.page.start(b)
		e.page.rewrite(prose(b.Content, int(b.Span.StartLine), l, at), linesOf(want.content))
	case columnar.List:
		e.updateItem(b, want)
		e.wanted[edit.Block] = want.asTask()
	case columnar.Blockquote, columnar.Footnote:
		return e.updateQuote(b, want.content)
	case columnar.Code:
		e.updateCode(b, want)
	case columnar.TableCell:
		e.updateCell(edit.Block, want.content)
	default:
		return unwritable(b)
	}
	return nil
}

func unwritable(b *columnar.Block) error {
	return refuse(b, "a block of type %s cannot be edited; headings, paragraphs, list items, quotes, footnotes, code and table cells can", b.Type)
}

func linesOf(text string) []string { return strings.Split(text, "\n") }

// prose returns the passage of inline Markdown that starts at a byte of a line.
func prose(text string, number int, l *line, at int) passage {
	return passage{lines: linesOf(text), first: number, from: at, indent: indentOf(l.text[:at]), prose: true}
}

func (e *editor) updateQuote(b *columnar.Block, content string) error {
	number := int(b.Span.StartLine)
	if offsets, _ := b.Properties.Get("text_offsets").([]any); len(offsets) > 0 {
		below, _ := offsets[0].(int64)
		number += int(below)
	}
	l := e.page.line(number)
	first, _, _ := strings.Cut(b.Content, "\n")
	at := strings.LastIndex(l.text, first)
	if b.Content == "" || at < 0 {
		return refuse(b, "the %s has no text of its own to change", b.Type)
	}
	e.page.rewrite(prose(b.Content, number, l, at), linesOf(content))
	return nil
}

var itemMarker = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(\d*)([-+*.)])([ \t]*)`) })

const checkboxWidth = len("[ ]")

func (e *editor) updateItem(b *columnar.Block, want shape) {
	number := int(b.Span.StartLine)
	l, at := e.page.start(b)
	at += len(itemMarker().FindString(l.text[at:]))
	if at == len(l.text) && (b.Content != "" || want.checked != nil) {
		// The item's text starts on the line below its marker.
		number++
		l = e.page.line(number)
		at = len(l.text) - len(strings.TrimLeft(l.text, " \t>"))
	}
	old := prose(b.Content, number, l, at)
	if checked := b.Properties.Get("checked"); checked != nil && at+checkboxWidth <= len(l.text) {
		if checked != want.checked {
			l.replace(at+1, at+2, map[any]string{true: "x", false: " "}[want.checked])
		}
		old.from = len(l.text) - len(strings.TrimLeft(l.text[at+checkboxWidth:], " \t"))
	}
	if want.content == b.Content {
		return
	}
	if inner := l.text[old.from:]; b.Content == "" && inner != "" {
		// The first block inside the item moves down to make room.
		lines := linesOf(want.content)
		l.replace(old.from, len(l.text), lines[0])
		l.add(old.indent, append(lines[1:], "", inner))
		return
	}
	if b.Content == "" && old.from == len(l.text) && !strings.HasSuffix(l.text, " ") {
		l.replace(old.from, old.from, " ")
		if want.checked == nil {
			old.indent += " "
		}
	}
	e.page.rewrite(old, linesOf(want.content))
}

func (e *editor) updateCode(b *columnar.Block, want shape) {
	first, last := int(b.Span.StartLine), int(b.Span.EndLine)
	l, at := e.page.start(b)
	indent := e.page.indent(b)
	if isIndentedCode(b) && want.lang == "" {
		e.page.rewrite(passage{lines: linesOf(b.Content), first: first, from: -1, indent: indent + codeIndent}, linesOf(want.content))
		return
	} else if isIndentedCode(b) {
		// Only a fence can name a language.
		for number := first; number <= last; number++ {
			e.page.line(number).deleted = true
		}
		e.page.line(last).add(indent, fenced(want))
		return
	}
	body := passage{first: first + 1, from: -1, indent: indent}
	if b.Content != "" || last == first+2 {
		body.lines = linesOf(b.Content)
	}
	fence, _ := b.Properties.Get("fence").(string)
	if longer := fenceFor(want.content, fence); longer != fence && want.content != b.Content {
		l.replace(at, at+len(fence), longer)
		if closing := e.page.line(last); last == body.first+len(body.lines) {
			from := strings.Index(closing.text, fence)
			closing.replace(max(from, 0), len(strings.TrimRight(closing.text, " \t")), longer)
		}
	}
	if want.lang != b.Lang() {
		from := len(l.text) - len(strings.TrimLeft(l.text[at+len(fence):], " \t"))
		l.replace(from, min(from+len(b.Lang()), len(l.text)), want.lang)
	}
	if want.content != b.Content {
		e.page.rewrite(body, codeLines(want.content))
	}
}

func codeLines(content string) []string {
	if content == "" {
		return nil
	}
	return linesOf(content)
}

// fenceFor lengthens a fence until no line of the content could close it.
func fenceFor(content, fence string) string {
	for line := range strings.Lines(content) {
		if line = strings.TrimSpace(line); len(line) >= len(fence) && strings.Trim(line, fence[:1]) == "" {
			fence = line + fence[:1]
		}
	}
	return fence
}

func fenced(code shape) []string {
	fence := fenceFor(code.content, "```")
	return append(append([]string{fence + code.lang}, codeLines(code.content)...), fence)
}

func (l *line) add(indent string, lines []string) {
	for _, text := range lines {
		l.after = append(l.after, indented(indent, text))
	}
}

func (e *editor) updateCell(at int, content string) {
	b := &e.blocks[at]
	e.wanted[e.rowOf(at)].anyContent = true
	l, from := e.page.start(b)
	to := min(from+len(b.Content), len(l.text))
	// An empty cell is placed at the end of its padding.
	if padding := from - len(strings.TrimRight(l.text[:from], " ")); b.Content == "" && padding > 0 {
		from, content = from-padding, " "+content+strings.Repeat(" ", max(padding-1-len(content), 1))
	}
	// At the edge of a row, only a pipe shows that there is an empty cell.
	if content == "" && b.Span.StartCol == e.blocks[e.rowOf(at)].Span.StartCol {
		content = "| "
	} else if content == "" && strings.TrimSpace(l.text[to:]) == "" {
		content = " |"
	}
	l.replace(from, to, content)
}
