package datafile

import (
	"encoding/hex"
	"errors"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"mqdb/exec/function"
	"mqdb/internal/jsontext"
	"mqdb/internal/vec"
)

// errTooLarge has an integer column read again as text, which keeps every digit.
var errTooLarge = errors.New("an integer does not fit in 64 bits")

// arrowType returns the type that holds an Arrow type's values, or Null if none does.
func arrowType(t arrow.DataType) vec.Type {
	switch t := t.(type) {
	case *arrow.DictionaryType:
		return arrowType(t.ValueType)
	case *arrow.TimestampType:
		if t.TimeZone == "" {
			return vec.DateTime
		}
		return vec.Timestamp
	case arrow.DecimalType:
		if t.GetScale() == 0 {
			return vec.Int
		}
		return vec.Float
	case *arrow.RunEndEncodedType:
		return vec.Null
	case arrow.NestedType:
		for _, field := range t.Fields() {
			if arrowType(field.Type) == vec.Null {
				return vec.Null
			}
		}
		return vec.JSON
	case arrow.BinaryDataType, *arrow.FixedSizeBinaryType, *arrow.Time32Type, *arrow.Time64Type, *arrow.NullType:
		return vec.Text
	}
	switch id := t.ID(); {
	case id == arrow.BOOL:
		return vec.Bool
	case arrow.IsInteger(id):
		return vec.Int
	case arrow.IsFloating(id) || id == arrow.FLOAT16 || id == arrow.DURATION:
		return vec.Float
	case id == arrow.DATE32 || id == arrow.DATE64:
		return vec.Date
	default:
		return vec.Null
	}
}

// undictionary returns the array and row that hold row i's value, or nil if it is NULL.
func undictionary(values arrow.Array, i int) (arrow.Array, int) {
	if uint(i) >= uint(values.Len()) {
		panic(errBadLength)
	}
	if _, null := values.(*array.Null); null || values.IsNull(i) {
		return nil, 0
	}
	if dictionary, ok := values.(*array.Dictionary); ok {
		return undictionary(dictionary.Dictionary(), dictionary.GetValueIndex(i))
	}
	return values, i
}

// arrowScalar returns row i. An integer too large for Int is JSON, and a list or a struct is JSON with no text.
func arrowScalar(values arrow.Array, i int) (vec.Value, error) {
	values, i = undictionary(values, i)
	switch values := values.(type) {
	case nil:
		return vec.NullValue(vec.Null), nil
	case *array.Boolean:
		return vec.BoolValue(values.Value(i)), nil
	case interface{ Value(int) string }:
		if !utf8.ValidString(values.Value(i)) {
			return vec.Value{}, errors.New("a text is not valid UTF-8")
		}
		return vec.TextValue(values.Value(i)), nil
	case interface{ Value(int) []byte }:
		return vec.TextValue(hex.EncodeToString(values.Value(i))), nil
	case *array.Time32, *array.Time64:
		return vec.TextValue(values.ValueStr(i)), nil
	case *array.Date32:
		return instant(vec.Date, int64(values.Value(i))*secondsPerDay, 1)
	case *array.Date64:
		return instant(vec.Date, int64(values.Value(i)), 1000)
	case *array.Timestamp:
		t := values.DataType().(*arrow.TimestampType)
		return instant(arrowType(t), int64(values.Value(i)), int64(time.Second/t.Unit.Multiplier()))
	default:
		return arrowNumber(values, i), nil
	}
}

func arrowNumber(values arrow.Array, i int) vec.Value {
	switch values := values.(type) {
	case *array.Int8:
		return vec.IntValue(int64(values.Value(i)))
	case *array.Int16:
		return vec.IntValue(int64(values.Value(i)))
	case *array.Int32:
		return vec.IntValue(int64(values.Value(i)))
	case *array.Int64:
		return vec.IntValue(values.Value(i))
	case *array.Uint8:
		return vec.IntValue(int64(values.Value(i)))
	case *array.Uint16:
		return vec.IntValue(int64(values.Value(i)))
	case *array.Uint32:
		return vec.IntValue(int64(values.Value(i)))
	case *array.Uint64:
		if values.Value(i) > math.MaxInt64 {
			return vec.Value{Type: vec.JSON, Text: values.ValueStr(i)}
		}
		return vec.IntValue(int64(values.Value(i)))
	case *array.Float16:
		return double(widenHalf(values.Value(i).Uint16()))
	case *array.Float32:
		return double(float64(values.Value(i)))
	case *array.Float64:
		return double(values.Value(i))
	case *array.Duration:
		unit := values.DataType().(*arrow.DurationType).Unit
		return double(float64(values.Value(i)) / float64(time.Second/unit.Multiplier()))
	case *array.Decimal128:
		return decimal(values.Value(i).BigInt(), values.DataType())
	case *array.Decimal256:
		return decimal(values.Value(i).BigInt(), values.DataType())
	default:
		return vec.Value{Type: vec.JSON}
	}
}

