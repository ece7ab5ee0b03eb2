package render

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unsafe"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"mqdb/internal/jsontext"
	"mqdb/internal/vec"
)

const (
	secondsPerDay  = 24 * 60 * 60
	dateTimeLayout = "2006-01-02T15:04:05.999999"
)

// cell appends the value of one column at a row.
type cell func(dst []byte, row int) []byte

// escaper appends text in the form that a format needs.
type escaper func(dst []byte, s string) []byte

// style is how a format writes the values that formats differ on.
type style struct {
	null string
	// quote goes around dates, times and UUIDs.
	quote      string
	text, json escaper
	float      func(dst []byte, f float64) []byte
	binary     func(dst, bytes []byte) []byte
}

// plainStyle is the style of every format but JSON. A JSON string is text like
// any other. Other JSON values are passed to literal.
func plainStyle(text, literal escaper) style {
	var bare []byte
	json := func(dst []byte, value string) []byte {
		if !strings.HasPrefix(value, `"`) {
			return literal(dst, value)
		}
		bare = jsontext.AppendBare(bare[:0], value)
		return text(dst, view(bare))
	}
	return style{text: text, json: json, float: jsontext.AppendFloat, binary: appendHex}
}

func appendHex(dst, bytes []byte) []byte { return hex.AppendEncode(append(dst, "0x"...), bytes) }

// bind chooses the cell of each column of a batch.
func (s *style) bind(batch arrow.Record) ([]cell, error) {
	cells := make([]cell, batch.NumCols())
	for i, column := range batch.Columns() {
		field := batch.Schema().Field(i)
		value := s.values(column, vec.TypeOf(field))
		if value == nil {
			return nil, fmt.Errorf("cannot print column %s of type %s", field.Name, field.Type)
		}
		cells[i] = value
		if column.NullN() > 0 {
			cells[i] = func(dst []byte, row int) []byte {
				if column.IsNull(row) {
					return append(dst, s.null...)
				}
				return value(dst, row)
			}
		}
	}
	return cells, nil
}

// values returns the cell for a column's rows that are not NULL, or nil for an unknown type.
func (s *style) values(column arrow.Array, t vec.Type) cell {
	switch a := column.(type) {
	case *array.Null:
		return func(dst []byte, _ int) []byte { return append(dst, s.null...) }
	case *array.Boolean:
		return func(dst []byte, row int) []byte { return strconv.AppendBool(dst, a.Value(row)) }
	case *array.Int64:
		return func(dst []byte, row int) []byte { return strconv.AppendInt(dst, a.Value(row), 10) }
	case *array.Float64:
		return func(dst []byte, row int) []byte { return s.float(dst, a.Value(row)) }
	case *array.String:
		escape := s.text
		if t == vec.JSON {
			escape = s.json
		}
		return func(dst []byte, row int) []byte { return escape(dst, a.Value(row)) }
	case *array.Decimal128:
		if t.IsDecimal() {
			return func(dst []byte, row int) []byte { return vec.Digits(a, row).Append(dst, t.Scale()) }
		}
	case *array.Binary:
		return func(dst []byte, row int) []byte { return s.binary(dst, a.Value(row)) }
	case *array.FixedSizeBinary:
		if t == vec.UUID {
			return func(dst []byte, row int) []byte {
				return append(vec.AppendUUID(append(dst, s.quote...), view(a.Value(row))), s.quote...)
			}
		}
	case *array.FixedSizeList:
		if t.IsEmbedding() {
			var list []byte
			return func(dst []byte, row int) []byte {
				list = vec.AppendEmbedding(list[:0], vec.Elements(a, row))
				return s.json(dst, view(list))
			}
		}
	case *array.Date32:
		return func(dst []byte, row int) []byte {
			return s.appendTime(dst, time.Unix(int64(a.Value(row))*secondsPerDay, 0), time.DateOnly)
		}
	case *array.Timestamp:
		if a.DataType().(*arrow.TimestampType).Unit == arrow.Microsecond {
			return func(dst []byte, row int) []byte {
				return s.appendTime(dst, time.UnixMicro(int64(a.Value(row))), dateTimeLayout)
			}
		}
	}
	return nil
}

func (s *style) appendTime(dst []byte, t time.Time, layout string) []byte {
	return append(t.UTC().AppendFormat(append(dst, s.quote...), layout), s.quote...)
}

// view returns b as a string that is valid until b changes.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
