package exec

import (
	"slices"

	"mqdb/exec/function"
	"mqdb/exec/internal/keyset"
	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// window sorts its input by partition and order, and gives the rows in that order.
func (q *query) window(n *plan.Window) (flow, error) {
	keys := append(collect(n.Partition, func(e *plan.Expr) plan.SortKey { return plan.SortKey{Expr: e} }), n.Order...)
	exprs := exprList(refs(n.Input.Columns()))
	width, keyPositions := len(exprs), exprs.addAll(keyExprs(keys))
	inputs := collect(n.Calls, func(call *plan.WindowCall) []int {
		if call.Filter != nil {
			return exprs.addAll(append(slices.Clip(call.Args), call.Filter))
		}
		return exprs.addAll(call.Args)
	})
	stored, err := q.store(n.Input, exprs)
	if err != nil || stored.count == 0 {
		return nil, err
	}
	scratch := vec.NewArena(q.Budget)
	defer scratch.Close()
	order, err := q.order(scratch, stored.count, keys, pick(stored.columns, keyPositions))
	if err != nil {
		return nil, err
	}
	if !slices.IsSorted(order) {
		stored.columns = vec.TakeAll(q.heap, stored.columns, slices.Clone(order))
	}
	w := &windowRows{query: q, arena: scratch, node: n, keys: pick(stored.columns, keyPositions)}
	starts := vec.Zeroed[bool](scratch, stored.count)
	w.Partition = runs(scratch, starts, w.keys[:len(n.Partition)])
	w.Peers = runs(scratch, starts, w.keys[len(n.Partition):])
	result := rows{count: stored.count, columns: slices.Clone(stored.columns[:width])}
	for i, call := range n.Calls {
		mark := scratch.Mark()
		v, err := w.compute(call, pick(stored.columns, inputs[i]))
		if err != nil {
			return nil, err
		}
		result.columns = append(result.columns, v.Retain(q.heap))
		scratch.Release(mark)
	}
	return result.flow(nil), nil
}

// windowRows is the sorted input of a window.
type windowRows struct {
	function.Window
	query *query
	arena *vec.Arena
	node  *plan.Window
	keys  []*vec.Vector
}

// runs marks in starts the rows where a key changes, and returns each row's run between the marks.
func runs(a *vec.Arena, starts []bool, keys []*vec.Vector) function.Ranges {
	for _, v := range keys {
		for i := 1; i < v.Len; i++ {
			starts[i] = starts[i] || differ(v, i-1, i)
		}
	}
	n := len(starts)
	r := function.Ranges{Starts: vec.Alloc[int32](a, n), Ends: vec.Alloc[int32](a, n)}
	start, end := int32(0), int32(n)
	for i := range int32(n) {
		if starts[i] {
			start = i
		}
		r.Starts[i] = start
		back := int32(n) - 1 - i
		if r.Ends[back] = end; starts[back] {
			end = back
		}
	}
	return r
}

func differ(v *vec.Vector, i, j int) bool {
	switch {
	case v.IsNull(i) || v.IsNull(j):
		return v.IsNull(i) != v.IsNull(j)
	case v.Type == vec.Float:
		return v.Floats[i] != v.Floats[j]
	case v.Type.IsText():
		return v.Text(i) != v.Text(j)
	default:
		return v.Ints[i] != v.Ints[j]
	}
}

// compute evaluates one call. Its inputs are the arguments, and then the filter if it has one.
func (w *windowRows) compute(call *plan.WindowCall, inputs []*vec.Vector) (*vec.Vector, error) {
	a, args := w.arena, inputs[:len(call.Args)]
	w.Frame = func() function.Ranges {
		return function.Ranges{Starts: w.bounds(call.Frame, false), Ends: w.bounds(call.Frame, true)}
	}
	if call.Overload.Window != nil {
		return call.Overload.Window(a, &w.Window, args)
	}
	frames, frameOf := distinctFrames(a, w.Frame())
	counted := vec.Sequence(a, 0, len(frameOf))
	if call.Filter != nil {
		counted = inputs[len(args)].True(a)
	}
	if len(args) > 0 && !call.Overload.KeepsNulls {
		counted = slices.DeleteFunc(counted, func(row int32) bool { return args[0].IsNull(int(row)) })
	}
	if call.Distinct && len(args) > 0 {
		counted = w.firstOccurrences(counted, args[0])
	}
	renumber(a, frames, counted, len(frameOf))
	args = vec.TakeAll(a, args, counted)
	var v *vec.Vector
	var err error
	switch {
	case call.Overload.Reduce != nil:
		v, err = call.Overload.Reduce(a, frames.Starts, frames.Ends, args)
	case onlyGrow(frames):
		v, err = w.accumulateGrowing(call.Overload, frames, len(counted), args)
	default:
		v, err = w.accumulate(call.Overload, frames, len(counted), args)
	}
	if err != nil {
		return nil, err
	}
	return v.Take(a, frameOf), nil
}

// firstOccurrences keeps the rows whose value is new in their partition. That
// is all DISTINCT needs, since the binder has its frames start with the partition.
func (w *windowRows) firstOccurrences(rows []int32, v *vec.Vector) []int32 {
	a := w.arena
	partitions := vec.New(a, vec.Int, len(rows))
	for i, row := range rows {
		partitions.Ints[i] = int64(w.Partition.Starts[row])
	}
	return vec.Gather(a, rows, keyset.New(w.query.Budget, vec.Int, v.Type).AddNew(a, partitions, v.Take(a, rows)))
}

// distinctFrames drops each frame that equals the one before, and says which of the rest each row has.
func distinctFrames(a *vec.Arena, all function.Ranges) (frames function.Ranges, frameOf []int32) {
	frameOf = vec.Alloc[int32](a, len(all.Starts))
	last := -1
	for i, start := range all.Starts {
		if last < 0 || start != all.Starts[last] || all.Ends[i] != all.Ends[last] {
			last++
			all.Starts[last], all.Ends[last] = start, all.Ends[i]
		}
		frameOf[i] = int32(last)
	}
	return function.Ranges{Starts: all.Starts[:last+1], Ends: all.Ends[:last+1]}, frameOf
}

// renumber turns frames over n rows into frames over only the counted ones.
func renumber(a *vec.Arena, frames function.Ranges, counted []int32, n int) {
	before := vec.Zeroed[int32](a, n+1)
	for _, row := range counted {
		before[row+1] = 1
	}
	for i := range n {
		before[i+1] += before[i]
	}
	for i := range frames.Starts {
		frames.Starts[i], frames.Ends[i] = before[frames.Starts[i]], before[frames.Ends[i]]
	}
}
