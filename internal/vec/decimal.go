package vec

import "mqdb/internal/decimal"

// Decimal returns the digits of row i of a DECIMAL, an INTEGER or a BOOLEAN.
func (v *Vector) Decimal(i int) decimal.Int {
	if v.Offsets == nil {
		return decimal.FromInt64(v.Ints[i])
	}
	return decimal.FromKey(v.Text(i))
}

// NewDecimals returns a DECIMAL vector of n rows, all of which the caller sets with [Vector.SetDecimal] or makes NULL.
func NewDecimals(a *Arena, t Type, n int) *Vector {
	if !t.IsText() {
		return New(a, t, n)
	}
	width := t.Width()
	v := &Vector{Type: t, Len: n, Offsets: Alloc[int64](a, n+1), Data: Zeroed[byte](a, n*width), Stable: a.onHeap()}
	for i := range v.Offsets {
		v.Offsets[i] = int64(i * width)
	}
	return v
}

// SetDecimal sets row i of a vector from [NewDecimals] to digits that fit its precision.
func (v *Vector) SetDecimal(i int, digits decimal.Int) {
	if v.Offsets == nil {
		v.Ints[i], _ = digits.Int64()
	} else {
		digits.AppendKey(v.Data[:v.Offsets[i]])
	}
}
