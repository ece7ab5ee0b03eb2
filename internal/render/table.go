package render

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/arrow/array"
)

// A table is measured and printed a page at a time, which bounds its memory.
// A page that needs wider columns than the last starts a new box.
const (
	pageCells = 1 << 18
	pageBytes = 8 << 20
)

// nullMark stands for NULL in a page. No text does, once its controls are spelled out.
const nullMark = "\x00"

type table struct {
	opts    Options
	out     output
	columns []tableColumn
	// widths has an entry for each column that the open box shows.
	widths []int
	rows   int64

	// The page: its cells' text back to back, row after row.
	text  []byte
	cells []tableCell
}

type tableColumn struct {
	name  string
	right bool
	// cuttable is false for values that would mislead if they were cut, such as numbers.
	cuttable bool
	// widest is the width of the widest value so far.
	widest int
}

type tableCell struct{ end, width int }

func printTable(w io.Writer, records array.RecordReader, opts Options) error {
	t := table{opts: opts, out: output{w: w}}
	for _, field := range records.Schema().Fields() {
		t.columns = append(t.columns, tableColumn{name: Line(field.Name), right: isNumber(field), cuttable: isText(field)})
	}
	s := plainStyle(t.appendText, t.appendText)
	s.null = nullMark
	for records.Next() {
		cells, err := s.bind(records.Record())
		if err != nil {
			return err
		}
		for row := range int(records.Record().NumRows()) {
			t.add(cells, row)
			if len(t.cells) >= pageCells || len(t.text) >= pageBytes {
				if err := t.printPage(); err != nil {
					return err
				}
			}
		}
	}
	if err := records.Err(); err != nil {
		return err
	}
	if err := t.printPage(); err != nil {
		return err
	}
	t.rule("└", "┴", "┘")
	t.out.buf = append(opts.appendPainted(t.out.buf, Dim, t.footer()), '\n')
	return t.out.flush()
}

func (t *table) appendText(dst []byte, s string) []byte {
	if s == "NULL" && t.opts.Terminal {
		return append(dst, "'NULL'"...)
	}
	return appendVisible(dst, s, false)
}

// add puts a row on the page.
func (t *table) add(cells []cell, row int) {
	for i, cell := range cells {
		start := len(t.text)
		t.text = cell(t.text, row)
		width := len("NULL")
		if value := view(t.text[start:]); value != nullMark {
			width = Width(value)
		}
		t.cells = append(t.cells, tableCell{len(t.text), width})
		t.columns[i].widest = max(t.columns[i].widest, width)
	}
	t.rows++
}

func (t *table) printPage() error {
	if widths := t.chooseWidths(); !slices.Equal(widths, t.widths) {
		if t.widths != nil {
			t.rule("└", "┴", "┘")
		}
		t.widths = widths
		t.header()
	}
	start, column := 0, 0
	for _, cell := range t.cells {
		if value := view(t.text[start:cell.end]); value == nullMark {
			t.cell(column, Dim, "NULL", cell.width)
		} else {
			t.cell(column, "", value, cell.width)
		}
		start = cell.end
		if column++; column < len(t.columns) {
			continue
		}
		column = 0
		if len(t.out.buf) >= flushSize {
			if err := t.out.flush(); err != nil {
				return err
			}
		}
	}
	t.text, t.cells = t.text[:0], t.cells[:0]
	return t.out.flush()
}

func (t *table) header() {
	t.rule("┌", "┬", "┐")
	for i, column := range t.columns {
		t.cell(i, Bold, column.name, Width(column.name))
	}
	t.rule("├", "┼", "┤")
}

// cell draws a value with the border to its left, and ends the line after the last one shown.
func (t *table) cell(column int, color, value string, width int) {
	if column >= len(t.widths) {
		return
	}
	room, mark := t.widths[column], ""
	if width > room && t.opts.Width > 0 {
		value, width = prefix(value, room-1)
		width, mark = width+1, ellipsis
	}
	left, right := 0, room-width
	if t.columns[column].right {
		left, right = right, left
	}
	buf := appendSpaces(append(t.out.buf, "│ "...), left)
	buf = append(t.opts.appendPainted(buf, color, value), mark...)
	buf = append(appendSpaces(buf, right), ' ')
	if column == len(t.widths)-1 {
		buf = append(buf, "│\n"...)
	}
	t.out.buf = buf
}

func (t *table) rule(left, middle, right string) {
	lines := make([]string, len(t.widths))
	for i, width := range t.widths {
		lines[i] = strings.Repeat("─", width+2)
	}
	t.out.buf = append(t.out.buf, left+strings.Join(lines, middle)+right+"\n"...)
}

func (t *table) footer() string {
	hidden := ""
	if len(t.widths) < len(t.columns) {
		hidden = fmt.Sprintf(", %d of %d columns shown", len(t.widths), len(t.columns))
	}
	if t.opts.Footer != nil {
		return t.opts.Footer(t.rows) + hidden
	}
	return "(" + Count(t.rows, "row") + hidden + ")"
}

// Count returns "1 row" or "2 rows".
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func appendSpaces(dst []byte, n int) []byte {
	const spaces = "                                "
	for ; n > 0; n -= len(spaces) {
		dst = append(dst, spaces[:min(n, len(spaces))]...)
	}
	return dst
}
