package arrowexport

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"mqdb/internal/vec"
)

// parquetNode returns the column for a field. A type that no result of mqdb has is an error.
func parquetNode(field arrow.Field) (schema.Node, error) {
	column := func(physical parquet.Type, logical schema.LogicalType, size int) (schema.Node, error) {
		return schema.NewPrimitiveNodeLogical(field.Name, parquet.Repetitions.Optional, logical, physical, size, -1)
	}
	switch t := vec.TypeOf(field); t.Kind() {
	case vec.Bool:
		return column(parquet.Types.Boolean, schema.NoLogicalType{}, -1)
	case vec.Int:
		return column(parquet.Types.Int64, schema.NoLogicalType{}, -1)
	case vec.Float:
		return column(parquet.Types.Double, schema.NoLogicalType{}, -1)
	case vec.Text:
		return column(parquet.Types.ByteArray, schema.StringLogicalType{}, -1)
	case vec.JSON:
		return column(parquet.Types.ByteArray, schema.JSONLogicalType{}, -1)
	case vec.Blob:
		return column(parquet.Types.ByteArray, schema.NoLogicalType{}, -1)
	case vec.Date:
		return column(parquet.Types.Int32, schema.DateLogicalType{}, -1)
	case vec.DateTime, vec.Timestamp:
		return column(parquet.Types.Int64, schema.NewTimestampLogicalType(t == vec.Timestamp, schema.TimeUnitMicros), -1)
	case vec.UUID:
		return column(parquet.Types.FixedLenByteArray, schema.UUIDLogicalType{}, vec.UUIDSize)
	case vec.Decimal:
		return column(parquet.Types.FixedLenByteArray, schema.NewDecimalLogicalType(int32(t.Precision()), int32(t.Scale())), arrow.Decimal128SizeBytes)
	case vec.Embedding:
		return schema.ListOfWithName(field.Name, schema.NewFloat32Node("element", parquet.Repetitions.Required, -1), parquet.Repetitions.Optional, -1)
	}
	if field.Type.ID() == arrow.NULL {
		return column(parquet.Types.Int32, schema.NullLogicalType{}, -1)
	}
	return nil, fmt.Errorf("cannot write column %s of type %s as Parquet", field.Name, field.Type)
}

// writeColumn appends an array, of a type that [parquetNode] knows, to a column chunk.
func writeColumn(chunk file.ColumnChunkWriter, column arrow.Array) error {
	switch a := column.(type) {
	case *array.Boolean:
		return writeValues(chunk, a, a.Value)
	case *array.Int64:
		return writeValues(chunk, a, a.Value)
	case *array.Float64:
		return writeValues(chunk, a, a.Value)
	case *array.Date32:
		return writeValues(chunk, a, func(row int) int32 { return int32(a.Value(row)) })
	case *array.Timestamp:
		return writeValues(chunk, a, func(row int) int64 { return int64(a.Value(row)) })
	case byteStrings:
		return writeBytes(chunk, a)
	case *array.FixedSizeBinary:
		return writeValues(chunk, a, func(row int) parquet.FixedLenByteArray { return a.Value(row) })
	case *array.Decimal128:
		words := make([]byte, 0, a.Len()*arrow.Decimal128SizeBytes)
		return writeValues(chunk, a, func(row int) parquet.FixedLenByteArray {
			start, value := len(words), a.Value(row)
			words = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(words, uint64(value.HighBits())), value.LowBits())
			return words[start:]
		})
	case *array.FixedSizeList:
		return writeLists(chunk, a)
	default:
		_, err := chunk.(valueWriter[int32]).WriteBatch(nil, make([]int16, a.Len()), nil)
		return err
	}
}

// byteStrings is an array of text or of binary strings.
type byteStrings interface {
	arrow.Array
	ValueBytes() []byte
	ValueOffsets() []int32
	ValueLen(row int) int
}

func writeBytes(chunk file.ColumnChunkWriter, a byteStrings) error {
	data, offsets := a.ValueBytes(), a.ValueOffsets()
	if data == nil {
		data = []byte{} // The library's bounds pass over a nil value.
	}
	return writeValues(chunk, a, func(row int) parquet.ByteArray { return data[offsets[row]-offsets[0] : offsets[row+1]-offsets[0]] })
}

// writeLists writes a row at a time, so that all rows can share one row's levels.
func writeLists(chunk file.ColumnChunkWriter, lists *array.FixedSizeList) (err error) {
	const isElement, continuesRow = 2, 1
	size := lists.DataType().(*arrow.FixedSizeListType).Len()
	defined, repeated := slices.Repeat([]int16{isElement}, int(size)), slices.Repeat([]int16{continuesRow}, int(size))
	repeated[0] = 0
	w, floats, null := chunk.(valueWriter[float32]), lists.ListValues().(*array.Float32).Float32Values(), repeated[:1]
	for row := 0; row < lists.Len() && err == nil; row++ {
		if start, end := lists.ValueOffsets(row); lists.IsValid(row) {
			_, err = w.WriteBatch(floats[start:end], defined, repeated)
		} else {
			_, err = w.WriteBatch(nil, null, null)
		}
	}
	return err
}

type valueWriter[T any] interface {
	WriteBatch(values []T, definitionLevels, repetitionLevels []int16) (int64, error)
}

func writeValues[T any](chunk file.ColumnChunkWriter, column arrow.Array, value func(row int) T) error {
	values, defined := make([]T, 0, column.Len()), make([]int16, column.Len())
	for row := range defined {
		if column.IsValid(row) {
			values, defined[row] = append(values, value(row)), 1
		}
	}
	_, err := chunk.(valueWriter[T]).WriteBatch(values, defined, nil)
	return err
}
