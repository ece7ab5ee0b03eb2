package vec

import (
	"errors"
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"mqdb/columnar"
	"mqdb/internal/decimal"
)

// Field returns the Arrow field for a column of this type.
func (t Type) Field(name string) arrow.Field {
	field := arrow.Field{Name: name, Type: t.arrowType(), Nullable: true}
	switch t {
	case JSON:
		return columnar.JSONField(name)
	case UUID:
		field.Metadata = arrow.NewMetadata([]string{extensionName, "ARROW:extension:metadata"}, []string{uuidExtension, ""})
	}
	return field
}

const extensionName, uuidExtension = "ARROW:extension:name", "arrow.uuid"

// TypeOf returns the type that has a field's Arrow type, and Null if none does.
func TypeOf(field arrow.Field) Type {
	candidates := []Type{Bool, Int, Float, Text, Date, DateTime, Blob}
	switch t := field.Type.(type) {
	case *arrow.Decimal128Type:
		candidates = []Type{DecimalOf(int(t.Precision), int(t.Scale))}
	case *arrow.TimestampType:
		if t.Unit == arrow.Microsecond && t.TimeZone != "" {
			return Timestamp
		}
	case *arrow.FixedSizeListType:
		if t.Elem().ID() == arrow.FLOAT32 && t.Len() >= 1 && t.Len() <= MaxDimension {
			return EmbeddingOf(int(t.Len()))
		}
	}
	if extension, _ := field.Metadata.GetValue(extensionName); extension == uuidExtension {
		candidates = []Type{UUID}
	} else if columnar.IsJSON(field) {
		candidates = []Type{JSON}
	}
	for _, t := range candidates {
		if t.IsValid() && arrow.TypeEqual(t.arrowType(), field.Type) {
			return t
		}
	}
	return Null
}

// Elements returns the bytes of a row of a VECTOR in Arrow's form. They share the array's memory.
func Elements(list *array.FixedSizeList, row int) string {
	start, end := list.ValueOffsets(row)
	return Borrow(arrow.GetBytes(list.ListValues().(*array.Float32).Float32Values()[start:end]))
}

// Digits returns a row of a DECIMAL in Arrow's form.
func Digits(values *array.Decimal128, row int) decimal.Int {
	return decimal.FromWords(values.Value(row).HighBits(), values.Value(row).LowBits())
}

func (t Type) arrowType() arrow.DataType {
	switch t.Kind() {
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
	case Blob:
		return arrow.BinaryTypes.Binary
	case UUID:
		return &arrow.FixedSizeBinaryType{ByteWidth: UUIDSize}
	case Decimal:
		return &arrow.Decimal128Type{Precision: int32(t.Precision()), Scale: int32(t.Scale())}
	case Embedding:
		return arrow.FixedSizeListOf(int32(t.Dimension()), arrow.PrimitiveTypes.Float32)
	default:
		return arrow.Null
	}
}

// Record returns vectors of n rows as an Arrow record that outlives their arena.
func Record(schema *arrow.Schema, n int, vectors []*Vector) (arrow.Record, error) {
	arrays := make([]arrow.Array, len(vectors))
	for i, v := range vectors {
		if v.Type.IsText() && max(v.TextSize(), int64(n)*int64(v.Type.Width())) > math.MaxInt32 {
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
	var children []arrow.ArrayData
	switch v.Type.Kind() {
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
	case Decimal:
		buffers = append(buffers, bufferOf(v.decimalWords()))
	case UUID:
		buffers = append(buffers, memory.NewBufferBytes(v.slots()))
	case Embedding:
		elements := []*memory.Buffer{nil, memory.NewBufferBytes(v.slots())}
		children = append(children, array.NewData(arrow.PrimitiveTypes.Float32, v.Len*v.Type.Dimension(), elements, nil, 0, 0))
	case Text, JSON, Blob:
		offsets, data := v.contiguous()
		buffers = append(buffers, bufferOf(offsets), memory.NewBufferBytes(data))
	default:
		buffers = append(buffers, bufferOf(slices.Clone(v.Ints[:v.Len])))
	}
	out := array.MakeFromData(array.NewData(v.Type.arrowType(), v.Len, buffers, children, nulls, 0))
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

// slots returns rows of one width back to back, with zeros for a NULL.
func (v *Vector) slots() []byte {
	width := v.Type.Width()
	data := make([]byte, v.Len*width)
	for i := range v.Len {
		if !v.IsNull(i) {
			copy(data[i*width:][:width], v.Text(i))
		}
	}
	return data
}

func (v *Vector) decimalWords() []uint64 {
	words := make([]uint64, 2*v.Len)
	for i := range v.Len {
		if !v.IsNull(i) {
			high, low := v.Decimal(i).Words()
			words[2*i], words[2*i+1] = low, uint64(high)
		}
	}
	return words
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
