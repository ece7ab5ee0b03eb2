// Package datafile reads CSV, JSON and Arrow files as tables. It takes files as
// people and spreadsheets save them. Where a file could mean two things it
// stops, or warns, with the line and the option that settles the matter.
package datafile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"mqdb/internal/charset"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// Functions returns the names of the table functions that [Read] serves.
func Functions() []string { return []string{"read_csv", "read_json", "read_arrow"} }

// Read loads the file at path as one of [Functions] does. Options are by
// lower-case name. The table's memory comes from a, which must be a heap arena,
// so the caller guards against its budget's panic.
func Read(ctx context.Context, a *vec.Arena, function, path string, options map[string]vec.Value, warn func(string)) (table.Table, error) {
	settings, err := parseOptions(function, options)
	if err != nil {
		return nil, err
	}
	f := &file{ctx: ctx, arena: a, path: path, options: settings, warn: warn}
	data, err := f.load()
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, f.errorf(0, "cannot be read: %v", cause.Err)
	}
	if err != nil {
		return nil, err
	}
	return f.parse(function, data)
}

// file is one reading of one file.
type file struct {
	ctx   context.Context
	arena *vec.Arena
	path  string
	options
	warn func(string)
}

// column is a column of the result, batch by batch.
type column struct {
	name    string
	t       vec.Type
	batches []*vec.Vector
}

// load reads in steps, since a pipe has no size and may have no end.
func (f *file) load() ([]byte, error) {
	const (
		step = 16 << 20
		// copies allows for the bytes, their text and the values at once.
		copies = 3
	)
	source, err := os.Open(f.path)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	var data bytes.Buffer
	if info, err := source.Stat(); err == nil && info.Mode().IsRegular() {
		f.arena.Afford(copies * info.Size())
		data.Grow(int(info.Size()) + bytes.MinRead)
	}
	for f.ctx.Err() == nil {
		if n, err := data.ReadFrom(io.LimitReader(source, step)); err != nil || n < step {
			return data.Bytes(), err
		}
		f.arena.Afford(copies * int64(data.Len()))
	}
	return nil, context.Cause(f.ctx)
}

func (f *file) parse(function string, data []byte) (table.Table, error) {
	if advice := otherFormat(function, data); advice != "" {
		return nil, f.errorf(0, "%s", advice)
	}
	read := f.readCSV
	switch function {
	case "read_json":
		read = f.readJSON
	case "read_arrow":
		read = f.readArrow
	}
	columns, err := read(data)
	if err != nil {
		return nil, err
	}
	if len(columns) == 0 {
		return nil, f.errorf(0, "the file has no columns")
	}
	return assemble(function, columns), nil
}

// otherFormat recognises the files that are given to a function by mistake.
func otherFormat(function string, data []byte) string {
	starts := func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }
	switch {
	case starts("PK\x03\x04"), starts("\xD0\xCF\x11\xE0"):
		return "a workbook or a zip archive: save the sheet as CSV"
	case starts("\x1f\x8b"):
		return "a gzip archive: unpack it first"
	case starts("PAR1\x15"):
		return "a Parquet file: save it as Feather, for read_arrow"
	case starts("FEA1\x00"):
		return "a Feather file of version 1: save it again as version 2"
	case starts(arrowMagic+"\x00") && function != "read_arrow":
		return "an Arrow file: use read_arrow"
	default:
		return ""
	}
}

// decode returns the file as UTF-8 with LF line ends.
func (f *file) decode(data []byte) (string, error) {
	text, doubt, err := charset.Decode(data, f.encoding, "the option encoding")
	if err != nil {
		return "", f.errorf(0, "%v", err)
	}
	if doubt != nil {
		f.warnf(doubt.Line, "%s", doubt.Message)
	}
	// Old Windows programs end a file with Ctrl-Z.
	return strings.TrimSuffix(vec.Borrow(text), "\x1a"), nil
}

// errorf returns an error about a line, or about the whole file if line is 0.
func (f *file) errorf(line int, format string, args ...any) error {
	place := f.path
	if line > 0 {
		place += ":" + strconv.Itoa(line)
	}
	return fmt.Errorf("%s: %s", place, fmt.Sprintf(format, args...))
}

func (f *file) warnf(line int, format string, args ...any) {
	f.warn(f.errorf(line, format, args...).Error())
}

// quote shows the start of a value in a message.
func quote(s string) string { return fmt.Sprintf("%.40q", s) }

// assemble makes the table, in which every column has a name that no other has in any case.
func assemble(name string, columns []column) table.Table {
	described := make([]table.Column, len(columns))
	batches := make([][]*vec.Vector, len(columns[0].batches))
	written, uses := map[string]bool{}, map[string]int{}
	for _, c := range columns {
		written[strings.ToLower(c.name)] = true
	}
	for i, c := range columns {
		base := c.name
		if base == "" {
			base = "column" + strconv.Itoa(i+1)
		}
		unique, key := base, strings.ToLower(base)
		for uses[strings.ToLower(unique)] > 0 || unique != c.name && written[strings.ToLower(unique)] {
			uses[key] = max(uses[key], 1) + 1
			unique = base + "_" + strconv.Itoa(uses[key])
		}
		uses[strings.ToLower(unique)]++
		described[i] = table.Column{Name: strings.Clone(unique), Type: c.t}
		for k, v := range c.batches {
			batches[k] = append(batches[k], v)
		}
	}
	return table.InMemory(name, described, batches)
}

// batchRows keeps the cells that a batch of a very wide file holds at once to a few million.
func batchRows(columns int) int { return min(vec.BatchSize, max(1, (1<<21)/max(columns, 1))) }

// textVector copies every stride-th cell, starting with the first. An empty one is NULL.
func textVector(a *vec.Arena, t vec.Type, cells []string, stride int) *vec.Vector {
	out, size := vec.NewText(a, t, (len(cells)+stride-1)/stride), 0
	for i := 0; i < len(cells); i += stride {
		size += len(cells[i])
	}
	out.Reserve(size)
	for i := 0; i < len(cells); i += stride {
		if cells[i] == "" {
			out.AddNull()
		} else {
			out.Add(cells[i])
		}
	}
	return out.Finish()
}
