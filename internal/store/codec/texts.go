package codec

import (
	"slices"

	"github.com/klauspost/compress/s2"

	"mqdb/internal/vec"
)

// maxExpansion is more than any Snappy block grows by when it is decoded.
const maxExpansion = 32

// Texts builds a section of texts: a packed column of their lengths, with
// -1 for NULL, and then their bytes end to end as one Snappy block. Paths and
// JSON repeat themselves a great deal.
type Texts struct {
	sizes []int64
	data  []byte
}

// Add adds a text, or NULL.
func (t *Texts) Add(text string, present bool) {
	size := int64(-1)
	if present {
		size, t.data = int64(len(text)), append(t.data, text...)
	}
	t.sizes = append(t.sizes, size)
}

// Finish appends the section to dst and empties the column.
func (t *Texts) Finish(dst []byte) []byte {
	dst = slices.Grow(AppendInts(dst, t.sizes), s2.MaxEncodedLen(len(t.data)))
	dst = append(dst, s2.EncodeSnappy(dst[len(dst):cap(dst)], t.data)...)
	t.sizes, t.data = t.sizes[:0], t.data[:0]
	return dst
}

// DecodeTexts decodes a section of n texts.
func DecodeTexts(a *vec.Arena, t vec.Type, data []byte, n int) (*vec.Vector, error) {
	c := NewCursor(data)
	sizes := c.Ints(n)
	block := c.Bytes(c.Len())
	total, err := s2.DecodedLen(block)
	if err != nil || total > maxExpansion*len(block) {
		return nil, ErrMalformed
	}
	v := &vec.Vector{Type: t, Len: n, Stable: a == nil, Offsets: vec.Alloc[int64](a, n+1)}
	if v.Data, err = s2.Decode(vec.Alloc[byte](a, total), block); err != nil {
		return nil, err
	}
	Unpack(v.Offsets[1:], sizes, nil, 0)
	var end int64
	v.Offsets[0] = 0
	for i, size := range v.Offsets[1:] {
		if size < 0 {
			v.SetNull(a, i)
		} else if size > int64(total)-end {
			return nil, ErrMalformed
		}
		end += max(size, 0)
		v.Offsets[i+1] = end
	}
	return v, nil
}
