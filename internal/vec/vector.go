package vec

import "unsafe"

// BatchSize is the most rows that a source or an operator puts in one batch.
const BatchSize = 8192

// Vector is one column of a batch. It is not modified once it has been handed on.
//
// The value in a NULL row means nothing, but is safe to read.
type Vector struct {
	Type Type
	Len  int
	// Const promises that every row has the same value. The rows are still all
	// there, so only kernels that gain from it need to look.
	Const bool
	// Stable promises that Offsets and Data are on the heap and never change,
	// so they can be kept without a copy.
	Stable bool
	// Valid is nil if no row is NULL.
	Valid  Bitmap
	Ints   []int64
	Floats []float64
	// Entry i of a text vector is Data[Offsets[i]:Offsets[i+1]].
	Offsets []int64
	Data    []byte
	// Codes, unless nil, makes a text vector a dictionary: row i is entry
	// Codes[i]. Entries need not be distinct, nor all be used.
	Codes []int32
}

// New returns a vector of n rows of a fixed-width type, whose values the caller sets.
func New(a *Arena, t Type, n int) *Vector {
	if t == Float {
		return &Vector{Type: t, Len: n, Floats: Alloc[float64](a, n)}
	}
	return &Vector{Type: t, Len: n, Ints: Alloc[int64](a, n)}
}

// IsNull reports whether row i is NULL.
func (v *Vector) IsNull(i int) bool { return v.Valid != nil && !v.Valid.Get(i) }

// SetNull makes row i of a vector under construction NULL.
func (v *Vector) SetNull(a *Arena, i int) {
	if v.Valid == nil {
		v.Valid = a.Bitmap(v.Len)
	}
	v.Valid.Clear(i)
}

// Text returns row i of a text vector. The string shares the vector's memory:
// clone it to keep it.
func (v *Vector) Text(i int) string {
	if v.Codes != nil {
		i = int(v.Codes[i])
	}
	return v.Entry(i)
}

// Entry is like Text, but counts the entries of a dictionary instead of its rows.
func (v *Vector) Entry(i int) string { return Borrow(v.Data[v.Offsets[i]:v.Offsets[i+1]]) }

// As returns the same rows under another type that is held the same way.
func (v *Vector) As(t Type) *Vector {
	retyped := *v
	retyped.Type = t
	return &retyped
}

// TextSize returns the total length in bytes of a text vector's rows.
func (v *Vector) TextSize() int64 {
	if v.Codes == nil {
		return v.Offsets[v.Len] - v.Offsets[0]
	}
	var size int64
	for _, code := range v.Codes {
		size += v.Offsets[code+1] - v.Offsets[code]
	}
	return size
}

// Borrow views bytes as a string, which is good for as long as they do not change.
func Borrow(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// Prefetch starts to bring the rows of a text vector into the processor's cache. A
// kernel would wait for each scattered row in turn, where this loop waits for many at once.
//
//go:noinline
func (v *Vector) Prefetch() (sum byte) {
	const cacheLine = 64
	for _, code := range v.Codes {
		if start, end := v.Offsets[code], v.Offsets[code+1]; start < end {
			sum += v.Data[start] + v.Data[min(end-1, start+cacheLine)]
		}
	}
	return sum
}
