package catalog

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"mqdb/exec/function"
	"mqdb/internal/vec"
)

// A key is its values and then its row's id, in bytes that sort as they do. A value is
// 0 for NULL, or 1 and then eight bytes, or a text with 1 after each 0, and 0 0 at its end.
const (
	nullMark    = 0
	valueMark   = 1
	pastAllMark = 0xFF
	idSize      = 6
)

func appendValueKey(dst []byte, v *vec.Vector, row int) []byte {
	if v.IsNull(row) {
		return append(dst, nullMark)
	}
	switch dst = append(dst, valueMark); {
	case v.Type.IsText():
		for text := v.Text(row); ; {
			before, after, found := strings.Cut(text, "\x00")
			if dst = append(dst, before...); !found {
				return append(dst, 0, 0)
			}
			dst, text = append(dst, 0, 1), after
		}
	case v.Type == vec.Float:
		return binary.BigEndian.AppendUint64(dst, vec.OrderedBits(v.Floats[row]))
	default:
		return binary.BigEndian.AppendUint64(dst, uint64(v.Ints[row])^1<<63)
	}
}

// appendKey appends some columns of a row, without its id.
func appendKey(dst []byte, vectors []*vec.Vector, columns []int, row int) []byte {
	for _, column := range columns {
		dst = appendValueKey(dst, vectors[column], row)
	}
	return dst
}

func appendID(dst []byte, id int64) []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint16(dst, uint16(id>>32)), uint32(id))
}

// idOf returns the id at the end of a key, or 0, which no row has, if it is too short.
func idOf(key []byte) int64 {
	if len(key) < idSize {
		return 0
	}
	key = key[len(key)-idSize:]
	return int64(binary.BigEndian.Uint16(key))<<32 | int64(binary.BigEndian.Uint32(key[2:]))
}

// pastAll returns what follows every key that starts with some values.
func pastAll(dst, prefix []byte) []byte { return append(append(dst[:0], prefix...), pastAllMark) }

func hasNull(vectors []*vec.Vector, columns []int, row int) bool {
	return slices.ContainsFunc(columns, func(column int) bool { return vectors[column].IsNull(row) })
}

// describe returns some columns of a row for a message, as "(1, 'a')".
func describe(vectors []*vec.Vector, columns []int, row int) string {
	const longest = 40
	values := make([]string, len(columns))
	for i, column := range columns {
		value, _ := function.CastValue(vectors[column].Value(row), vec.Text)
		if values[i] = fmt.Sprintf("%.*s", longest, value.Text); len(values[i]) < len(value.Text) {
			values[i] += "…"
		}
		if value.Null {
			values[i] = "NULL"
		} else if vectors[column].Type == vec.Text {
			values[i] = "'" + values[i] + "'"
		}
	}
	return "(" + strings.Join(values, ", ") + ")"
}
