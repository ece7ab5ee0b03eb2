package vec

import (
	"errors"
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"mqdb/columnar"
)

// Field returns the Arrow field for a column of this type.
func (t Type) Field(name string) arrow.Field {
	if t == JSON {
		return columnar.JSONField(name)
	}
	return arrow.Field{Name: name, Type: t.arrowType(), Nullable: true}
}

func (t Type) arrowType() arrow.DataType {
	switch t {
	case Bool:
		return arrow.FixedWidthTypes.Boolean
	case Int:
		return arrow.PrimitiveTypes.Int64
	case Float:
		return arrow.PrimitiveTypes.Float64
	case Text, JSON:
		return arrow.BinaryTypes.String
	case Date:
		return arrow.FixedWidthTypes.Date32
	case DateTime:
		return &arrow.TimestampType{Unit: arrow.Microsecond}
	case Timestamp:
		return arrow.FixedWidthTypes.Timestamp_us
	default:
		return arrow.Null
	}
}

// Record returns vectors of n rows as an Arrow record that outlives their arena.
func Record(schema *arrow.Schema, n int, vectors []*Vector) (arrow.Record, error) {
	arrays := make([]arrow.Array, len(vectors))
	for i, v := range vectors {
		if v.Type.IsText() && v.TextSize() > math.MaxInt32 {
			return nil, errors.New("one batch of the result holds more than Arrow's limit of 2 GiB of text in a column")
		}
		arrays[i] = v.array()
	}
	return array.NewRecord(schema, arrays, int64(n)), nil
}

func (v *Vector) array() arrow.Array {
	if v.Type == Null {
		return array.NewNull(v.Len)
	}
	buffers, nulls := []*memory.Buffer{nil}, 0
	if v.Valid != nil {
		buffers[0], nulls = bufferOf(slices.Clone(v.Valid)), array.UnknownNullCount
	}
	switch v.Type {
	case Bool:
		bits := make(Bitmap, words(v.Len))
		for i, value := range v.Ints[:v.Len] {
			bits[i>>6] |= uint64(value&1) << (uint(i) & 63)
		}
		buffers = append(buffers, bufferOf(bits))
	case Float:
		buffers = append(buffers, bufferOf(slices.Clone(v.Floats[:v.Len])))
	case Date:
		buffers = append(buffers, bufferOf(narrow(v.Ints[:v.Len], 0)))
	case Text, JSON:
		offsets, data := v.contiguous()
		buffers = append(buffers, bufferOf(offsets), memory.NewBufferBytes(data))
	default:
		buffers = append(buffers, bufferOf(slices.Clone(v.Ints[:v.Len])))
	}
	out := array.MakeFromData(array.NewData(v.Type.arrowType(), v.Len, buffers, nil, nulls, 0))
	// Arrow counts NULLs on first use, without a lock.
	out.NullN()
	return out
}

// contiguous returns the rows of a text vector back to back, on the heap.
func (v *Vector) contiguous() (offsets []int32, data []byte) {
	if v.Codes == nil {
		data = v.Data[v.Offsets[0]:v.Offsets[v.Len]]
		if !v.Stable {
			data = slices.Clone(data)
		}
		return narrow(v.Offsets[:v.Len+1], v.Offsets[0]), data
	}
	offsets, data = make([]int32, v.Len+1), make([]byte, 0, v.TextSize())
	for i := range v.Len {
		if !v.IsNull(i) {
			data = append(data, v.Text(i)...)
		}
		offsets[i+1] = int32(len(data))
	}
	return offsets, data
}

func narrow(values []int64, base int64) []int32 {
	out := make([]int32, len(values))
	for i, value := range values {
		out[i] = int32(value - base)
	}
	return out
}

func bufferOf[T int32 | int64 | uint64 | float64](values []T) *memory.Buffer {
	return memory.NewBufferBytes(arrow.GetBytes(values))
}
