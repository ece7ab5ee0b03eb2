package mqdb

import (
	"context"
	"encoding/json"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"mqdb/columnar"
	"mqdb/internal/vec"
)

// Row is one row of a result. Each value is nil, a bool, an int64, a float64, a
// string, a [time.Time] in UTC, a [json.RawMessage], a []byte for VARBINARY or
// a []float32 for a VECTOR. A DECIMAL, with all its digits, and a UUID are strings.
type Row []any

// Int returns the INTEGER in a column, and 0 for any other value.
func (r Row) Int(column int) int64 {
	value, _ := r[column].(int64)
	return value
}

// Text returns the TEXT, DECIMAL or UUID in a column, and "" for any other value.
func (r Row) Text(column int) string {
	value, _ := r[column].(string)
	return value
}

// Rows runs one statement, as [DB.Query] does, when the loop starts, and stops it
// when the loop ends. Rows are copies, and may be kept. An error ends the sequence.
func (db *DB) Rows(ctx context.Context, text string, args ...any) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		result, err := db.Query(ctx, text, args...)
		if err != nil {
			yield(nil, err)
			return
		}
		result.rows(yield)
	}
}

// rows yields the rest of the result, and releases it.
func (r *Result) rows(yield func(Row, error) bool) {
	defer r.Release()
	fields := r.schema.Fields()
	for r.Next() {
		for i := range int(r.current.NumRows()) {
			row := make(Row, len(fields))
			for column := range row {
				row[column] = goValue(&fields[column], r.current.Column(column), i)
			}
			if !yield(row, nil) {
				return
			}
		}
	}
	if r.err != nil {
		yield(nil, r.err)
	}
}

// goValue copies text, so that one value does not keep its whole batch alive.
func goValue(field *arrow.Field, column arrow.Array, row int) any {
	if column.IsNull(row) {
		return nil
	}
	switch values := column.(type) {
	case *array.Boolean:
		return values.Value(row)
	case *array.Int64:
		return values.Value(row)
	case *array.Float64:
		return values.Value(row)
	case *array.String:
		if columnar.IsJSON(*field) {
			return json.RawMessage(values.Value(row))
		}
		return strings.Clone(values.Value(row))
	case *array.Decimal128:
		return string(vec.Digits(values, row).Append(nil, int(field.Type.(*arrow.Decimal128Type).Scale)))
	case *array.Binary:
		return append([]byte{}, values.Value(row)...)
	case *array.FixedSizeBinary:
		return string(vec.AppendUUID(nil, vec.Borrow(values.Value(row))))
	case *array.FixedSizeList:
		start, end := values.ValueOffsets(row)
		return slices.Clone(values.ListValues().(*array.Float32).Float32Values()[start:end])
	case *array.Date32:
		return values.Value(row).ToTime()
	case *array.Timestamp:
		return time.UnixMicro(int64(values.Value(row))).UTC()
	default:
		return column.GetOneForMarshal(row)
	}
}
