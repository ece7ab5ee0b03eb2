package index

import (
	"math/bits"
	"slices"

	"github.com/zeebo/xxh3"

	"mqdb/internal/store/codec"
)

// HashOf returns the hash by which a [Hash] knows a text.
func HashOf(text string) uint64 { return xxh3.HashString(text) }

// Hash finds the rows that may hold a text. The low bits of the text's hash
// choose one of a power of two buckets, of about four rows each, and its top 8
// bits are a tag. The encoding is three packed columns:
//
//	where each bucket starts in the other two, and where the last one ends
//	rows, ascending in each bucket
//	their tags
type Hash struct {
	size               int
	starts, rows, tags *codec.Ints
}

func bucketCount(rows int) int { return 1 << bits.Len(uint(max(rows-1, 0)/4)) }

func bucketOf(hash uint64, buckets int) int { return int(hash & uint64(buckets-1)) }

func tagOf(hash uint64) int32 { return int32(hash >> 56) }

// AppendHash appends the encoding of the index of rows with these hashes.
func AppendHash(dst []byte, hashes []uint64) []byte {
	buckets := bucketCount(len(hashes))
	starts := make([]int32, buckets+1)
	for _, hash := range hashes {
		starts[bucketOf(hash, buckets)]++
	}
	for i := range buckets {
		starts[i+1] += starts[i]
	}
	// Filling each bucket from its end turns the ends into starts.
	rows, tags := make([]int32, len(hashes)), make([]int32, len(hashes))
	for row, hash := range slices.Backward(hashes) {
		at := &starts[bucketOf(hash, buckets)]
		*at--
		rows[*at], tags[*at] = int32(row), tagOf(hash)
	}
	return codec.AppendInts(codec.AppendInts(codec.AppendInts(dst, starts), rows), tags)
}

// DecodeHash returns the index of a segment of so many rows. It reads data in place.
func DecodeHash(data []byte, rows int) (*Hash, error) {
	c := codec.NewCursor(data)
	h := &Hash{size: rows, starts: c.Ints(bucketCount(rows) + 1), rows: c.Ints(rows), tags: c.Ints(rows)}
	return h, c.Err()
}

// Candidates returns, in order, every row that has one of the hashes, and now
// and then another: the caller compares the texts. It reuses buffer.
func (h *Hash) Candidates(buffer []int32, hashes []uint64) ([]int32, error) {
	found, buckets := buffer[:0], bucketCount(h.size)
	for _, hash := range hashes {
		bucket := bucketOf(hash, buckets)
		start, end := h.starts.At(bucket), h.starts.At(bucket+1)
		if start < 0 || start > end || end > int64(h.size) {
			return nil, codec.ErrMalformed
		}
		for i := int(start); i < int(end); i++ {
			if h.tags.At(i) != int64(tagOf(hash)) {
				continue
			}
			row := h.rows.At(i)
			if row < 0 || row >= int64(h.size) {
				return nil, codec.ErrMalformed
			}
			found = append(found, int32(row))
		}
	}
	slices.Sort(found)
	return slices.Compact(found), nil
}
