package datafile

import (
	"errors"
	"fmt"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"mqdb/internal/vec"
)

// errNoVector has a column of lists read again as JSON.
var errNoVector = errors.New("a list holds a NULL, or a number that is not finite")

// columnType is [arrowType] for a whole column, which can have types that JSON lacks.
func columnType(field arrow.Field) vec.Type {
	if dictionary, ok := field.Type.(*arrow.DictionaryType); ok {
		field.Type = dictionary.ValueType
	}
	if t := vec.TypeOf(field); t == vec.UUID || t.IsDecimal() || t.IsEmbedding() {
		return t
	}
	switch field.Type.ID() {
	case arrow.BINARY, arrow.LARGE_BINARY, arrow.BINARY_VIEW, arrow.FIXED_SIZE_BINARY:
		return vec.Blob
	default:
		return arrowType(field.Type)
	}
}

func (f *file) decimalVector(t vec.Type, column arrow.Array, start, n int) (*vec.Vector, error) {
	out := vec.NewDecimals(f.arena, t, n)
	for i := range n {
		values, row := undictionary(column, start+i)
		if values == nil {
			out.SetNull(f.arena, i)
			continue
		}
		digits := vec.Digits(values.(*array.Decimal128), row)
		if !digits.Fits(t.Precision()) {
			return nil, fmt.Errorf("%s does not fit in %s", digits.Append(nil, t.Scale()), t)
		}
		out.SetDecimal(i, digits)
	}
	return out, nil
}

// bytesVector reads binary strings, UUIDs and vectors.
func (f *file) bytesVector(t vec.Type, column arrow.Array, start, n int) (*vec.Vector, error) {
	out := vec.NewText(f.arena, t, n)
	out.Reserve(n * t.Width())
	for i := range n {
		switch values, row := undictionary(column, start+i); values := values.(type) {
		case interface{ Value(int) []byte }:
			out.Add(vec.Borrow(values.Value(row)))
		case *array.FixedSizeList:
			floats := values.ListValues().(*array.Float32)
			for at, end := values.ValueOffsets(row); at < end; at++ {
				var finite bool
				if out.Data, finite = vec.AppendElement(out.Data, floats.Value(int(at))); !finite || floats.IsNull(int(at)) {
					return nil, errNoVector
				}
			}
			out.End()
		default:
			out.AddNull()
		}
	}
	return out.Finish(), nil
}
