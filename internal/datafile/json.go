package datafile

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"mqdb/internal/jsontext"
	"mqdb/internal/vec"
)

// wholeRow stands where a key would, for rows that are not objects.
const wholeRow = `"value"`

func (f *file) readJSON(data []byte) ([]column, error) {
	text, err := f.decode(data)
	if err != nil {
		return nil, err
	}
	rows, err := f.jsonRows(text)
	if err != nil {
		return nil, err
	}
	columns, places, err := f.jsonColumns(rows)
	if err != nil {
		return nil, err
	}
	f.arena.Afford(8 * int64(len(rows)) * int64(len(columns)))
	var cells []string
	for batch := range slices.Chunk(rows, batchRows(len(columns))) {
		if f.ctx.Err() != nil {
			return nil, context.Cause(f.ctx)
		}
		cells = append(cells[:0], make([]string, len(batch)*len(columns))...)
		for i, row := range batch {
			for key, value := range fields(row) {
				if cell := &cells[places[key]*len(batch)+i]; *cell == "" && value != "null" {
					*cell = value
				}
			}
		}
		for i := range columns {
			columns[i].batches = append(columns[i].batches, jsonVector(f.arena, columns[i].t, cells[i*len(batch):][:len(batch)]))
		}
	}
	return columns, nil
}

// jsonRows returns the compact values of a text, or the elements of its only value if that is an array.
func (f *file) jsonRows(text string) (rows []string, err error) {
	compact := make([]byte, 0, len(text))
	// A record separator leads each value of a JSON text sequence.
	const blank = " \t\n\x1e"
	for rest := strings.TrimLeft(text, blank); rest != ""; {
		longer, read, err := jsontext.AppendFirst(compact, rest)
		if syntax, ok := errors.AsType[*jsontext.SyntaxError](err); ok {
			at := min(len(text)-len(rest)+syntax.Offset, len(strings.TrimRight(text, blank)))
			line := 1 + strings.Count(text[:at], "\n")
			return nil, f.errorf(line, "not valid JSON: %v", err)
		}
		if rows, err = f.addRow(rows, vec.Borrow(longer[len(compact):])); err != nil {
			return nil, err
		}
		compact, rest = longer, strings.TrimLeft(rest[read:], blank)
	}
	if len(rows) != 1 || rows[0][0] != '[' {
		return rows, nil
	}
	array := rows[0]
	rows = nil
	for _, element := range jsontext.Members(array) {
		if rows, err = f.addRow(rows, element); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

func (f *file) addRow(rows []string, row string) ([]string, error) {
	if len(rows)%vec.BatchSize != 0 {
		return append(rows, row), nil
	}
	const stringHeader = 16
	f.arena.Afford(2 * stringHeader * int64(len(rows)))
	return append(rows, row), context.Cause(f.ctx)
}

// fields walks the members of a row, which has one if it is not an object.
func fields(row string) func(yield func(key, value string) bool) {
	return func(yield func(key, value string) bool) {
		if row[0] == '{' {
			jsontext.Members(row)(yield)
		} else if row != "null" {
			yield(wholeRow, row)
		}
	}
}

// jsonColumns names and types the columns, and maps each key to its column.
func (f *file) jsonColumns(rows []string) (columns []column, places map[string]int, err error) {
	places = map[string]int{}
	var lastRow []int
	var inexact []bool
	warned := false
	for n, row := range rows {
		for key, value := range fields(row) {
			i, known := places[key]
			if !known {
				if i = len(columns); i == maxColumns {
					return nil, nil, f.errorf(0, "the rows have more than the limit of %d different keys", maxColumns)
				}
				places[key], lastRow, inexact = i, append(lastRow, -1), append(inexact, false)
				columns = append(columns, column{name: string(jsontext.AppendBare(nil, key))})
			}
			if lastRow[i] == n && !warned {
				f.warnf(0, "row %d has the key %.40s twice: the first value was used", n+1, key)
				warned = true
			}
			t, large := jsonType(value)
			lastRow[i], inexact[i], columns[i].t = n, inexact[i] || large, unite(columns[i].t, t)
		}
	}
	for i := range columns {
		if columns[i].t == vec.Float && inexact[i] {
			columns[i].t = vec.JSON
		} else if columns[i].t == vec.Null {
			columns[i].t = vec.Text
		}
	}
	if len(columns) == 0 {
		columns = []column{{name: strings.Trim(wholeRow, `"`), t: vec.JSON}}
	}
	return columns, places, nil
}

// jsonType returns the type that holds a value exactly, and whether a double would not.
func jsonType(value string) (t vec.Type, large bool) {
	switch jsontext.KindOf(value) {
	case jsontext.Null:
		return vec.Null, false
	case jsontext.Boolean:
		return vec.Bool, false
	case jsontext.String:
		return vec.Text, false
	case jsontext.Integer:
		n, _ := strconv.ParseInt(value, 10, 64)
		return vec.Int, math.Abs(float64(n)) >= 1<<53
	case jsontext.Double:
		if _, err := strconv.ParseFloat(value, 64); err == nil && strings.ContainsAny(value, ".eE") {
			return vec.Float, false
		}
	}
	return vec.JSON, false
}

func unite(x, y vec.Type) vec.Type {
	if x, y = min(x, y), max(x, y); x == y || x == vec.Null || x == vec.Int && y == vec.Float {
		return y
	}
	return vec.JSON
}

// jsonVector converts compact values, which all fit the type or are empty for NULL.
func jsonVector(a *vec.Arena, t vec.Type, cells []string) *vec.Vector {
	switch t {
	case vec.JSON:
		return textVector(a, t, cells, 1)
	case vec.Text:
		out := vec.NewText(a, t, len(cells))
		for _, cell := range cells {
			if cell == "" {
				out.AddNull()
				continue
			}
			out.Data = jsontext.AppendBare(out.Data, cell)
			out.End()
		}
		return out.Finish()
	}
	out := vec.New(a, t, len(cells))
	for i, cell := range cells {
		switch {
		case cell == "":
			out.SetNull(a, i)
		case t == vec.Bool:
			out.Ints[i] = vec.Bit(cell == "true")
		case t == vec.Int:
			out.Ints[i], _ = strconv.ParseInt(cell, 10, 64)
		default:
			out.Floats[i], _ = strconv.ParseFloat(cell, 64)
		}
	}
	return out
}
