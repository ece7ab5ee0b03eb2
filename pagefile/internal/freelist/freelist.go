// Package freelist keeps the runs of pages that no structure owns.
//
// Pages are never changed in place, so a page that a commit frees is still part
// of the snapshots before it. Each run remembers the generation that freed it,
// and is reused only once no reader has an older snapshot.
package freelist

import (
	"cmp"
	"math"
	"slices"

	"mqdb/internal/store/codec"
)

// Run is adjacent free pages.
type Run struct {
	First, Count uint32
	// FreedBy is the first generation that does not use them, or 0 if no reader can.
	FreedBy uint64
}

// List is runs that do not overlap.
type List []Run

// Release marks as reusable the runs that no snapshot from oldest on uses.
func (l List) Release(oldest uint64) List {
	l = slices.Clone(l)
	for i := range l {
		if l[i].FreedBy <= oldest {
			l[i].FreedBy = 0
		}
	}
	return l.Tidy()
}

// Tidy sorts the runs in place, and joins those that are alike and adjacent.
func (l List) Tidy() List {
	slices.SortFunc(l, func(a, b Run) int { return cmp.Compare(a.First, b.First) })
	joined := l[:0]
	for _, run := range l {
		if last := len(joined) - 1; last >= 0 && joined[last].First+joined[last].Count == run.First && joined[last].FreedBy == run.FreedBy {
			joined[last].Count += run.Count
		} else if run.Count > 0 {
			joined = append(joined, run)
		}
	}
	return joined
}

// Take removes n adjacent pages from the shortest reusable run that has them, which spares the long ones.
func (l List) Take(n uint32) (first uint32, found bool) {
	var best *Run
	for i := range l {
		if run := &l[i]; run.FreedBy == 0 && run.Count >= n && (best == nil || run.Count < best.Count) {
			if best = run; run.Count == n {
				break
			}
		}
	}
	if best == nil {
		return 0, false
	}
	best.First, best.Count = best.First+n, best.Count-n
	return best.First - n, true
}

// Append appends a tidy list, in varints: the number of runs, and for each the
// gap since the one before, its count and the generation that freed it.
func (l List) Append(dst []byte) []byte {
	dst = codec.AppendUvarint(dst, len(l))
	end := uint32(0)
	for _, run := range l {
		dst = codec.AppendUvarint(codec.AppendUvarint(dst, run.First-end), run.Count)
		dst, end = codec.AppendUvarint(dst, int64(run.FreedBy)), run.First+run.Count
	}
	return dst
}

// Decode reads a list whose runs must lie from page first up to end.
func Decode(c *codec.Cursor, first, end uint32) (l List) {
	at := int64(0)
	for n := c.Count(); n > 0 && c.Err() == nil; n-- {
		at += c.Uvarint(int64(end) - at)
		run := Run{First: uint32(at), Count: uint32(c.Uvarint(int64(end) - at)), FreedBy: uint64(c.Uvarint(math.MaxInt64))}
		c.Require(run.First >= first)
		l, at = append(l, run), at+int64(run.Count)
	}
	return l
}
