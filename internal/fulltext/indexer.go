package fulltext

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sort"

	"mqdb/internal/vec"
)

// Indexer builds the postings of a run of texts. Its zero value is ready, and it can be used again after Finish.
type Indexer struct {
	scanner scanner
	// slots is an open hash table of places in terms, counted from 1.
	slots   []int32
	terms   []indexedTerm
	entries []entry
	row     int32
	length  int
	// pending holds tokens of the present text that are not yet in entries.
	pending []Term

	sorted []entry
}

const mostPending, slotsPerTerm = 1024, 4

type indexedTerm struct {
	term Term
	// row is the last text that has it, at entries[last], and texts how many do.
	row, last, texts int32
}

type entry struct{ term, row, count int32 }

// Add adds the next text, and returns its number of tokens.
func (x *Indexer) Add(text string) int {
	if x.scanner.emit == nil {
		x.scanner.emit, x.slots = x.queue, make([]int32, 1<<10)
	}
	x.length = 0
	x.scanner.scan(text)
	x.notePending()
	x.row++
	return x.length
}

func (x *Indexer) queue(t token) {
	if x.pending = append(x.pending, t.term); len(x.pending) == mostPending {
		x.notePending()
	}
}

// notePending has few branches that are hard to predict, so the processor works on many tokens at once.
func (x *Indexer) notePending() {
	if needed := slotsPerTerm * (len(x.terms) + len(x.pending)); needed > len(x.slots) {
		x.slots = make([]int32, 1<<bits.Len(uint(needed)))
		for i := range x.terms {
			*x.find(x.terms[i].term) = int32(i + 1)
		}
	}
	n, row := int32(len(x.entries)), x.row
	entries := slices.Grow(x.entries, len(x.pending))[:int(n)+len(x.pending)]
	for _, term := range x.pending {
		slot := x.find(term)
		if *slot == 0 {
			x.terms = append(x.terms, indexedTerm{term: term, row: -1})
			*slot = int32(len(x.terms))
		}
		known := &x.terms[*slot-1]
		first := int32(vec.Bit(known.row != row))
		entries[n] = entry{*slot - 1, row, 0}
		known.row, known.last, known.texts = row, known.last+(n-known.last)*first, known.texts+first
		entries[known.last].count++
		n += first
	}
	x.entries, x.length, x.pending = entries[:n], x.length+len(x.pending), x.pending[:0]
}

func (x *Indexer) find(term Term) *int32 {
	mask := len(x.slots) - 1
	for at := int(term) & mask; ; at = (at + 1) & mask {
		if slot := &x.slots[at]; *slot == 0 || x.terms[*slot-1].term == term {
			return slot
		}
	}
}

// Dictionary lists an index's terms in order. The postings of Terms[i], which has Texts[i] texts, end at Ends[i].
type Dictionary struct{ Terms, Texts, Ends []int64 }

// Seek returns the place of the first of n ascending terms that is not below term. Terms are
// hashes and so evenly spread, which tells about where to look: that saves most of a search's cache misses.
func Seek(term Term, n int, at func(int) Term) int {
	const termBits, guesses = 48, 3
	low, high, guess := 0, n, int(float64(term)/(1<<termBits)*float64(n))
	for i := 0; i < guesses && low < high; i++ {
		guess = min(max(guess, low), high-1)
		found := at(guess)
		// Going a little too far makes the next guess likely to bound the other side.
		away := int(float64(term-found) / (1 << termBits) * float64(n))
		if found < term {
			low, guess = guess+1, guess+away+4
		} else {
			high, guess = guess, guess+away-4
		}
	}
	return low + sort.Search(high-low, func(i int) bool { return at(low+i) >= term })
}

// Finish appends all the postings to dst, and fills their dictionary.
func (x *Indexer) Finish(dst []byte, d *Dictionary) []byte {
	d.Terms, d.Texts, d.Ends = d.Terms[:0], d.Texts[:0], d.Ends[:0]
	for _, t := range x.terms {
		d.Terms = append(d.Terms, t.term)
	}
	slices.Sort(d.Terms)
	// A counting sort puts the entries in the order of their terms, and last becomes where each term's go.
	total := int32(0)
	for _, term := range d.Terms {
		t := &x.terms[*x.find(term)-1]
		t.last, total = total, total+t.texts
		d.Texts = append(d.Texts, int64(t.texts))
	}
	x.sorted = slices.Grow(x.sorted[:0], len(x.entries))[:len(x.entries)]
	for _, e := range x.entries {
		x.sorted[x.terms[e.term].last] = e
		x.terms[e.term].last++
	}
	start, rest := len(dst), x.sorted
	for _, texts := range d.Texts {
		dst, rest = appendPostings(dst, rest[:texts]), rest[texts:]
		d.Ends = append(d.Ends, int64(len(dst)-start))
	}
	clear(x.slots)
	x.terms, x.entries, x.row = x.terms[:0], x.entries[:0], 0
	return dst
}

func appendPostings(dst []byte, entries []entry) []byte {
	last := int32(-1)
	for _, e := range entries {
		step := uint64(e.row-last) << 1
		if last = e.row; e.count == 1 {
			dst = binary.AppendUvarint(dst, step)
		} else {
			dst = binary.AppendUvarint(binary.AppendUvarint(dst, step|1), uint64(e.count))
		}
	}
	return dst
}
