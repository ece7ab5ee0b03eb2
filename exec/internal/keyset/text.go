package keyset

import (
	"math/bits"

	"github.com/zeebo/xxh3"

	"mqdb/internal/vec"
)

const (
	offsetBits = 40
	// Copies go into chunks that double in size between these bounds.
	smallestChunk, largestChunk = 1 << 10, 1 << 20
	// A set of up to cachedSlots stays in the processor's cache. A larger one is warmed for warmAhead probes at a time.
	cachedSlots, warmAhead = 1 << 14, 128
)

// textSet numbers texts by open addressing. A text in stable memory is only
// pointed to; any other is copied.
type textSet struct {
	budget *vec.Budget
	t      vec.Type
	// A text's place is the number of its buffer, above its offset there.
	buffers [][]byte
	places  []uint64
	lengths []uint32
	hashes  []uint32
	slots   []uint64 // a hash above the text's number plus one, or 0
	chunk   int      // the buffer that copies go to
	null    int32
}

func newTextSet(budget *vec.Budget, t vec.Type) *textSet {
	return &textSet{budget: budget, t: t, buffers: [][]byte{nil}, slots: make([]uint64, initialSlots), null: Missing}
}

func (s *textSet) size() int { return len(s.places) }

func (s *textSet) text(id uint32) string {
	place := s.places[id]
	return vec.Borrow(s.buffers[place>>offsetBits][place&(1<<offsetBits-1):][:s.lengths[id]])
}

// slot returns where a text is, or where it would go.
func (s *textSet) slot(text string, hash uint32) *uint64 {
	for at, mask := hash, uint32(len(s.slots)-1); ; at++ {
		slot := &s.slots[at&mask]
		if *slot == 0 || uint32(*slot>>32) == hash && s.text(uint32(*slot)-1) == text {
			return slot
		}
	}
}

// warm brings into the processor's cache what the next probes will read. A probe waits for its slot,
// then for the text's place and then for the text, where each loop here waits for many at once.
//
//go:noinline
func (s *textSet) warm(hashes []uint32) (sum byte) { //nolint:unparam // The result keeps the compiler from dropping the loads.
	if len(s.slots) <= cachedSlots {
		return 0
	}
	hashes = hashes[:min(len(hashes), warmAhead)]
	var found [warmAhead]uint64
	for i, hash := range hashes {
		found[i] = s.slots[hash&uint32(len(s.slots)-1)]
	}
	n := 0
	for i, hash := range hashes {
		slot := found[i]
		found[n] = slot
		n += int(vec.Bit(slot != 0) & vec.Bit(uint32(slot>>32) == hash))
	}
	for i, slot := range found[:n] {
		found[i] = s.places[uint32(slot)-1]
		sum += byte(s.lengths[uint32(slot)-1])
	}
	for _, place := range found[:n] {
		if text := s.buffers[place>>offsetBits][place&(1<<offsetBits-1):]; len(text) > 0 {
			sum += text[0]
		}
	}
	return sum
}

func (s *textSet) reserve(n int) {
	s.places, s.lengths, s.hashes = vec.Grow(s.budget, s.places, n), vec.Grow(s.budget, s.lengths, n), vec.Grow(s.budget, s.hashes, n)
	needed := (s.size() + n) * 3 / 2
	if needed < len(s.slots) {
		return
	}
	old, size := s.slots, 1<<bits.Len(uint(needed))
	s.budget.Charge(8 * int64(size-len(old)))
	s.slots = make([]uint64, size)
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		at := int(slot>>32) & (size - 1)
		for s.slots[at] != 0 {
			at = (at + 1) & (size - 1)
		}
		s.slots[at] = slot
	}
}

// record gives a text the next number, and returns what its slot should hold.
func (s *textSet) record(place uint64, length int, hash uint32) uint64 {
	s.places, s.lengths, s.hashes = append(s.places, place), append(s.lengths, uint32(length)), append(s.hashes, hash)
	return uint64(hash)<<32 | uint64(s.size())
}

func (s *textSet) nullNumber(add bool) int32 {
	if add && s.null == Missing {
		s.null = int32(s.size())
		s.record(0, 0, 0)
	}
	return s.null
}

func (s *textSet) copyIn(text string) (place uint64) {
	chunk := s.buffers[s.chunk]
	if len(text) > cap(chunk)-len(chunk) {
		size := max(min(2*cap(chunk), largestChunk), smallestChunk, len(text))
		s.budget.Charge(int64(size))
		chunk, s.chunk = make([]byte, 0, size), len(s.buffers)
		s.buffers = append(s.buffers, nil)
	}
	s.buffers[s.chunk] = append(chunk, text...)
	return uint64(s.chunk)<<offsetBits | uint64(len(chunk))
}

func (s *textSet) number(a *vec.Arena, v *vec.Vector, ids []int32, add bool) {
	hashes := vec.Alloc[uint32](a, len(ids))
	for i := range hashes {
		hashes[i] = uint32(xxh3.HashString(v.Text(i)))
	}
	if add {
		s.reserve(len(ids))
	}
	borrowed := 0
	for i, hash := range hashes {
		if i%warmAhead == 0 {
			s.warm(hashes[i:])
		}
		if v.IsNull(i) {
			ids[i] = s.nullNumber(add)
			continue
		}
		entry := i
		if v.Codes != nil {
			entry = int(v.Codes[i])
		}
		text := v.Entry(entry)
		slot := s.slot(text, hash)
		switch {
		case *slot != 0 || !add:
		case v.Stable:
			if borrowed == 0 {
				borrowed, s.buffers = len(s.buffers), append(s.buffers, v.Data)
			}
			*slot = s.record(uint64(borrowed)<<offsetBits|uint64(v.Offsets[entry]), len(text), hash)
		default:
			*slot = s.record(s.copyIn(text), len(text), hash)
		}
		ids[i] = int32(*slot) - 1
	}
}

func (s *textSet) merge(a *vec.Arena, other valueSet) []int32 {
	o := other.(*textSet)
	moved := uint64(len(s.buffers)) << offsetBits
	s.buffers = append(s.buffers, o.buffers...)
	s.reserve(o.size())
	ids := vec.Alloc[int32](a, o.size())
	for id, hash := range o.hashes {
		if id%warmAhead == 0 {
			s.warm(o.hashes[id:])
		}
		if int32(id) == o.null {
			ids[id] = s.nullNumber(true)
			continue
		}
		text := o.text(uint32(id))
		slot := s.slot(text, hash)
		if *slot == 0 {
			*slot = s.record(o.places[id]+moved, len(text), hash)
		}
		ids[id] = int32(*slot) - 1
	}
	return ids
}

func (s *textSet) vector(a *vec.Arena) *vec.Vector {
	size := 0
	for _, length := range s.lengths {
		size += int(length)
	}
	out := vec.NewText(a, s.t, s.size())
	out.Reserve(size)
	for id := range s.size() {
		if int32(id) == s.null {
			out.AddNull()
		} else {
			out.Add(s.text(uint32(id)))
		}
	}
	return out.Finish()
}
