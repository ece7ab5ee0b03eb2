package index

import (
	"math/bits"
	"slices"
)

// RowSet is the rows of a segment that are still candidates. It stays a plain
// range for as long as it can, and keeps its buffers from one Reset to the next.
type RowSet struct {
	from, to int32
	listed   bool
	// rows, once listed, ascend within the range. They may be a caller's list,
	// so changes are written to buffer.
	rows   []int32
	buffer []int32
	marks  []uint64
}

// Reset makes the set all of n rows.
func (s *RowSet) Reset(n int) { s.from, s.to, s.listed, s.rows = 0, int32(n), false, nil }

// Len returns the number of rows.
func (s *RowSet) Len() int {
	if s.listed {
		return len(s.rows)
	}
	return int(s.to - s.from)
}

// Rows returns the rows in order. They are valid until the set changes.
func (s *RowSet) Rows() []int32 {
	if !s.listed {
		rows := s.output(s.Len())
		for i := range rows {
			rows[i] = s.from + int32(i)
		}
		s.rows, s.listed = rows, true
	}
	return s.rows
}

// output returns room for n rows. If the set's rows are in the buffer already,
// a filter can still write here: it never gets ahead of its own reading.
func (s *RowSet) output(n int) []int32 {
	s.buffer = slices.Grow(s.buffer[:0], n)
	return s.buffer[:n]
}

func (s *RowSet) clip(rows []int32) []int32 {
	from, _ := slices.BinarySearch(rows, s.from)
	to, _ := slices.BinarySearch(rows, s.to)
	return rows[from:to]
}

// KeepIf keeps the rows that pass a test, which is also told their place in Rows.
func (s *RowSet) KeepIf(test func(i int, row int32) bool) {
	rows := s.Rows()
	kept := s.output(len(rows))[:0]
	for i, row := range rows {
		if test(i, row) {
			kept = append(kept, row)
		}
	}
	s.rows = kept
}

// KeepAny keeps the rows that are in any of the lists. Each list ascends, and
// must not change while the set is in use.
func (s *RowSet) KeepAny(lists ...[]int32) {
	// Marking a row costs about a sixteenth of searching for one.
	const searchCost = 16
	switch {
	case len(lists) == 1 && !s.listed:
		s.rows, s.listed = s.clip(lists[0]), true
	case len(lists) == 1 && len(s.rows)*searchCost < len(lists[0]):
		s.KeepIf(func(_ int, row int32) bool {
			_, found := slices.BinarySearch(lists[0], row)
			return found
		})
	case s.listed:
		s.mark(lists)
		s.filterByMarks()
	default:
		s.listMarks(s.mark(lists))
	}
}

// mark sets a bit for each listed row in the range, and returns at least their number.
func (s *RowSet) mark(lists [][]int32) (most int) {
	words := int(s.to+63) / 64
	marks := slices.Grow(s.marks[:0], words)[:words]
	clear(marks)
	for _, list := range lists {
		list = s.clip(list)
		most += len(list)
		for _, row := range list {
			marks[row>>6] |= 1 << (row & 63)
		}
	}
	s.marks = marks
	return most
}

func (s *RowSet) filterByMarks() {
	kept, marks, n := s.output(len(s.rows)), s.marks, 0
	for _, row := range s.rows {
		kept[n] = row
		n += int(marks[row>>6] >> (row & 63) & 1)
	}
	s.rows = kept[:n]
}

func (s *RowSet) listMarks(most int) {
	rows := s.output(most)[:0]
	for i, word := range s.marks {
		for ; word != 0; word &= word - 1 {
			rows = append(rows, int32(i<<6+bits.TrailingZeros64(word)))
		}
	}
	s.rows, s.listed = rows, true
}
