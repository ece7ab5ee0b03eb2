package lsm

import (
	"bytes"
	"encoding/binary"
	"slices"

	"mqdb/internal/store/codec"
	"mqdb/internal/store/lru"
	"mqdb/pagefile"
)

const (
	// blockSize bounds the keys that a search goes through one by one.
	blockSize = 512
	// groupBlocks is how many blocks are read, and cached, at once: about a page.
	groupBlocks = 16
	// boundSize is how much is kept of a level's least and greatest keys.
	boundSize = 24
)

// Level is sorted, different keys. Its bytes are blocks and then a fence.
//
// In a block each key is two varints and some bytes: how many it shares with the
// key before it, how many more it has, and those. The fence has, for each block,
// its first key as bytes and its size as a varint.
type Level struct {
	// data is nil if the level is only in the extent.
	data            []byte
	extent          pagefile.Extent
	count, fenceAt  int
	least, greatest []byte

	// built is the fence of a level that is in memory, and cached the place for another's.
	built  *fence
	cached lru.Slot
}

type fence struct {
	firsts [][]byte
	// starts has the offset of each block, and of the fence.
	starts []int
	groups []lru.Slot
}

// Extent returns where the level is saved, or the zero Extent.
func (l *Level) Extent() pagefile.Extent { return l.extent }

// SavedIn returns the level as it is once its bytes are in an extent. What it has in memory stays there.
func (l *Level) SavedIn(extent pagefile.Extent) *Level {
	return &Level{data: l.data, extent: extent, count: l.count, fenceAt: l.fenceAt, least: l.least, greatest: l.greatest, built: l.built}
}

// Bytes returns the whole level.
func (l *Level) Bytes(source Source) ([]byte, error) {
	if l.data != nil {
		return l.data, nil
	}
	data := make([]byte, l.extent.Size)
	return data, source.Read(data, l.extent, 0)
}

func (l *Level) size() int { return max(len(l.data), l.extent.Size) }

// mayHave reports whether a key can be from from up to to. A nil to is no bound.
func (l *Level) mayHave(from, to []byte) bool {
	return bytes.Compare(from[:min(len(from), boundSize)], l.greatest) <= 0 && (to == nil || bytes.Compare(l.least, to) < 0)
}

func (l *Level) fence(source Source) (*fence, error) {
	if l.built != nil {
		return l.built, nil
	} else if f, ok := source.Cache.Get(&l.cached).(*fence); ok {
		return f, nil
	}
	data := make([]byte, l.extent.Size-l.fenceAt)
	if err := source.Read(data, l.extent, l.fenceAt); err != nil {
		return nil, err
	}
	f := decodeFence(data, l.fenceAt)
	if f == nil {
		return nil, l.malformed(source)
	}
	const bytesEach = 40
	if size := len(data) + bytesEach*len(f.firsts); source.Cache.Admits(size) {
		f.groups = make([]lru.Slot, len(f.firsts)/groupBlocks+1)
		source.Cache.PutPart(&l.cached, f, size, l.size())
	}
	return f, nil
}

// decodeFence returns nil unless the fence is that of blocks of a total size.
func decodeFence(data []byte, total int) *fence {
	f, c := &fence{starts: []int{0}}, codec.NewCursor(data)
	for at := 0; c.Len() > 0 && c.Err() == nil; {
		f.firsts = append(f.firsts, c.Sized())
		at += int(c.Uvarint(int64(total - at)))
		f.starts = append(f.starts, at)
	}
	if c.Err() != nil || f.starts[len(f.firsts)] != total {
		return nil
	}
	return f
}

func (l *Level) malformed(source Source) error {
	return source.File.Damaged(l.extent.First, "an index is malformed")
}

// blockOf returns the last block that starts at or before a key, or else the first.
func (f *fence) blockOf(key []byte) int {
	at, found := slices.BinarySearchFunc(f.firsts, key, bytes.Compare)
	if found {
		return at
	}
	return max(at-1, 0)
}

// group returns the bytes of one group of blocks.
func (l *Level) group(source Source, f *fence, n int) ([]byte, error) {
	from, to := f.starts[n*groupBlocks], f.starts[min((n+1)*groupBlocks, len(f.firsts))]
	if l.data != nil {
		return l.data[from:to], nil
	}
	if f.groups != nil {
		if data, ok := source.Cache.Get(&f.groups[n]).(*[]byte); ok {
			return *data, nil
		}
	}
	data := make([]byte, to-from)
	err := source.Read(data, l.extent, from)
	if err == nil && f.groups != nil && source.Cache != nil {
		source.Cache.PutPart(&f.groups[n], &data, len(data), l.size())
	}
	return data, err
}

// levelWriter takes keys in order.
type levelWriter struct {
	data, fence, last []byte
	// blockStart is where the open block began, if there is one.
	blockStart, count int
}

func (w *levelWriter) add(key []byte) {
	shared := 0
	if len(w.data) == w.blockStart {
		w.fence = codec.AppendSized(w.fence, key)
	} else {
		for shared < len(key) && shared < len(w.last) && key[shared] == w.last[shared] {
			shared++
		}
	}
	w.data = append(binary.AppendUvarint(binary.AppendUvarint(w.data, uint64(shared)), uint64(len(key)-shared)), key[shared:]...)
	w.last, w.count = append(w.last[:shared], key[shared:]...), w.count+1
	if len(w.data)-w.blockStart >= blockSize {
		w.endBlock()
	}
}

func (w *levelWriter) endBlock() {
	if len(w.data) > w.blockStart {
		w.fence, w.blockStart = codec.AppendUvarint(w.fence, len(w.data)-w.blockStart), len(w.data)
	}
}

// finish returns the level, which must have a key.
func (w *levelWriter) finish() *Level {
	w.endBlock()
	l := &Level{data: append(w.data, w.fence...), count: w.count, fenceAt: len(w.data)}
	l.built = decodeFence(l.data[l.fenceAt:], l.fenceAt)
	l.least, l.greatest = l.built.firsts[0][:min(len(l.built.firsts[0]), boundSize)], w.last[:min(len(w.last), boundSize)]
	return l
}
