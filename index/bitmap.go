package index

import (
	"github.com/RoaringBitmap/roaring"

	"mqdb/internal/store/codec"
)

// BitmapBuilder builds the tally and the bitmaps of a column, row by row. Its
// zero value is ready for use.
type BitmapBuilder[K int64 | string] struct {
	keys  []K
	codes map[K]int
	lists [][]uint32
	rows  uint32
	last  int
}

// Add adds the next row, and returns the code of its value.
func (b *BitmapBuilder[K]) Add(key K) int {
	if b.rows == 0 || b.keys[b.last] != key {
		b.last = b.code(key)
	}
	b.lists[b.last] = append(b.lists[b.last], b.rows)
	b.rows++
	return b.last
}

func (b *BitmapBuilder[K]) code(key K) int {
	code, known := b.codes[key]
	if !known {
		if b.codes == nil {
			b.codes = map[K]int{}
		}
		code = len(b.keys)
		b.codes[key], b.keys, b.lists = code, append(b.keys, key), append(b.lists, nil)
	}
	return code
}

// Finish appends the encoding of the [Bitmaps] to dst, returns the tally, and
// empties the builder.
func (b *BitmapBuilder[K]) Finish(dst []byte) ([]byte, Tally[K], error) {
	tally := Tally[K]{Keys: b.keys, Rows: make([]int, len(b.keys))}
	for code, list := range b.lists {
		bitmap := roaring.BitmapOf(list...)
		bitmap.RunOptimize()
		encoded, err := bitmap.ToBytes()
		if err != nil {
			return nil, tally, err
		}
		dst, tally.Rows[code] = codec.AppendSized(dst, encoded), len(list)
	}
	*b = BitmapBuilder[K]{}
	return dst, tally, nil
}

// Bitmaps is the encoded rows of each value of a column: for each code of the
// column's [Tally], a varint length and a bitmap in roaring's portable format.
type Bitmaps []byte

// Decode fills lists[code] with the rows that have that code, in a segment of
// so many rows. Each list has the length that the tally gives, or is nil if it
// is not wanted.
func (b Bitmaps) Decode(lists [][]int32, rows int) error {
	c := codec.NewCursor(b)
	for _, list := range lists {
		if encoded := c.Sized(); list != nil && !c.Require(expand(list, encoded, rows)) {
			break
		}
	}
	return c.Err()
}

// expand reports whether the bitmap held exactly len(list) rows, all in range.
func expand(list []int32, encoded []byte, rows int) (ok bool) {
	// The library does not validate containers, and can panic on a bad one.
	defer func() { ok = recover() == nil && ok }()
	var bitmap roaring.Bitmap
	if _, err := bitmap.FromBuffer(encoded); err != nil {
		return false
	}
	var chunk [256]uint32
	values, last := bitmap.ManyIterator(), int64(-1)
	for n := values.NextMany(chunk[:]); n > 0; n = values.NextMany(chunk[:]) {
		if n > len(list) {
			return false
		}
		for i, row := range chunk[:n] {
			if int64(row) <= last {
				return false
			}
			list[i], last = int32(row), int64(row)
		}
		list = list[n:]
	}
	return len(list) == 0 && last < int64(rows)
}