func double(f float64) vec.Value {
	if math.IsNaN(f) {
		return vec.NullValue(vec.Float)
	}
	return vec.FloatValue(f)
}

// widenHalf decodes a 16-bit float. The library's own conversion gets the smallest ones wrong.
func widenHalf(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	default:
		return math.NaN()
	}
}

func decimal(digits *big.Int, t arrow.DataType) vec.Value {
	switch scale := t.(arrow.DecimalType).GetScale(); {
	case scale != 0:
		f, _ := strconv.ParseFloat(digits.String()+"e"+strconv.Itoa(-int(scale)), 64)
		return vec.FloatValue(f)
	case digits.IsInt64():
		return vec.IntValue(digits.Int64())
	default:
		return vec.Value{Type: vec.JSON, Text: digits.String()}
	}
}

const secondsPerDay = 24 * 60 * 60

// instant converts ticks since 1970, of which a second has perSecond.
func instant(t vec.Type, ticks, perSecond int64) (vec.Value, error) {
	const startOfYear0, startOfYear10000 = -719_528 * secondsPerDay, 2_932_897 * secondsPerDay
	seconds := ticks / perSecond
	if seconds < startOfYear0 || seconds >= startOfYear10000 {
		return vec.Value{}, errors.New("a date is outside the years 0 to 9999")
	}
	moment := time.Unix(seconds, ticks%perSecond*(int64(time.Second)/perSecond))
	if t == vec.Date {
		return vec.Value{Type: t, Int: moment.Truncate(24*time.Hour).Unix() / secondsPerDay}, nil
	}
	return vec.Value{Type: t, Int: moment.UnixMicro()}, nil
}

func (f *file) appendArrowJSON(dst []byte, values arrow.Array, i int) (_ []byte, err error) {
	// Lists of NULLs and dictionaries can unfold to far more than the file holds.
	if f.arena.Afford(int64(len(dst))); f.ctx.Err() != nil {
		return nil, f.ctx.Err()
	}
	values, i = undictionary(values, i)
	switch values := values.(type) {
	case nil:
		return append(dst, "null"...), nil
	case *array.Struct:
		t := values.DataType().(*arrow.StructType)
		return appendMembers(dst, "{}", 0, t.NumFields(), func(dst []byte, k int) ([]byte, error) {
			return f.appendArrowJSON(append(jsontext.AppendString(dst, validName(t.Field(k).Name)), ':'), values.Field(k), i)
		})
	case *array.Map:
		start, end := values.ValueOffsets(i)
		return appendMembers(dst, "{}", int(start), int(end), func(dst []byte, k int) ([]byte, error) {
			key, err := f.appendArrowJSON(nil, values.Keys(), k)
			if err != nil {
				return nil, err
			}
			dst = jsontext.AppendString(dst, string(jsontext.AppendBare(nil, string(key))))
			return f.appendArrowJSON(append(dst, ':'), values.Items(), k)
		})
	case array.ListLike:
		start, end := values.ValueOffsets(i)
		return appendMembers(dst, "[]", int(start), int(end), func(dst []byte, k int) ([]byte, error) {
			return f.appendArrowJSON(dst, values.ListValues(), k)
		})
	}
	value, err := arrowScalar(values, i)
	if err == nil && value.Type.IsTemporal() {
		value, err = function.CastValue(value, vec.Text)
	}
	return appendScalarJSON(dst, value), err
}

func appendMembers(dst []byte, brackets string, start, end int, member func(dst []byte, k int) ([]byte, error)) (_ []byte, err error) {
	dst = append(dst, brackets[0])
	for k := start; k < end && err == nil; k++ {
		if k > start {
			dst = append(dst, ',')
		}
		dst, err = member(dst, k)
	}
	return append(dst, brackets[1]), err
}

func appendScalarJSON(dst []byte, value vec.Value) []byte {
	switch {
	case value.Null || math.IsInf(value.Float, 0):
		return append(dst, "null"...)
	case value.Type == vec.Bool:
		return strconv.AppendBool(dst, value.Int != 0)
	case value.Type == vec.Int:
		return strconv.AppendInt(dst, value.Int, 10)
	case value.Type == vec.Float:
		return jsontext.AppendFloat(dst, value.Float)
	case value.Type == vec.Text:
		return jsontext.AppendString(dst, value.Text)
	default:
		return append(dst, value.Text...)
	}
}
