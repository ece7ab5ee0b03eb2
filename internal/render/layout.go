package render

import (
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
)

// layout is a text format whose rows do not depend on one another.
type layout struct {
	head, tail string
	// before holds what goes ahead of each column's cell; after ends a row.
	before         []string
	after, between string
	style
}

// newLayout returns rows of the form: first cell separator cell ... last.
func newLayout(schema *arrow.Schema, first, separator, last string, s style) layout {
	l := layout{before: make([]string, schema.NumFields()), after: last, style: s}
	for i := range l.before {
		l.before[i] = separator
		if i == 0 {
			l.before[i] = first
		}
	}
	return l
}

// names returns the column names as a row.
func (l layout) names(schema *arrow.Schema) string {
	var row []byte
	for i, before := range l.before {
		row = l.text(append(row, before...), schema.Field(i).Name)
	}
	return string(row) + l.after
}

func (l layout) print(out *output, records array.RecordReader) error {
	out.buf = append(out.buf[:0], l.head...)
	between := ""
	for records.Next() {
		cells, err := l.bind(records.Record())
		if err != nil {
			return err
		}
		for row := range int(records.Record().NumRows()) {
			buf := append(out.buf, between...) //nolint:gocritic // A local slice spares a write barrier for each cell.
			for i, cell := range cells {
				buf = cell(append(buf, l.before[i]...), row)
			}
			buf = append(buf, l.after...)
			out.buf, between = buf, l.between
			if len(buf) >= flushSize {
				if err := out.flush(); err != nil {
					return err
				}
			}
		}
		// The next batch may be long in coming.
		if err := out.flush(); err != nil {
			return err
		}
	}
	if err := records.Err(); err != nil {
		return err
	}
	out.buf = append(out.buf, l.tail...)
	return out.flush()
}

// flushSize is the capacity of a pipe.
const flushSize = 64 << 10

// output collects whole rows, so that no character is split between two writes.
type output struct {
	w            io.Writer
	terminal     bool
	buf, visible []byte
}

func (o *output) flush() error {
	data := o.buf
	if len(data) == 0 {
		return nil
	}
	o.buf = o.buf[:0]
	if o.terminal {
		o.visible = appendVisible(o.visible[:0], view(data), true)
		data = o.visible
	}
	_, err := o.w.Write(data)
	return err
}
