package blocks

import (
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"

	"mqdb/columnar"
	"mqdb/mdingest/internal/inline"
)

// open adds the container that was just pushed to the outline. A leaf waits
// until it closes.
func (s *scanner) open() {
	top := s.top()
	switch node := top.node.(type) {
	case *ast.ListItem:
		parent := &s.stack[len(s.stack)-2]
		var item listItem
		if list, ok := parent.node.(*ast.List); ok && list.IsOrdered() {
			item = listItem{ordered: true, start: list.Start, index: parent.items}
		}
		parent.items++
		s.out.openItem(item, top.start)
	case *ast.Blockquote:
		s.out.openContainer(columnar.Blockquote, nil, top.start)
	case *admonition:
		s.out.openContainer(columnar.Blockquote, node.properties(), top.start)
	case *footnote:
		s.out.openContainer(columnar.Footnote, columnar.Properties{{Key: "ident", Value: node.ident}}, top.start)
	case *ast.FencedCodeBlock, *ast.CodeBlock, *ast.HTMLBlock, *math, *script:
		// Lend the node a buffer that has already grown.
		lines := node.Lines()
		s.lines = append(s.lines[:0], lines.Sliced(0, lines.Len())...)
		s.buffer.SetSliced(0, 0)
		s.buffer.AppendAll(s.lines)
		node.SetLines(&s.buffer)
	}
}

// closeTop adds what the innermost open block holds to the outline.
func (s *scanner) closeTop() {
	top := s.top()
	switch node := top.node.(type) {
	case *ast.Paragraph:
		if content, start := s.takeParagraph(); content != "" {
			s.out.addParagraph(content, start, top.end)
		}
	case *ast.ListItem, *ast.Blockquote, *footnote, *admonition:
		s.out.closeContainer(top.end)
	case *ast.Heading:
		lines := node.Lines()
		s.out.addHeading(node.Level, s.join(lines.Sliced(0, lines.Len())), top.start, top.end)
	case *ast.ThematicBreak:
		s.out.addLeaf(columnar.HorizontalRule, "", nil, top.start, top.end)
	case *ast.FencedCodeBlock:
		s.out.addLeaf(columnar.Code, s.takeLines(node), s.out.shared.code(s.openingFence(top.start)), top.start, top.end)
	case *ast.CodeBlock:
		top.parser.Close(node, s.reader, &s.context) // drops the blank lines at its end
		s.out.addLeaf(columnar.Code, s.takeLines(node), s.out.shared.code(""), top.start, top.end)
	case *ast.HTMLBlock:
		if node.HasClosure() {
			node.Lines().Append(node.ClosureLine)
		}
		s.out.addLeaf(columnar.HTML, trimEnd(s.takeLines(node)), nil, top.start, top.end)
	case *script:
		s.out.addLeaf(columnar.HTML, trimEnd(s.takeLines(node)), nil, top.start, top.end)
	case *math:
		s.out.addLeaf(columnar.Math, trimStart(trimEnd(s.takeLines(node))), nil, top.start, top.end)
	}
}

func (s *scanner) openingFence(start int) string {
	line, _, _ := strings.Cut(s.out.source[start:], "\n")
	return trimEnd(line)
}

// takeLines returns a leaf's text, and takes back the buffer that it was lent.
func (s *scanner) takeLines(node ast.Node) string {
	s.buffer = *node.Lines()
	return s.join(s.buffer.Sliced(0, s.buffer.Len()))
}

// join returns the text of lines without the last newline. It copies only if
// the source has something between them.
func (s *scanner) join(lines []text.Segment) string {
	if len(lines) == 0 {
		return ""
	}
	size, adjacent := 0, true
	for i, line := range lines {
		size += line.Len()
		adjacent = adjacent && line.Padding == 0 && (i == 0 || line.Start == lines[i-1].Stop)
	}
	if adjacent {
		return strings.TrimSuffix(s.out.source[lines[0].Start:lines[len(lines)-1].Stop], "\n")
	}
	var joined strings.Builder
	joined.Grow(size)
	for _, line := range lines {
		for range line.Padding {
			joined.WriteByte(' ')
		}
		joined.WriteString(s.out.source[line.Start:line.Stop])
	}
	return strings.TrimSuffix(joined.String(), "\n")
}

// codeProperties takes apart the line that opens a fence. Indented code has none.
func codeProperties(opening string) columnar.Properties {
	var fence, lang, meta string
	if opening != "" {
		info := strings.TrimLeft(opening, opening[:1])
		fence, lang = opening[:len(opening)-len(info)], trimStart(info)
		if gap := strings.IndexAny(lang, " \t"); gap >= 0 {
			lang, meta = lang[:gap], trimStart(lang[gap:])
		}
	}
	return columnar.Properties{
		{Key: "lang", Value: textOrNull(inline.Unescape(lang))},
		{Key: "meta", Value: textOrNull(inline.Unescape(meta))},
		{Key: "fence", Value: textOrNull(fence)},
	}
}

func textOrNull(value string) any {
	if value == "" {
		return nil
	}
	return value
}
