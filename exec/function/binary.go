package function

import (
	"encoding/hex"
	"fmt"
	"strings"
	"unicode/utf8"

	"mqdb/internal/vec"
)

// ofBytes returns an overload on text, and its like for a binary string.
func ofBytes(onText Overload) []Overload {
	onBytes := onText
	onBytes.Params = types(vec.Blob)
	return []Overload{onText, onBytes}
}

// lengthOfBytes counts the bytes of a binary string, and the numbers of a vector.
func lengthOfBytes(args []Argument) (Overload, error) {
	t, unit := firstType(args), 1
	if t.IsEmbedding() {
		unit = 4
	} else if t != vec.Blob {
		return Overload{}, errNoRule
	}
	overload := measure(func(s string) int { return len(s) / unit })
	overload.Params = types(t)
	return overload, nil
}

func concatBytes() Overload {
	return variadic(Overload{Params: types(vec.Blob), Result: vec.Blob, Kernel: func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		out, err := perScratchRow(nil, concat).Kernel(a, n, args)
		if err != nil {
			return nil, err
		}
		return out.As(vec.Blob), nil
	}})
}

func unhex(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	dst, err := hex.AppendDecode(dst, bytesOf(args[0].Text(i)))
	return dst, nullIf(true, err)
}

// castBytes gives the casts between text, binary strings and UUIDs, and nil for any other.
func castBytes(from, to vec.Type, lenient bool) Kernel {
	switch {
	case to == vec.Blob && (from == vec.Text || from == vec.UUID || from.IsEmbedding()):
		return retype(to)
	case to == vec.Blob && from == vec.JSON:
		return textKernel(to, castToText)
	case from == vec.Blob && to.IsString():
		return textKernel(to, func(dst []byte, args []*vec.Vector, i int) (_ []byte, err error) {
			switch {
			case !utf8.ValidString(args[0].Text(i)):
				err = fmt.Errorf("%s is not UTF-8: hex() shows any bytes", Quote(args[0].Value(i)))
			case to == vec.JSON:
				dst, err = appendCompact(dst, args[0].Text(i))
			default:
				dst = append(dst, args[0].Text(i)...)
			}
			return dst, nullIf(lenient, err)
		})
	case from == vec.Blob && to == vec.UUID:
		return textKernel(to, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
			if len(args[0].Text(i)) != vec.UUIDSize {
				return nil, nullIf(lenient, fmt.Errorf("%s is not a UUID, which has 16 bytes", Quote(args[0].Value(i))))
			}
			return append(dst, args[0].Text(i)...), nil
		})
	case from.IsString() && to == vec.UUID:
		return textKernel(to, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
			text := args[0].Text(i)
			if from == vec.JSON {
				text = strings.Trim(text, `"`)
			}
			if dst, ok := parseUUID(dst, text); ok {
				return dst, nil
			}
			return nil, invalid(lenient || from == vec.JSON, text, to)
		})
	default:
		return nil
	}
}
