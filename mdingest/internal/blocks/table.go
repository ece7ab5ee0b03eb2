package blocks

import (
	"iter"
	"strings"

	"github.com/yuin/goldmark/ast"

	"mqdb/columnar"
)

var kindTable = ast.NewNodeKind("Table")

// table is the open table. Its rows go to the outline as they are read.
type table struct {
	ast.Paragraph
	rows, columns int
}

func (*table) Kind() ast.NodeKind { return kindTable }

// startTable makes the open paragraph's last line a header, if the line from
// start on is a delimiter row with as many cells.
func (s *scanner) startTable(start int) bool {
	delimiter := s.out.source[start:s.lineEnd]
	align := alignments(delimiter)
	if align == nil {
		return false
	}
	headerStart, headerEnd := s.visiblePart(s.lines[len(s.lines)-1])
	columns := 0
	for range cells(s.out.source[headerStart:headerEnd]) {
		columns++
	}
	if columns != len(align) {
		return false
	}
	if s.lines = s.lines[:len(s.lines)-1]; len(s.lines) > 0 {
		_, s.top().end = s.visiblePart(s.lines[len(s.lines)-1])
	}
	s.push(len(s.stack)-1, frame{node: &s.table, start: headerStart, end: s.lineEnd})
	s.table.rows, s.table.columns = 0, columns
	s.addRow(headerStart, headerEnd)
	s.out.addLeaf(columnar.TableAlign, delimiter, columnar.Properties{{Key: "align", Value: align}}, start, s.lineEnd)
	return true
}

// addRow adds only the cells that are written, so that a wide header over short
// rows costs no more than its text.
func (s *scanner) addRow(start, end int) {
	line, column := s.out.source[start:end], 0
	row := s.out.begin(columnar.TableRow, line, s.out.shared.row(s.table.rows), start)
	for offset, cell := range cells(line) {
		if column == s.table.columns {
			break
		}
		s.out.addLeaf(columnar.TableCell, cell, s.out.shared.cell(s.table.rows, column), start+offset, start+offset+len(cell))
		column++
	}
	s.out.finish(row, end)
	s.table.rows++
}

// cells yields the offset and the trimmed text of each cell in a row.
func cells(row string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for rest := strings.TrimPrefix(row, "|"); rest != ""; {
			rest = trimStart(rest)
			end := cellEnd(rest)
			if !yield(len(row)-len(rest), trimEnd(rest[:end])) {
				return
			}
			rest = rest[min(end+1, len(rest)):]
		}
	}
}

// cellEnd returns the offset of the first pipe that no backslash precedes.
func cellEnd(text string) int {
	for end := 0; ; end++ {
		next := strings.IndexByte(text[end:], '|')
		if next < 0 {
			return len(text)
		}
		if end += next; end == 0 || text[end-1] != '\\' {
			return end
		}
	}
}

// alignments returns each column's alignment, or nil if line is no delimiter row.
func alignments(line string) []any {
	if line[0] != '|' && line[0] != ':' && line[0] != '-' {
		return nil
	}
	var align []any
	for _, cell := range cells(line) {
		cell, left := strings.CutPrefix(cell, ":")
		cell, right := strings.CutSuffix(cell, ":")
		switch {
		case cell == "" || !isRunOf(cell, '-'):
			return nil
		case left && right:
			align = append(align, "center")
		case left:
			align = append(align, "left")
		case right:
			align = append(align, "right")
		default:
			align = append(align, "none")
		}
	}
	return align
}
