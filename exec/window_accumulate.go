package exec

import (
	"mqdb/exec/function"
	"mqdb/internal/vec"
)

// onlyGrow reports whether each frame either extends the one before or lies wholly after it, as those of running totals do.
func onlyGrow(frames function.Ranges) bool {
	var lastStart, lastEnd int32
	for i, start := range frames.Starts {
		end := frames.Ends[i]
		if end < max(start, lastEnd) || start != lastStart && start < lastEnd {
			return false
		}
		lastStart, lastEnd = start, end
	}
	return true
}

// accumulateGrowing gives each frame the rows that are new in it, and then all that the one before has.
func (w *windowRows) accumulateGrowing(overload function.Overload, frames function.Ranges, n int, args []*vec.Vector) (*vec.Vector, error) {
	a, count := w.arena, len(frames.Starts)
	rows, groups := vec.Alloc[int32](a, n)[:0], vec.Alloc[int32](a, n)[:0]
	from, to := vec.Alloc[int32](a, count)[:0], vec.Alloc[int32](a, count)[:0]
	for i := range int32(count) {
		first := frames.Starts[i]
		if i > 0 && first == frames.Starts[i-1] {
			first, from, to = frames.Ends[i-1], append(from, i-1), append(to, i)
		}
		for row := first; row < frames.Ends[i]; row++ {
			rows, groups = append(rows, row), append(groups, i)
		}
	}
	result := overload.Accumulate(w.query.Budget)
	result.Resize(count)
	result.Add(groups, vec.TakeAll(a, args, rows))
	result.Merge(result, from, to)
	return result.Result(a)
}

// accumulate folds every frame through a segment tree, built and used one level
// at a time, so that any frame costs a number of merges logarithmic in its size.
func (w *windowRows) accumulate(overload function.Overload, frames function.Ranges, n int, args []*vec.Vector) (*vec.Vector, error) {
	a, budget := w.arena, w.query.Budget
	result, level := overload.Accumulate(budget), overload.Accumulate(budget)
	result.Resize(len(frames.Starts))
	level.Resize(n)
	nodes := vec.Sequence(a, 0, n)
	level.Add(nodes, args)
	parents := vec.Alloc[int32](a, n)
	for i := range parents {
		parents[i] = int32(i / 2)
	}
	from, to := vec.Alloc[int32](a, 2*len(frames.Starts)), vec.Alloc[int32](a, 2*len(frames.Starts))
	for open := true; open && w.query.interrupted() == nil; n /= 2 {
		from, to, open = from[:0], to[:0], false
		for i, start := range frames.Starts {
			end := frames.Ends[i]
			if start < end && start&1 == 1 {
				from, to, start = append(from, start), append(to, int32(i)), start+1
			}
			if start < end && end&1 == 1 {
				from, to, end = append(from, end-1), append(to, int32(i)), end-1
			}
			frames.Starts[i], frames.Ends[i], open = start/2, end/2, open || start < end
		}
		result.Merge(level, from, to)
		above := overload.Accumulate(budget)
		above.Resize(n / 2)
		above.Merge(level, nodes[:n&^1], parents[:n&^1])
		level = above
	}
	if err := w.query.interrupted(); err != nil {
		return nil, err
	}
	return result.Result(a)
}
