package datafile

import (
	"context"
	"slices"
	"strings"

	"mqdb/internal/vec"
)

// maxColumns is four times what a spreadsheet holds.
const maxColumns = 1 << 16

// sheet is a CSV file on its way from text to typed columns.
type sheet struct {
	*file
	delimiter string
	columns   []column
	// lines has the line of each row, batch by batch.
	lines [][]int
}

func (f *file) readCSV(data []byte) ([]column, error) {
	text, err := f.decode(data)
	if err != nil {
		return nil, err
	}
	scanner, err := f.openCSV(text)
	if err != nil {
		return nil, err
	}
	header, err := scanner.header()
	if err != nil {
		return nil, err
	}
	if header.cells == nil {
		return nil, f.errorf(0, "the file has no rows, not even a header")
	}
	s := &sheet{file: f, delimiter: scanner.delimiter}
	for _, name := range header.cells {
		s.columns = append(s.columns, column{name: strings.TrimSpace(name), t: vec.Text})
	}
	if err := s.readRows(scanner, header); err != nil {
		return nil, err
	}
	if !f.noHeader {
		s.columns = slices.DeleteFunc(s.columns, func(c column) bool { return c.name == "" && s.firstCell(&c).text == "" })
	}
	if !f.allText {
		err = s.inferTypes()
	}
	return s.columns, err
}

func (s *sheet) readRows(scanner *csvScanner, header record) (err error) {
	width := len(header.cells)
	// A row may stop short of the nameless columns that spreadsheets leave at the end.
	needed := width
	for !s.noHeader && needed > 1 && header.cells[needed-1] == "" {
		needed--
	}
	var cells []string
	var lines []int
	var r record
	for {
		if r, err = scanner.next(r.cells); err != nil {
			return err
		}
		if len(lines) == batchRows(width) || r.cells == nil && lines != nil {
			s.addBatch(cells, lines)
			if cells, lines = cells[:0], nil; s.ctx.Err() != nil {
				return context.Cause(s.ctx)
			}
		}
		if r.cells == nil {
			return nil
		}
		if err := s.checkWidth(r, header, needed); err != nil {
			return err
		}
		for i := range width {
			if i < len(r.cells) && r.cells[i] != s.null {
				cells = append(cells, r.cells[i])
			} else {
				cells = append(cells, "")
			}
		}
		lines = append(lines, r.line)
	}
}

func (s *sheet) checkWidth(r, header record, needed int) error {
	width := len(header.cells)
	switch {
	case len(r.cells) < needed && !s.padRows:
		return s.errorf(r.line, "the row has only %d of the %d fields of line %d: pass null_padding = true to read the rest as NULL",
			len(r.cells), needed, header.line)
	case len(r.cells) > width && (record{cells: r.cells[width:]}).filled() > 0:
		return s.errorf(r.line, "the row has %d fields and line %d has %d: quote any value that holds %q, or pass delimiter or skip if the header was misread",
			len(r.cells), header.line, width, s.delimiter)
	default:
		return nil
	}
}

func (s *sheet) addBatch(cells []string, lines []int) {
	for i := range s.columns {
		s.columns[i].batches = append(s.columns[i].batches, textVector(s.arena, vec.Text, cells[i:], len(s.columns)))
	}
	s.lines = append(s.lines, lines)
}

// cell is a value that is not NULL, and its line.
type cell struct {
	text string
	line int
}

// cells walks a column that is still text.
func (s *sheet) cells(c *column) func(yield func(cell) bool) {
	return func(yield func(cell) bool) {
		for k, v := range c.batches {
			for i := range v.Len {
				if !v.IsNull(i) && !yield(cell{text: v.Text(i), line: s.lines[k][i]}) {
					return
				}
			}
		}
	}
}

// firstCell returns the zero cell if the column is all NULL.
func (s *sheet) firstCell(c *column) cell {
	for first := range s.cells(c) {
		return first
	}
	return cell{}
}
