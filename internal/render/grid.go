package render

import (
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
)

// Cell formats one value as a table does. A text is cut to limit bytes, and is otherwise as it is stored.
type Cell func(row, column, limit int) (text string, isNull bool)

// Cells is for a caller that lays out a batch itself. The Cell is not safe for concurrent use.
func Cells(batch arrow.Record) (Cell, error) {
	var most int
	keep := func(dst []byte, text string) []byte { return append(dst, text[:min(len(text), most)]...) }
	s := plainStyle(keep, keep)
	cells, err := s.bind(batch)
	return func(row, column, limit int) (string, bool) {
		if values := batch.Column(column); values.IsNull(row) || values.DataType().ID() == arrow.NULL {
			return "NULL", true
		}
		most = limit
		return string(cells[column](nil, row)), false
	}, err
}

// Cut returns text as one harmless line of at most width columns, and its width.
func Cut(text string, width int) (string, int) {
	line := Line(text)
	kept, used := prefix(line, width)
	if len(kept) == len(line) || width < 1 {
		return kept, used
	}
	kept, used = prefix(kept, width-1)
	return kept + ellipsis, used + 1
}

// Wrap breaks text into harmless lines of at most width columns, at its own line ends and wherever it must.
func Wrap(text string, width int) (lines []string) {
	for line := range strings.SplitSeq(text, "\n") {
		for line = Line(line); ; {
			kept, _ := prefix(line, max(width, 2))
			if lines, line = append(lines, kept), line[len(kept):]; line == "" || kept == "" {
				break
			}
		}
	}
	return lines
}
