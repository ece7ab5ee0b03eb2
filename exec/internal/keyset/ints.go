package keyset

import (
	"math"
	"math/bits"
	"slices"

	"mqdb/internal/vec"
)

const (
	initialSlots = 16
	// golden is 2^64 over the golden ratio, which spreads any run of integers evenly.
	golden = 0x9E3779B97F4A7C15
)

// intSet numbers fixed-width values by open addressing.
//
// Keys are mostly row numbers that arrive in order, so the first probe keeps a
// key's low bits and walks through memory in order too. The probes after it
// step by a hash of the key, so that dense runs do not form long clusters.
type intSet struct {
	budget *vec.Budget
	t      vec.Type
	keys   []int64
	slots  []int32 // a key's number plus one, or 0
	width  uint    // log2 of len(slots)
	null   int32
	// present, unless nil, has a bit for each value from least on.
	present vec.Bitmap
	least   int64
}

func newIntSet(budget *vec.Budget, t vec.Type) *intSet {
	s := &intSet{budget: budget, t: t, null: Missing}
	s.resize(initialSlots)
	return s
}

func (s *intSet) size() int { return len(s.keys) }

// slot returns where key is, or where it would go.
func (s *intSet) slot(key int64) *int32 {
	mask := uint64(len(s.slots) - 1)
	at := uint64(key) + uint64(key)>>(s.width&63)*golden>>32
	for {
		slot := &s.slots[at&mask]
		if *slot == 0 || s.keys[*slot-1] == key {
			return slot
		}
		at += uint64(key)*golden>>32 | 1
	}
}

func (s *intSet) resize(slots int) {
	s.budget.Charge(4 * int64(slots-len(s.slots)))
	s.slots, s.width = make([]int32, slots), uint(bits.TrailingZeros(uint(slots)))
	for id, key := range s.keys {
		if int32(id) != s.null {
			*s.slot(key) = int32(id) + 1
		}
	}
}

// reserve makes room for n more keys, so that the loop that adds them need not check.
func (s *intSet) reserve(n int) {
	s.keys = vec.Grow(s.budget, s.keys, n)
	if needed := 2 * (len(s.keys) + n); needed > len(s.slots) {
		s.resize(1 << bits.Len(uint(needed-1)))
	}
}

func (s *intSet) number(a *vec.Arena, v *vec.Vector, ids []int32, add bool) {
	keys := v.Ints
	if s.t == vec.Float {
		keys = vec.Alloc[int64](a, v.Len)
		for i, f := range v.Floats[:v.Len] {
			// The two zeros are one value.
			keys[i] = int64(math.Float64bits(f)) * vec.Bit(f != 0)
		}
	}
	if add {
		s.reserve(v.Len)
	} else if s.present != nil && v.Valid == nil {
		s.findPresent(a, keys[:len(ids)], ids)
		return
	}
	// Equal keys mostly come in runs, and a run needs only one probe.
	lastKey, lastID, inRun := int64(0), int32(0), false
	for i, key := range keys[:len(ids)] {
		switch {
		case v.Valid != nil && !v.Valid.Get(i):
			ids[i] = s.nullNumber(add)
			continue
		case key != lastKey || !inRun:
			slot := s.slot(key)
			if *slot == 0 && add {
				s.keys = append(s.keys, key)
				*slot = int32(len(s.keys))
			}
			lastKey, lastID, inRun = key, *slot-1, true
		}
		ids[i] = lastID
	}
}

// seal maps the keys in bits, if they lie so close that this takes no more memory than they do.
func (s *intSet) seal() {
	if len(s.keys) == 0 {
		return
	}
	least, greatest := slices.Min(s.keys), slices.Max(s.keys)
	words := uint64(greatest-least)/64 + 1
	if words > uint64(len(s.keys)+len(s.slots)/2) {
		return
	}
	s.least, s.present = least, vec.Zeroed[uint64](vec.Heap(s.budget), int(words))
	for _, key := range s.keys {
		s.present[(key-least)>>6] |= 1 << ((key - least) & 63)
	}
}

// findPresent probes only for the keys that have their bit. The pass over the bits has no branch to mispredict.
func (s *intSet) findPresent(a *vec.Arena, keys []int64, ids []int32) {
	rows, n, last := vec.Alloc[int32](a, len(keys)+1), 0, uint64(len(s.present)-1)
	for i, key := range keys {
		bit := uint64(key - s.least)
		rows[n] = int32(i)
		n += int(s.present[min(bit>>6, last)] >> (bit & 63) & uint64(vec.Bit(bit>>6 <= last)))
	}
	vec.Fill(ids, Missing)
	for i, row := range rows[:n] {
		if i > 0 && keys[row] == keys[rows[i-1]] {
			ids[row] = ids[rows[i-1]]
		} else {
			ids[row] = *s.slot(keys[row]) - 1
		}
	}
}

func (s *intSet) nullNumber(add bool) int32 {
	if add && s.null == Missing {
		s.null, s.keys = int32(len(s.keys)), append(s.keys, 0)
	}
	return s.null
}

// findPairs replaces each of first with the number of its pair. Most rows that miss do so by one half, and need no probe.
func (s *intSet) findPairs(first, second []int32) {
	for i, other := range second {
		if first[i] == Missing || other == Missing {
			first[i] = Missing
		} else {
			first[i] = *s.slot(pair(first[i], other)) - 1
		}
	}
}

func (s *intSet) merge(a *vec.Arena, other valueSet) []int32 {
	ids := vec.Alloc[int32](a, other.size())
	s.number(a, other.vector(a), ids, true)
	return ids
}

func (s *intSet) vector(a *vec.Arena) *vec.Vector {
	v := &vec.Vector{Type: s.t, Len: len(s.keys), Ints: s.keys}
	if s.t == vec.Float {
		v = vec.New(a, s.t, len(s.keys))
		for i, key := range s.keys {
			v.Floats[i] = math.Float64frombits(uint64(key))
		}
	}
	if s.null != Missing {
		v.SetNull(a, int(s.null))
	}
	return v
}
