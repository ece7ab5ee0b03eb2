package mqdb

import (
	"cmp"
	"database/sql/driver"
	"encoding/json"
	"io"
	"reflect"
	"time"

	"github.com/apache/arrow/go/v17/arrow"

	"mqdb/columnar"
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

func (r *driverRows) ColumnTypeDatabaseTypeName(column int) string {
	name, _ := describeField(r.fields[column])
	return name
}

func (r *driverRows) ColumnTypeScanType(column int) reflect.Type {
	_, goType := describeField(r.fields[column])
	return goType
}

// describeField returns a column's type in SQL and in Go.
func describeField(field arrow.Field) (string, reflect.Type) {
	switch kind := field.Type.(type) {
	case *arrow.BooleanType:
		return "BOOLEAN", reflect.TypeFor[bool]()
	case *arrow.Int64Type:
		return "INTEGER", reflect.TypeFor[int64]()
	case *arrow.Float64Type:
		return "DOUBLE", reflect.TypeFor[float64]()
	case *arrow.StringType:
		if columnar.IsJSON(field) {
			return "JSON", reflect.TypeFor[[]byte]()
		}
		return "TEXT", reflect.TypeFor[string]()
	case *arrow.Date32Type:
		return "DATE", reflect.TypeFor[time.Time]()
	case *arrow.TimestampType:
		if kind.TimeZone == "" {
			return "DATETIME", reflect.TypeFor[time.Time]()
		}
		return "TIMESTAMP", reflect.TypeFor[time.Time]()
	default:
		return "", reflect.TypeFor[any]()
	}
}
