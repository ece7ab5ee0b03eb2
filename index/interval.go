package index

import "sort"

// KeepSorted keeps the rows whose value is in the set, given a column that
// never descends. This is the interval index: as pre is such a column, the
// blocks of a section are one run of rows, and nothing need be stored to find it.
func (s *RowSet) KeepSorted(column func(row int) int64, values *IntSet) {
	first, count := int(s.from), int(s.to-s.from)
	from := sort.Search(count, func(i int) bool { return column(first+i) >= values.bounds.Min })
	size := sort.Search(count-from, func(i int) bool { return column(first+from+i) > values.bounds.Max })
	s.from += int32(from)
	s.to = s.from + int32(size)
	if s.listed {
		s.rows = s.clip(s.rows)
	}
	if len(values.listed) > 1 {
		s.KeepIf(func(_ int, row int32) bool { return values.Contains(column(int(row))) })
	}
}
