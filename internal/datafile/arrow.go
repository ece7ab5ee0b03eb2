package datafile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"mqdb/columnar"
	"mqdb/internal/jsontext"
	"mqdb/internal/vec"
)

var errNotImplemented = errors.New("unions, and decimals of 32 or 64 bits, are not implemented")

func (f *file) readArrow(data []byte) (columns []column, err error) {
	// The library panics on most damage, and so does reading the arrays that it makes of it.
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *vec.MemoryLimitError:
			panic(cause)
		default:
			columns, err = nil, f.damaged(errors.New("its offsets or lengths do not fit its contents"))
		}
	}()
	if !bytes.HasPrefix(data, []byte(arrowMagic)) && (len(data) < 4 || u32(data) != continuation) {
		return nil, f.errorf(0, "not an Arrow IPC file or stream")
	}
	schema, records, err := f.arrowRecords(data)
	if err != nil {
		return nil, f.damaged(err)
	}
	for i, field := range schema.Fields() {
		c := column{name: validName(field.Name), t: columnType(field)}
		if c.t == vec.Null {
			return nil, f.errorf(0, "column %s has the Arrow type %s, which is not implemented", quote(c.name), field.Type.Name())
		}
		if c.t == vec.Text && columnar.IsJSON(field) {
			c.t = vec.JSON
		}
		if extension, _ := field.Metadata.GetValue(ipc.ExtensionTypeKeyName); extension == "pandas.period" {
			f.warnf(0, "column %s holds the numbers by which pandas counts periods: save it with to_timestamp() for dates", quote(c.name))
		}
		if err = f.fillColumn(&c, records, i); errors.Is(err, errTooLarge) {
			c.t, c.batches = vec.Text, nil
			err = f.fillColumn(&c, records, i)
		} else if errors.Is(err, errNoVector) {
			c.t, c.batches = vec.JSON, nil
			err = f.fillColumn(&c, records, i)
		}
		if f.ctx.Err() != nil {
			return nil, context.Cause(f.ctx)
		}
		if err != nil {
			return nil, f.errorf(0, "column %s: %v", quote(c.name), err)
		}
		columns = append(columns, c)
	}
	return columns, nil
}

func validName(name string) string { return strings.ToValidUTF8(name, "\uFFFD") }

func (f *file) damaged(cause error) error {
	if errors.Is(cause, errNotImplemented) {
		return f.errorf(0, "%v", cause)
	}
	return f.errorf(0, "a damaged Arrow file: %v", cause)
}

func (f *file) arrowRecords(data []byte) (schema *arrow.Schema, records []arrow.Record, err error) {
	reader, err := f.openArrow(data)
	if err != nil {
		return nil, nil, err
	}
	for f.ctx.Err() == nil {
		record, err := reader.Read()
		if err == io.EOF { //nolint:errorlint // A wrapped EOF means a buffer that was cut short.
			break
		}
		if err != nil {
			return nil, nil, err
		}
		if record.NumRows() < 0 || record.NumRows() > math.MaxInt32 {
			return nil, nil, errBadLength
		}
		f.arena.Afford(8 * record.NumRows() * record.NumCols())
		record.Retain()
		records = append(records, record)
	}
	return reader.Schema(), records, nil
}

type recordReader interface {
	Schema() *arrow.Schema
	Read() (arrow.Record, error)
}

func (f *file) openArrow(data []byte) (recordReader, error) {
	var check arrowCheck
	if bytes.HasPrefix(data, []byte(arrowMagic)) {
		if err := check.file(data); err != nil {
			return nil, err
		}
		f.arena.Afford(2 * check.unpacked)
		return ipc.NewFileReader(bytes.NewReader(data), check.allocator(data))
	}
	ended, err := check.stream(data)
	if err != nil {
		return nil, err
	}
	if !ended {
		f.warnf(0, "the stream has no end marker, so rows may be missing")
	}
	f.arena.Afford(2 * check.unpacked)
	return ipc.NewReader(bytes.NewReader(data), check.allocator(data))
}

func (f *file) fillColumn(c *column, records []arrow.Record, i int) error {
	for _, record := range records {
		rows := int(record.NumRows())
		for start := 0; start < rows && f.ctx.Err() == nil; start += vec.BatchSize {
			convert := f.fixedVector
			switch {
			case c.t.IsString():
				convert = f.variableVector
			case c.t.IsDecimal():
				convert = f.decimalVector
			case c.t.IsText():
				convert = f.bytesVector
			}
			v, err := convert(c.t, record.Column(i), start, min(vec.BatchSize, rows-start))
			if err != nil {
				return err
			}
			c.batches = append(c.batches, v)
		}
	}
	return nil
}

func (f *file) fixedVector(t vec.Type, values arrow.Array, start, n int) (*vec.Vector, error) {
	out := vec.New(f.arena, t, n)
	for i := range n {
		switch value, err := arrowScalar(values, start+i); {
		case err != nil:
			return nil, err
		case value.Null:
			out.SetNull(f.arena, i)
		case value.Type != t:
			return nil, errTooLarge
		case t == vec.Float:
			out.Floats[i] = value.Float
		default:
			out.Ints[i] = value.Int
		}
	}
	return out, nil
}

func (f *file) variableVector(t vec.Type, values arrow.Array, start, n int) (*vec.Vector, error) {
	out, nested := vec.NewText(f.arena, t, n), arrowType(values.DataType()) == vec.JSON
	for i := start; i < start+n; i++ {
		value, err := arrowScalar(values, i)
		switch {
		case err != nil:
		case value.Null:
			out.AddNull()
			continue
		case nested || value.Type == vec.Int:
			out.Data, err = f.appendArrowJSON(out.Data, values, i)
		case t == vec.JSON:
			if out.Data, err = jsontext.AppendCompact(out.Data, value.Text); err != nil {
				err = fmt.Errorf("%s is not valid JSON: %w", quote(value.Text), err)
			}
		default:
			out.Data = append(out.Data, value.Text...)
		}
		if err != nil {
			return nil, err
		}
		out.End()
	}
	return out.Finish(), nil
}
