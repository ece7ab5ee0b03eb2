package store

import (
	"mqdb/internal/store/codec"
	"mqdb/internal/vec"
)

// textColumn builds a section of texts: a packed column of their lengths, with
// -1 for NULL, and then their bytes end to end.
type textColumn struct {
	sizes []int64
	data  []byte
}

func (t *textColumn) add(text string, present bool) {
	size := int64(-1)
	if present {
		size, t.data = int64(len(text)), append(t.data, text...)
	}
	t.sizes = append(t.sizes, size)
}

// finish appends the section to dst and empties the column.
func (t *textColumn) finish(dst []byte) []byte {
	dst = append(codec.AppendInts(dst, t.sizes), t.data...)
	t.sizes, t.data = t.sizes[:0], t.data[:0]
	return dst
}

// decodeTexts returns a section's n texts as a vector that shares its bytes.
func decodeTexts(a *vec.Arena, t vec.Type, data []byte, n int) (*vec.Vector, error) {
	c := codec.NewCursor(data)
	sizes := c.Ints(n)
	v := &vec.Vector{Type: t, Len: n, Offsets: vec.Alloc[int64](a, n+1), Data: c.Bytes(c.Len())}
	codec.Unpack(v.Offsets[1:], sizes, nil, 0)
	var end int64
	v.Offsets[0] = 0
	for i, size := range v.Offsets[1:] {
		if size < 0 {
			v.SetNull(a, i)
		} else if size > int64(len(v.Data))-end {
			return nil, codec.ErrMalformed
		}
		end += max(size, 0)
		v.Offsets[i+1] = end
	}
	return v, c.Err()
}
