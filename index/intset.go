package index

import (
	"math"
	"slices"
)

// Range is the integers from Min to Max. It is empty if Min is the greater.
type Range struct{ Min, Max int64 }

// Shift returns the range raised by n.
func (r Range) Shift(n int64) Range { return Range{r.Min + n, r.Max + n} }

// IntSet is the values that a column's conditions leave: a range, or some of
// the values in one.
type IntSet struct {
	bounds Range
	listed []int64 // ascending; nil for all of the range
}

// AllInts returns the set that no condition has narrowed.
func AllInts() IntSet { return IntSet{bounds: Range{math.MinInt64, math.MaxInt64}} }

// Bounds returns a range that holds the set.
func (s *IntSet) Bounds() Range { return s.bounds }

// KeepRange drops the values outside r.
func (s *IntSet) KeepRange(r Range) {
	s.bounds = Range{max(s.bounds.Min, r.Min), min(s.bounds.Max, r.Max)}
}

// KeepValues drops all values but the given ones.
func (s *IntSet) KeepValues(values []int64) {
	kept := make([]int64, 0, len(values))
	for _, value := range values {
		if s.Contains(value) {
			kept = append(kept, value)
		}
	}
	slices.Sort(kept)
	s.listed, s.bounds = slices.Compact(kept), Range{1, 0}
	if n := len(s.listed); n > 0 {
		s.bounds = Range{s.listed[0], s.listed[n-1]}
	}
}

// Contains reports whether value is in the set.
func (s *IntSet) Contains(value int64) bool {
	if value < s.bounds.Min || value > s.bounds.Max {
		return false
	}
	_, found := slices.BinarySearch(s.listed, value)
	return found || s.listed == nil
}

// Share returns the fraction of r that is in the set. It is exactly 0 only if
// none is, and exactly 1 only if all is.
func (s *IntSet) Share(r Range) float64 {
	both := Range{max(s.bounds.Min, r.Min), min(s.bounds.Max, r.Max)}
	if both.Min > both.Max {
		return 0
	}
	count := uint64(both.Max-both.Min) + 1
	if s.listed != nil {
		count = uint64(len(s.within(both)))
	}
	size := uint64(r.Max-r.Min) + 1
	if count == size {
		return 1
	}
	return min(float64(count)/float64(size), math.Nextafter(1, 0))
}

func (s *IntSet) within(r Range) []int64 {
	from, _ := slices.BinarySearch(s.listed, r.Min)
	to, found := slices.BinarySearch(s.listed, r.Max)
	if found {
		to++
	}
	return s.listed[from:to]
}
