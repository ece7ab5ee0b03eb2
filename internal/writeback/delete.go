package writeback

import (
	"slices"
	"strings"

	"mqdb/columnar"
)

func (e *editor) delete(edits []Edit) error {
	for _, edit := range edits {
		e.wanted[edit.Block].deleted = true
	}
	for at := 0; at < len(e.blocks); at++ {
		if !e.wanted[at].deleted {
			continue
		}
		if err := e.deleteBlock(at); err != nil {
			return err
		}
		at = e.lastInside(at)
	}
	e.closeGaps()
	return nil
}

func (e *editor) deleteBlock(at int) error {
	b, inside := &e.blocks[at], e.wanted[at+1:e.lastInside(at)+1]
	switch b.Type {
	case columnar.TableCell:
		// Taking a cell out would move the others to the wrong columns.
		e.wanted[at].deleted, e.wanted[at].edited, e.wanted[at].content = false, true, ""
		if b.Content != "" {
			e.updateCell(at, "")
		}
		return nil
	case columnar.TableRow:
		if next := e.lastInside(at) + 1; isHeader(b) && next < len(e.wanted) && !e.wanted[next].deleted {
			return refuse(b, "a table's header row can only be deleted with all of the table")
		}
		for i := range inside {
			inside[i].deleted = true
		}
	default:
		if slices.ContainsFunc(inside, func(s shape) bool { return !s.deleted }) {
			return refuse(b, "the %s holds other blocks; to delete them with it, select them too, with under()", strings.Replace(b.Type.String(), "list", "list item", 1))
		}
	}
	for number := b.Span.StartLine; number <= b.Span.EndLine; number++ {
		e.page.line(int(number)).deleted = true
	}
	if at > 0 && e.blocks[at-1].Span.StartLine == b.Span.StartLine && !e.wanted[at-1].deleted {
		// The line also opens a container, which stays.
		l, from := e.page.start(b)
		l.deleted = false
		l.replace(0, len(l.text), indented(l.text[:from], ""))
	}
	return nil
}

// closeGaps leaves one blank line where deleted blocks had two, or none at an end of the page.
// It makes one where a deleted block was all that kept two others apart.
func (e *editor) closeGaps() {
	lines, above := e.page.lines, 0
	for number := 1; number < len(lines); number++ {
		if !lines[number].deleted {
			above = number
			continue
		}
		below := e.page.line(number + 1)
		switch atEnd := number+1 == len(lines); {
		case below.deleted:
		case above > 0 && lines[above].isBlank() && len(lines[above].splices) == 0 && below.isBlank() && (atEnd || len(lines[above].text) > len(below.text)):
			lines[above].deleted = true
			for above > 0 && lines[above].deleted {
				above--
			}
		case below.isBlank() && (above == 0 || lines[above].isBlank()):
			below.deleted = true
			number++
		case above > 0 && !lines[above].isBlank() && !below.isBlank():
			e.keepApart(number)
		}
	}
}

// keepApart puts a blank line in place of the block that ends on a line, if the next could not interrupt the text above.
func (e *editor) keepApart(number int) {
	at, _ := slices.BinarySearchFunc(e.blocks, number+1, func(b columnar.Block, line int) int { return int(b.Span.StartLine) - line })
	above := at - 1
	for above > 0 && e.wanted[above].deleted {
		above--
	}
	if at == len(e.blocks) || above < 0 {
		return
	}
	next := &e.blocks[at]
	startsList := e.wanted[above].nesting < e.wanted[at].nesting || e.wanted[above].nesting == e.wanted[at].nesting && e.blocks[above].Type == columnar.Paragraph
	if next.Type == columnar.Paragraph || next.Type == columnar.HorizontalRule || isIndentedCode(next) || startsList && next.Properties.Get("ordered") == true {
		e.page.lines[number].add(e.page.indent(next), []string{""})
	}
}
