package exec

import (
	"math"
	"slices"

	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// intervals is rows in the order of their pre, without those that have a NULL.
// What lies under a given interval is then one run of them.
type intervals struct {
	rows      []int32
	pre, post []int64
	// regular says that no post is below its pre, as in blocks. Only then does the run end at the outer post.
	regular bool
	// closed says, for each end, that an interval may share it with one that it is under.
	closed [2]bool
}

func (q *query) sortIntervals(a *vec.Arena, pre, post *vec.Vector, closed [2]bool) (*intervals, error) {
	s := &intervals{rows: vec.Sequence(a, 0, pre.Len), pre: pre.Ints[:pre.Len], post: post.Ints[:pre.Len], regular: true, closed: closed}
	if valid := vec.AllValid(a, pre, post); valid != nil || !slices.IsSorted(s.pre) {
		order, err := q.order(a, pre.Len, []plan.SortKey{{}}, []*vec.Vector{pre})
		if err != nil {
			return nil, err
		}
		s.rows = slices.DeleteFunc(order, func(row int32) bool { return valid != nil && !valid.Get(int(row)) })
		s.pre, s.post = vec.Gather(a, s.pre, s.rows), vec.Gather(a, s.post, s.rows)
	}
	for i, start := range s.pre {
		s.regular = s.regular && start <= s.post[i]
	}
	return s, nil
}

// firstAfter returns the position of the first interval that starts after pre, or at it if closed.
// Outer intervals mostly come in order, so it gallops on from the last answer.
func (s *intervals) firstAfter(pre int64, hint int) int {
	switch {
	case s.closed[0] && pre == math.MinInt64:
		return 0
	case s.closed[0]:
		pre--
	case pre == math.MaxInt64:
		return len(s.pre)
	}
	low, high := 0, len(s.pre)
	if hint > 0 && s.pre[hint-1] <= pre {
		step := 1
		for low = hint; low+step < high && s.pre[low+step] <= pre; step *= 2 {
			low += step
		}
		high = min(high, low+step)
	}
	at, _ := slices.BinarySearch(s.pre[low:high], pre+1)
	return low + at
}

// reaches reports whether the interval at a position can still be under one that ends at post.
func (s *intervals) reaches(at int, post int64) bool {
	return at < len(s.pre) && (s.pre[at] <= post || !s.regular)
}

// outlasts reports whether the interval at a position ends too late to be under one that ends at post.
func (s *intervals) outlasts(at int, post int64) bool {
	return s.post[at] > post || s.post[at] == post && !s.closed[1]
}

// intervalMatcher pairs the rows for which under() holds, by merging on pre.
func (q *query) intervalMatcher(on *plan.Interval, left []evaluator, pre, post *vec.Vector) (matcher, error) {
	stored, err := q.sortIntervals(q.heap, pre, post, on.Closed)
	if err != nil {
		return nil, err
	}
	match := stored.matchOuterRows
	if on.LeftInside {
		match = q.innerRowsMatcher(stored)
	}
	return func(a *vec.Arena, p *probe) error {
		bounds, err := evaluateAll(a, p.left, left)
		if err != nil {
			return err
		}
		return match(p, bounds[0], bounds[1])
	}, nil
}

// matchOuterRows pairs each left row with the stored intervals under it.
func (s *intervals) matchOuterRows(p *probe, pre, post *vec.Vector) error {
	// Which match is a Single join's first is not settled by the order of pre.
	wanted := math.MaxInt
	if len(p.residual) == 0 && !p.kind.PairsRows() {
		wanted = 1
	}
	start := 0
	for left := range pre.Len {
		if pre.IsNull(left) || post.IsNull(left) {
			continue
		}
		p.arena.Poll()
		start = s.firstAfter(pre.Ints[left], start)
		for at, end, found := start, post.Ints[left], 0; found < wanted && s.reaches(at, end); at++ {
			if s.outlasts(at, end) {
				continue
			}
			found++
			if err := p.offer(int32(left), s.rows[at]); err != nil {
				return err
			}
		}
	}
	return nil
}

// innerRowsMatcher pairs each stored interval that overlaps a batch with the left rows under it.
func (q *query) innerRowsMatcher(outer *intervals) func(p *probe, pre, post *vec.Vector) error {
	// furthest[i] is the highest post up to i. It ascends, so the first interval to reach a batch can be searched for.
	furthest, highest := vec.Alloc[int64](q.heap, len(outer.post)), int64(math.MinInt64)
	for i, post := range outer.post {
		highest = max(highest, post)
		furthest[i] = highest
	}
	return func(p *probe, pre, post *vec.Vector) error {
		inner, err := q.sortIntervals(p.arena, pre, post, outer.closed)
		if err != nil || len(inner.rows) == 0 {
			return err
		}
		i, start, last := 0, 0, inner.pre[len(inner.pre)-1]
		if inner.regular {
			i, _ = slices.BinarySearch(furthest, inner.pre[0])
		}
		for ; i < len(outer.pre) && outer.pre[i] <= last; i++ {
			p.arena.Poll()
			start = inner.firstAfter(outer.pre[i], start)
			for at, end := start, outer.post[i]; inner.reaches(at, end); at++ {
				if inner.outlasts(at, end) {
					continue
				}
				if err := p.offer(inner.rows[at], outer.rows[i]); err != nil {
					return err
				}
			}
		}
		return nil
	}
}
