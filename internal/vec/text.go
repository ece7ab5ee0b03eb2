package vec

import "slices"

// TextBuilder builds a text vector row by row. Add a row with Add or AddNull,
// or append its bytes to Data and call End.
type TextBuilder struct {
	Data    []byte
	vector  *Vector
	arena   *Arena
	buffer  int
	charged int
}

// NewText starts a text vector of exactly n rows.
func NewText(a *Arena, t Type, n int) *TextBuilder {
	offsets := Alloc[int64](a, n+1)[:1]
	offsets[0] = 0
	b := &TextBuilder{arena: a, vector: &Vector{Type: t, Len: n, Offsets: offsets, Stable: a.onHeap()}}
	b.Data, b.buffer = a.lendBuffer()
	b.charged = cap(b.Data)
	return b
}

// Reserve makes room for size more bytes, if the budget allows.
func (b *TextBuilder) Reserve(size int) {
	if size > cap(b.Data)-len(b.Data) {
		b.arena.Afford(int64(size))
		b.Data = slices.Grow(b.Data, size)
	}
}

// End closes the row whose bytes were appended to Data.
func (b *TextBuilder) End() {
	b.vector.Offsets = append(b.vector.Offsets, int64(len(b.Data)))
	if cap(b.Data) > b.charged {
		b.charge()
	}
}

func (b *TextBuilder) charge() {
	b.arena.charge(int64(cap(b.Data) - b.charged))
	b.charged = cap(b.Data)
}

// Add adds a row.
func (b *TextBuilder) Add(s string) {
	b.Data = append(b.Data, s...)
	b.End()
}

// AddNull adds a NULL row, dropping any bytes appended since the last row.
func (b *TextBuilder) AddNull() {
	row := len(b.vector.Offsets) - 1
	b.Data = b.Data[:b.vector.Offsets[row]]
	b.vector.SetNull(b.arena, row)
	b.End()
}

// Finish returns the vector.
func (b *TextBuilder) Finish() *Vector {
	b.arena.returnBuffer(b.buffer, b.Data)
	b.vector.Data = b.Data
	return b.vector
}
