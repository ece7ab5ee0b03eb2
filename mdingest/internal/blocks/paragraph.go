package blocks

import (
	"strings"

	"github.com/yuin/goldmark/text"

	"mqdb/columnar"
)

// addText takes a line that opens no block. Its text begins at start.
func (s *scanner) addText(matched, start int) {
	_, line := s.reader.Position()
	switch top := s.top(); {
	case top.node == s.paragraph:
		// A line keeps what it is indented beyond the first, unless it is lazy.
		if s.inParagraph(matched) {
			start = min(start, line.Start+s.paragraphIndent)
		}
		s.lines = append(s.lines, text.NewSegment(start, line.Stop))
		top.end = s.lineEnd
	case top.node == &s.table && matched == len(s.stack)-1:
		s.addRow(start, s.lineEnd)
		top.end = s.lineEnd
	default:
		s.push(matched, frame{node: s.paragraph, start: start, end: s.lineEnd})
		s.lines = append(s.lines[:0], text.NewSegment(start, line.Stop))
		s.paragraphIndent = start - line.Start
	}
}

// takeParagraph adds the definitions that the open paragraph starts with, and
// returns the rest of it with its offset. It leaves the paragraph empty.
func (s *scanner) takeParagraph() (content string, start int) {
	lines := s.lines
	s.lines = s.lines[:0]
	content = trimEnd(s.join(lines))
	for content != "" {
		start, _ = s.visiblePart(lines[0])
		found, rest, ok := cutDefinition(content)
		if !ok {
			break
		}
		last := strings.Count(content[:len(content)-len(rest)], "\n")
		_, end := s.visiblePart(lines[last])
		s.out.addLeaf(columnar.Definition, found.identifier(), found.properties(), start, end)
		content, lines = trimStart(rest), lines[last+1:]
	}
	return content, start
}

// visiblePart returns the offsets of a line less the space around it.
func (s *scanner) visiblePart(line text.Segment) (start, end int) {
	written := s.out.source[line.Start:line.Stop]
	return line.Stop - len(trimStart(written)), line.Start + len(trimEnd(written))
}

// underlineParagraph makes the open paragraph a heading, if line underlines it.
func (s *scanner) underlineParagraph(line string) bool {
	depth := strings.IndexByte("=-", line[0]) + 1
	if depth == 0 || !isRunOf(line, line[0]) {
		return false
	}
	content, start := s.takeParagraph()
	if content == "" {
		// Definitions alone make no heading, so the line is a paragraph's first.
		_, segment := s.reader.Position()
		s.lines = append(s.lines, text.NewSegment(s.lineEnd-len(line), segment.Stop))
		s.top().end = s.lineEnd
		return true
	}
	s.out.addHeading(depth, content, start, s.lineEnd)
	s.top().end = s.lineEnd
	s.closeFrom(len(s.stack) - 1)
	return true
}
