package lsm

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
)

// Keys is a list of keys. Add one by appending its bytes to Data and calling End.
type Keys struct {
	Data    []byte
	entries []entry
	start   int
}

// entry has a key's first 16 bytes as numbers, which settle nearly every comparison.
type entry struct {
	high, low  uint64
	start, end int
}

// Grow makes room for n more keys of a size.
func (k *Keys) Grow(n, size int) {
	k.Data, k.entries = slices.Grow(k.Data, n*size), slices.Grow(k.entries, n)
}

// End closes the key whose bytes were appended to Data.
func (k *Keys) End() {
	var head [16]byte
	copy(head[:], k.Data[k.start:])
	k.entries = append(k.entries, entry{binary.BigEndian.Uint64(head[:]), binary.BigEndian.Uint64(head[8:]), k.start, len(k.Data)})
	k.start = len(k.Data)
}

// Len returns the number of keys.
func (k *Keys) Len() int { return len(k.entries) }

// At returns key i.
func (k *Keys) At(i int) []byte { return k.Data[k.entries[i].start:k.entries[i].end] }

// Sort puts the keys in order.
func (k *Keys) Sort() {
	if !slices.IsSortedFunc(k.entries, k.compare) {
		slices.SortFunc(k.entries, k.compare)
	}
}

func (k *Keys) compare(a, b entry) int {
	if a.high != b.high {
		return cmp.Compare(a.high, b.high)
	} else if a.low != b.low {
		return cmp.Compare(a.low, b.low)
	}
	return bytes.Compare(k.Data[a.start:a.end], k.Data[b.start:b.end])
}

func (k *Keys) same(i, j int) bool { return k.compare(k.entries[i], k.entries[j]) == 0 }
