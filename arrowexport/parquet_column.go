package arrowexport

import (
	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"mqdb/columnar"
)

// parquetType returns a nil logical type for a type that no result of mqdb has.
func parquetType(field arrow.Field) (parquet.Type, schema.LogicalType) {
	switch kind := field.Type.(type) {
	case *arrow.NullType:
		return parquet.Types.Int32, schema.NullLogicalType{}
	case *arrow.BooleanType:
		return parquet.Types.Boolean, schema.NoLogicalType{}
	case *arrow.Int64Type:
		return parquet.Types.Int64, schema.NoLogicalType{}
	case *arrow.Float64Type:
		return parquet.Types.Double, schema.NoLogicalType{}
	case *arrow.Date32Type:
		return parquet.Types.Int32, schema.DateLogicalType{}
	case *arrow.StringType:
		if columnar.IsJSON(field) {
			return parquet.Types.ByteArray, schema.JSONLogicalType{}
		}
		return parquet.Types.ByteArray, schema.StringLogicalType{}
	case *arrow.TimestampType:
		if kind.Unit == arrow.Microsecond {
			return parquet.Types.Int64, schema.NewTimestampLogicalType(kind.TimeZone != "", schema.TimeUnitMicros)
		}
	}
	return parquet.Types.Undefined, nil
}

// writeColumn appends an array, of a type that [parquetType] knows, to a column chunk.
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
	case *array.String:
		text, offsets := a.ValueBytes(), a.ValueOffsets()
		if text == nil {
			text = []byte{} // The library's bounds pass over a nil value.
		}
		return writeValues(chunk, a, func(row int) parquet.ByteArray { return text[offsets[row]-offsets[0] : offsets[row+1]-offsets[0]] })
	default:
		_, err := chunk.(valueWriter[int32]).WriteBatch(nil, make([]int16, a.Len()), nil)
		return err
	}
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
