package render

import (
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

// Records makes printable the rows that a front end has put together itself.
// Each value is nil, or the string or int64 that its field calls for.
func Records(fields []arrow.Field, rows [][]any) array.RecordReader {
	fields = slices.Clone(fields)
	for i := range fields {
		fields[i].Nullable = true
	}
	builder := array.NewRecordBuilder(memory.DefaultAllocator, arrow.NewSchema(fields, nil))
	defer builder.Release()
	for _, row := range rows {
		for i, value := range row {
			switch value := value.(type) {
			case string:
				builder.Field(i).(*array.StringBuilder).Append(value)
			case int64:
				builder.Field(i).(*array.Int64Builder).Append(value)
			default:
				builder.Field(i).AppendNull()
			}
		}
	}
	// The only error is a batch with another schema.
	records, _ := array.NewRecordReader(builder.Schema(), []arrow.Record{builder.NewRecord()})
	return records
}
