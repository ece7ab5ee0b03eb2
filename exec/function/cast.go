package function

import (
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"mqdb/exec/function/internal/calendar"
	"mqdb/internal/jsontext"
	"mqdb/internal/vec"
)

// Cast returns the kernel that converts one type to another.
//
// Text that does not spell a value of the type is an error. A JSON value of the
// wrong kind is NULL instead, because one key often holds a number in one
// document and a word in the next.
func Cast(from, to vec.Type) (Kernel, error) { return castKernel(from, to, false) }

// TryCast is Cast with NULL for every value that cannot be converted.
func TryCast(from, to vec.Type) (Kernel, error) { return castKernel(from, to, true) }

func castKernel(from, to vec.Type, lenient bool) (Kernel, error) {
	switch {
	case from == vec.Null:
		return func(a *vec.Arena, n int, _ []*vec.Vector) (*vec.Vector, error) {
			return vec.Repeat(a, vec.NullValue(to), n), nil
		}, nil
	case from == to, from == vec.Bool && to == vec.Int, from.IsTemporal() && to.IsTemporal() && min(from, to) != vec.Date:
		return retype(to), nil
	case to.IsEmbedding():
		return castToEmbedding(from, to, lenient)
	case to.IsDecimal():
		return orNoCast(castToDecimal(from, to, lenient), from, to)
	case from == vec.Blob, to == vec.Blob, to == vec.UUID:
		return orNoCast(castBytes(from, to, lenient), from, to)
	case to == vec.Text:
		return textKernel(to, castToText), nil
	case to == vec.JSON:
		return textKernel(to, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
			dst, err := castToJSON(dst, args, i)
			return dst, nullIf(lenient, err)
		}), nil
	case from.IsString() && to == vec.Float:
		return parsing(to, parseFloat, lenient), nil
	case from.IsString() && to != vec.Null:
		return parsing(to, textParser(to), lenient), nil
	case from.IsDecimal() && to.IsNumeric():
		return castFromDecimal(from, to, lenient), nil
	case from.IsNumeric() && to.IsNumeric():
		return numericCast(from, to, lenient), nil
	case from.IsTemporal() && to.IsTemporal():
		return rowKernel(to, func(args []*vec.Vector, i int) (int64, error) {
			if to == vec.Date {
				return calendar.Days(args[0].Ints[i]), nil
			}
			return args[0].Ints[i] * calendar.Day, nil
		}), nil
	default:
		return nil, noCast(from, to)
	}
}

func retype(to vec.Type) Kernel {
	return func(_ *vec.Arena, _ int, args []*vec.Vector) (*vec.Vector, error) { return args[0].As(to), nil }
}

// ErrUnfit matches the errors of a cast that say no more than that a value, or any of its type, is not one of another type.
var ErrUnfit = errors.New("the value does not fit the type")

type unfitError struct{ error }

func (unfitError) Is(target error) bool { return target == ErrUnfit }

func noCast(from, to vec.Type) error {
	return unfitError{fmt.Errorf("%s cannot be cast to %s", from, to)}
}

func orNoCast(kernel Kernel, from, to vec.Type) (Kernel, error) {
	if kernel == nil {
		return nil, noCast(from, to)
	}
	return kernel, nil
}

// invalid is the error for text that does not spell a value of a type.
func invalid(lenient bool, text string, t vec.Type) error {
	if lenient {
		return errNull
	}
	return unfitError{fmt.Errorf("%s is not a valid %s", preview(text), t)}
}

func nullIf(lenient bool, err error) error {
	if lenient && err != nil {
		return errNull
	}
	return err
}

// CastValue converts a single value.
func CastValue(value vec.Value, to vec.Type) (vec.Value, error) {
	if value.Type == to {
		return value, nil
	}
	kernel, err := Cast(value.Type, to)
	if err != nil {
		return value, err
	}
	return kernel.Once(nil, value)
}

// Once runs the kernel on a single row.
func (k Kernel) Once(a *vec.Arena, args ...vec.Value) (vec.Value, error) {
	vectors := make([]*vec.Vector, len(args))
	for i, arg := range args {
		vectors[i] = vec.Repeat(a, arg, 1)
	}
	result, err := k(a, 1, vectors)
	if err != nil {
		return vec.Value{}, err
	}
	return result.Value(0), nil
}

func castToText(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	return appendText(dst, args[0], i), nil
}

// appendText appends row i, which is not NULL, as CAST to TEXT writes it. Bytes that are not UTF-8 are replaced.
func appendText(dst []byte, v *vec.Vector, i int) []byte {
	switch v.Type.Kind() {
	case vec.Bool:
		return strconv.AppendBool(dst, v.Ints[i] != 0)
	case vec.Float:
		return jsontext.AppendFloat(dst, v.Floats[i])
	case vec.Text:
		return append(dst, v.Text(i)...)
	case vec.JSON:
		return jsontext.AppendBare(dst, v.Text(i))
	case vec.Date, vec.DateTime, vec.Timestamp:
		return appendTime(dst, v.Type, v.Ints[i])
	case vec.Blob:
		return append(dst, strings.ToValidUTF8(v.Text(i), "\uFFFD")...)
	case vec.UUID:
		return vec.AppendUUID(dst, v.Text(i))
	case vec.Decimal:
		return v.Decimal(i).Append(dst, v.Type.Scale())
	case vec.Embedding:
		return vec.AppendEmbedding(dst, v.Text(i))
	default:
		return strconv.AppendInt(dst, v.Ints[i], 10)
	}
}

