package mqdb

import (
	"cmp"
	"database/sql/driver"
	"encoding/json"
	"io"
	"reflect"
	"strings"
	"time"

	"github.com/apache/arrow/go/v17/arrow"

	"mqdb/internal/vec"
)

// driverRows is a [Result] as database/sql reads it.
type driverRows struct {
	result *Result
	fields []arrow.Field
	// next is the row of the current batch to give next, and size the number in it.
	next, size int
}

func (r *driverRows) Columns() []string {
	names := make([]string, len(r.fields))
	for i, field := range r.fields {
		names[i] = field.Name
	}
	return names
}

func (r *driverRows) Close() error {
	r.result.Release()
	return nil
}

func (r *driverRows) Next(row []driver.Value) error {
	for r.next == r.size {
		if !r.result.Next() {
			return cmp.Or(r.result.Err(), io.EOF)
		}
		r.next, r.size = 0, int(r.result.Record().NumRows())
	}
	for i := range row {
		row[i] = goValue(&r.fields[i], r.result.Record().Column(i), r.next)
		if text, isJSON := row[i].(json.RawMessage); isJSON {
			row[i] = []byte(text)
		}
	}
	r.next++
	return nil
}

// ColumnTypeDatabaseTypeName leaves out a type's sizes, as database/sql asks.
func (r *driverRows) ColumnTypeDatabaseTypeName(column int) string {
	t := vec.TypeOf(r.fields[column])
	if t == vec.Null {
		return ""
	}
	name, _, _ := strings.Cut(t.String(), "(")
	return name
}

func (r *driverRows) ColumnTypePrecisionScale(column int) (precision, scale int64, ok bool) {
	if t := vec.TypeOf(r.fields[column]); t.IsDecimal() {
		return int64(t.Precision()), int64(t.Scale()), true
	}
	return 0, 0, false
}

func (r *driverRows) ColumnTypeScanType(column int) reflect.Type {
	switch vec.TypeOf(r.fields[column]).Kind() {
	case vec.Bool:
		return reflect.TypeFor[bool]()
	case vec.Int:
		return reflect.TypeFor[int64]()
	case vec.Float:
		return reflect.TypeFor[float64]()
	case vec.Text, vec.UUID, vec.Decimal:
		return reflect.TypeFor[string]()
	case vec.JSON, vec.Blob:
		return reflect.TypeFor[[]byte]()
	case vec.Date, vec.DateTime, vec.Timestamp:
		return reflect.TypeFor[time.Time]()
	case vec.Embedding:
		return reflect.TypeFor[[]float32]()
	default:
		return reflect.TypeFor[any]()
	}
}
