package catalog

import (
	"fmt"
	"math"

	"mqdb/internal/jsontext"
	"mqdb/internal/simd"
	"mqdb/internal/store/codec"
	"mqdb/internal/vec"
)

// Type is a type as it is declared: how its values are held, and which of those it allows.
type Type struct {
	// Name is the declaration, such as VARCHAR(20).
	Name string
	Held vec.Type
	// Bits, unless zero, limits a number to the finite range of an integer or a float of that size.
	Bits int
	// MaxLength, unless zero, bounds the characters of a text or the bytes of a binary string.
	MaxLength int64
}

// TypeOf returns the type that allows every value that held can hold.
func TypeOf(held vec.Type) Type { return Type{Name: held.String(), Held: held} }

// appendTo appends the type as the catalog stores it: the name with its length, Held, Bits and MaxLength, all uvarints.
func (t Type) appendTo(dst []byte) []byte {
	dst = codec.AppendUvarint(codec.AppendSized(dst, t.Name), uint32(t.Held))
	return codec.AppendUvarint(codec.AppendUvarint(dst, t.Bits), t.MaxLength)
}

// decodeType reads what [Type.appendTo] wrote, and fails the cursor if no column can have that type.
func decodeType(c *codec.Cursor) Type {
	t := Type{Name: string(c.Sized()), Held: vec.Type(c.Uvarint(math.MaxUint32)), Bits: int(c.Uvarint(64)), MaxLength: c.Uvarint(math.MaxUint32)}
	isNumber, isString := t.Held == vec.Int || t.Held == vec.Float, t.Held == vec.Text || t.Held == vec.Blob
	if !c.Require(t.Held != vec.Null && t.Held.IsValid() && (t.Bits == 0 || isNumber) && (t.MaxLength == 0 || isString)) {
		return TypeOf(vec.Text)
	}
	return t
}

// IsLimited reports whether [Type.Check] can fail.
func (t Type) IsLimited() bool { return t.Bits > 0 || t.MaxLength > 0 }

// Check returns why a column of this type cannot hold one of the values, which are of type Held. NULL always fits.
func (t Type) Check(column string, v *vec.Vector) error {
	for i := 0; t.IsLimited() && i < v.Len; i++ {
		if v.IsNull(i) {
			continue
		}
		if refused := t.refusal(v, i); refused != "" {
			return fmt.Errorf("column %s is %s, and cannot hold %s", column, t.Name, refused)
		}
	}
	return nil
}

// refusal returns row i and the limit that it is past, or "" if it fits.
func (t Type) refusal(v *vec.Vector, i int) string {
	const shown = 20
	switch t.Held {
	case vec.Int:
		if most := int64(math.MaxInt64) >> (64 - t.Bits); v.Ints[i] > most || v.Ints[i] < -most-1 {
			return fmt.Sprintf("%d: its range is %d to %d (BIGINT and INTEGER have 64 bits)", v.Ints[i], -most-1, most)
		}
	case vec.Float:
		if math.IsInf(v.Floats[i], 0) {
			return fmt.Sprintf("%v: its values are finite", v.Floats[i])
		}
		if t.Bits == 32 && math.IsInf(float64(float32(v.Floats[i])), 0) {
			return fmt.Sprintf("%s: its range is ±3.4e38", jsontext.AppendFloat(nil, v.Floats[i]))
		}
	case vec.Text:
		if text := v.Text(i); int64(len(text)) > t.MaxLength && int64(simd.RuneCount(text)) > t.MaxLength {
			start := fmt.Sprintf("%.*q", shown, text)
			return fmt.Sprintf("'%s%s': that is %d characters", start[1:len(start)-1], ellipsisIf(simd.RuneCount(text) > shown), simd.RuneCount(text))
		}
	case vec.Blob:
		if bytes := v.Text(i); int64(len(bytes)) > t.MaxLength {
			return fmt.Sprintf("X'%.*X%s': that is %d bytes", shown, bytes, ellipsisIf(len(bytes) > shown), len(bytes))
		}
	}
	return ""
}

func ellipsisIf(cut bool) string {
	if cut {
		return "…"
	}
	return ""
}