// appendJSON appends row i as a JSON value. Text becomes a JSON string, and a binary string one in base64.
func appendJSON(dst []byte, v *vec.Vector, i int) []byte {
	switch {
	case v.IsNull(i), v.Type == vec.Float && math.IsInf(v.Floats[i], 0):
		return append(dst, "null"...)
	case v.Type == vec.JSON:
		return append(dst, v.Text(i)...)
	case v.Type == vec.Text:
		return jsontext.AppendString(dst, v.Text(i))
	case v.Type == vec.Blob:
		return append(base64.StdEncoding.AppendEncode(append(dst, '"'), bytesOf(v.Text(i))), '"')
	case v.Type.IsTemporal(), v.Type == vec.UUID:
		return append(appendText(append(dst, '"'), v, i), '"')
	default:
		return appendText(dst, v, i)
	}
}

func castToJSON(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	if args[0].Type != vec.Text {
		return appendJSON(dst, args[0], i), nil
	}
	return appendCompact(dst, args[0].Text(i))
}

func appendCompact(dst []byte, text string) ([]byte, error) {
	dst, err := jsontext.AppendCompact(dst, text)
	if err != nil {
		return nil, fmt.Errorf("%s is not valid JSON: %w", preview(text), err)
	}
	return dst, nil
}

func numericCast(from, to vec.Type, lenient bool) Kernel {
	switch {
	case to == vec.Float:
		return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
			out := strictResult(a, to, n, args)
			for i, value := range args[0].Ints[:n] {
				out.Floats[i] = float64(value)
			}
			return out, nil
		}
	case to == vec.Int:
		return rowKernel(to, func(args []*vec.Vector, i int) (int64, error) {
			n, err := truncateToInt(args[0].Floats[i])
			return n, nullIf(lenient, err)
		})
	case from == vec.Float:
		return rowKernel(to, func(args []*vec.Vector, i int) (int64, error) { return vec.Bit(args[0].Floats[i] != 0), nil })
	default:
		return rowKernel(to, func(args []*vec.Vector, i int) (int64, error) { return vec.Bit(args[0].Ints[i] != 0), nil })
	}
}

func truncateToInt(f float64) (int64, error) {
	if f < math.MinInt64 || f >= math.MaxInt64 {
		return 0, errOverflow
	}
	return int64(f), nil
}

func textParser(to vec.Type) func(string) (int64, bool) {
	switch to {
	case vec.Bool:
		return parseBool
	case vec.Int:
		return parseInt
	case vec.Date:
		return parseDate
	default:
		return parseTime
	}
}

// parsing makes the cast from text or JSON.
func parsing[T number](to vec.Type, parse func(string) (T, bool), lenient bool) Kernel {
	return rowKernel(to, func(args []*vec.Vector, i int) (T, error) {
		text, isJSON := args[0].Text(i), args[0].Type == vec.JSON
		if n, ok := smallNatural(text); ok && (to == vec.Int || to == vec.Float) {
			return T(n), nil
		}
		if isJSON && to.IsNumeric() && (text == "true" || text == "false") {
			return T(vec.Bit(text == "true")), nil
		}
		if isJSON {
			text = strings.Trim(text, `"`)
		}
		value, ok := parse(strings.TrimSpace(text))
		if !ok {
			return 0, invalid(isJSON || lenient, text, to)
		}
		return value, nil
	})
}

// smallNatural reads the commonest numbers, a few digits alone, faster than strconv can.
func smallNatural(s string) (n int64, ok bool) {
	const safeDigits = 18
	if s == "" || len(s) > safeDigits {
		return 0, false
	}
	for i := range len(s) {
		if s[i]-'0' > 9 {
			return 0, false
		}
		n = 10*n + int64(s[i]-'0')
	}
	return n, true
}

// looksNumeric spares strconv the words, for which it allocates an error, and
// the spellings that only Go knows.
func looksNumeric(s string) bool {
	for i := range len(s) {
		if c := s[i]; (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return false
		}
	}
	return s != ""
}

func parseFloat(s string) (float64, bool) {
	if !looksNumeric(s) {
		return 0, false
	}
	f, err := strconv.ParseFloat(s, 64)
	return f, err == nil
}

func parseInt(s string) (int64, bool) {
	if !looksNumeric(s) {
		return 0, false
	}
	if !strings.ContainsAny(s, ".eE") {
		n, err := strconv.ParseInt(s, 10, 64)
		return n, err == nil
	}
	f, ok := parseFloat(s)
	n, err := truncateToInt(f)
	return n, ok && err == nil && n != math.MinInt64
}

func parseBool(s string) (int64, bool) {
	for i, word := range [...]string{"false", "true", "no", "yes", "off", "on", "f", "t", "n", "y"} {
		if strings.EqualFold(s, word) {
			return int64(i & 1), true
		}
	}
	f, ok := parseFloat(s)
	return vec.Bit(f != 0), ok
}

// preview quotes the start of a value for an error message.
func preview(s string) string {
	const most = 40
	if len(s) > most {
		s = strings.ToValidUTF8(s[:most], "") + "…"
	}
	quoted := strconv.Quote(s)
	return "'" + strings.ReplaceAll(quoted[1:len(quoted)-1], `\"`, `"`) + "'"
}

// Quote writes the start of a value, as SQL spells it, for an error message.
func Quote(value vec.Value) string {
	const mostBytes = 20
	text := func() string { return string(appendText(nil, vec.Repeat(nil, value, 1), 0)) }
	switch {
	case value.Null:
		return "NULL"
	case value.Type == vec.Blob && len(value.Text) > mostBytes:
		return fmt.Sprintf("X'%X…'", value.Text[:mostBytes])
	case value.Type == vec.Blob:
		return fmt.Sprintf("X'%X'", value.Text)
	case value.Type.IsNumeric(), value.Type.IsDecimal():
		return text()
	default:
		return preview(text())
	}
}
