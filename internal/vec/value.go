package vec

import (
	"math"
	"strings"
)

// Value is one SQL value, for constants and conditions. Rows travel in vectors.
type Value struct {
	Type  Type
	Null  bool
	Int   int64
	Float float64
	Text  string
}

// NullValue returns the NULL of a type.
func NullValue(t Type) Value { return Value{Type: t, Null: true} }

// IntValue returns an INTEGER.
func IntValue(n int64) Value { return Value{Type: Int, Int: n} }

// FloatValue returns a DOUBLE.
func FloatValue(f float64) Value { return Value{Type: Float, Float: f} }

// TextValue returns a TEXT.
func TextValue(s string) Value { return Value{Type: Text, Text: s} }

// BoolValue returns a BOOLEAN.
func BoolValue(b bool) Value { return Value{Type: Bool, Int: Bit(b)} }

// Bit returns 1 for true and 0 for false. It compiles without a branch.
func Bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// Value returns a copy of row i.
func (v *Vector) Value(i int) Value {
	switch {
	case v.IsNull(i):
		return NullValue(v.Type)
	case v.Type == Float:
		return FloatValue(v.Floats[i])
	case v.Type.IsText():
		return Value{Type: v.Type, Text: strings.Clone(v.Text(i))}
	default:
		return Value{Type: v.Type, Int: v.Ints[i]}
	}
}

// Repeat returns a vector of n rows that all hold value.
func Repeat(a *Arena, value Value, n int) *Vector {
	var v *Vector
	if value.Type.IsText() {
		v = FromValues(a, value.Type, []Value{value})
		v.Len, v.Codes = n, Zeroed[int32](a, n)
	} else {
		v = New(a, value.Type, n)
		Fill(v.Ints, value.Int)
		Fill(v.Floats, value.Float)
	}
	v.Const = true
	if value.Null {
		v.Valid = Zeroed[uint64](a, words(n))
	}
	return v
}

// FromValues returns a vector of values, which are all NULL or of type t.
func FromValues(a *Arena, t Type, values []Value) *Vector {
	if t.IsText() {
		text := NewText(a, t, len(values))
		for _, value := range values {
			if value.Null {
				text.AddNull()
			} else {
				text.Add(value.Text)
			}
		}
		return text.Finish()
	}
	v := New(a, t, len(values))
	for i, value := range values {
		if t == Float {
			v.Floats[i] = value.Float
		} else {
			v.Ints[i] = value.Int
		}
		if value.Null {
			v.SetNull(a, i)
		}
	}
	return v
}

// OrderedBits maps a double to an integer that sorts the same way, with both zeros equal.
func OrderedBits(f float64) uint64 {
	if f == 0 {
		return 1 << 63
	}
	bits := math.Float64bits(f)
	return bits ^ (uint64(int64(bits)>>63) | 1<<63)
}
