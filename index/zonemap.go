package index

import (
	"encoding/binary"

	"mqdb/internal/store/codec"
)

// Tally lists the different values of a column, and how many rows have each. A
// value's place in the list is its code.
type Tally[K int64 | string] struct {
	Keys []K
	Rows []int
}

// Count returns the number of rows whose value is wanted.
func (t *Tally[K]) Count(wanted func(K) bool) (rows int) {
	for code, key := range t.Keys {
		if wanted(key) {
			rows += t.Rows[code]
		}
	}
	return rows
}

// ZoneMap sums up a segment. It is exact, and has no field that a value could
// overflow, so a segment that it rules out holds no match.
type ZoneMap struct {
	Documents, Pre, Post Range
	Types, Depths        Tally[int64]
	// Langs has the key "" for the rows with no language.
	Langs Tally[string]
}

// Append appends the zone map's encoding: each range as two i64, then each
// tally as a varint count and that many pairs of a key and a varint number of
// rows. A key is an i64, or a varint length and text.
func (z *ZoneMap) Append(dst []byte) []byte {
	for _, r := range []Range{z.Documents, z.Pre, z.Post} {
		dst = appendInt(appendInt(dst, r.Min), r.Max)
	}
	dst = appendTally(dst, &z.Types, appendInt)
	dst = appendTally(dst, &z.Depths, appendInt)
	return appendTally(dst, &z.Langs, codec.AppendSized[string])
}

func appendInt(dst []byte, n int64) []byte { return binary.LittleEndian.AppendUint64(dst, uint64(n)) }

func appendTally[K int64 | string](dst []byte, t *Tally[K], appendKey func([]byte, K) []byte) []byte {
	dst = codec.AppendUvarint(dst, len(t.Keys))
	for code, key := range t.Keys {
		dst = codec.AppendUvarint(appendKey(dst, key), t.Rows[code])
	}
	return dst
}

// DecodeZoneMap decodes the zone map of a segment of so many rows.
func DecodeZoneMap(data []byte, rows int) (ZoneMap, error) {
	c := codec.NewCursor(data)
	readInt := func() int64 { return int64(c.U64()) }
	z := ZoneMap{
		Documents: Range{readInt(), readInt()},
		Pre:       Range{readInt(), readInt()},
		Post:      Range{readInt(), readInt()},
		Types:     decodeTally(c, rows, readInt),
		Depths:    decodeTally(c, rows, readInt),
		Langs:     decodeTally(c, rows, func() string { return string(c.Sized()) }),
	}
	return z, c.Err()
}

func decodeTally[K int64 | string](c *codec.Cursor, rows int, readKey func() K) Tally[K] {
	n := c.Count()
	t := Tally[K]{Keys: make([]K, n), Rows: make([]int, n)}
	for code := range n {
		t.Keys[code], t.Rows[code] = readKey(), int(c.Uvarint(int64(rows)))
		rows -= t.Rows[code]
	}
	c.Require(rows == 0)
	return t
}
