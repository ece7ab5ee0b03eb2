package exec

import (
	"sort"

	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// bounds returns where each row's frame starts, or if end is set the row after its last.
func (w *windowRows) bounds(frame plan.Frame, end bool) []int32 {
	bound, partition, peers := frame.Start, w.Partition.Starts, w.Peers.Starts
	if end {
		bound, partition, peers = frame.End, w.Partition.Ends, w.Peers.Ends
	}
	out := vec.Alloc[int32](w.arena, len(partition))
	switch {
	case bound.Unbounded:
		copy(out, partition)
	case !frame.Range:
		for i := range out {
			row := float64(i) + bound.Offset + float64(vec.Bit(end))
			out[i] = int32(min(max(row, float64(w.Partition.Starts[i])), float64(w.Partition.Ends[i])))
		}
	case bound.Offset == 0:
		copy(out, peers)
	default:
		w.boundsByValue(out, peers, bound.Offset, end)
	}
	return out
}

// boundsByValue serves RANGE with an offset, for which the binder demands one numeric or date key.
func (w *windowRows) boundsByValue(out, peers []int32, offset float64, end bool) {
	key, v := w.node.Order[0], w.keys[len(w.keys)-1]
	direction := float64(1 - 2*vec.Bit(key.Descending))
	distance := func(from, to int) float64 {
		if v.Type == vec.Float {
			return direction * (v.Floats[to] - v.Floats[from])
		}
		if v.Type.IsDecimal() {
			return direction * v.Decimal(to).Sub(v.Decimal(from)).Float(v.Type.Scale())
		}
		if difference := v.Ints[to] - v.Ints[from]; difference < 0 == (v.Ints[to] < v.Ints[from]) {
			return direction * float64(difference)
		}
		return direction * (float64(v.Ints[to]) - float64(v.Ints[from]))
	}
	for i := range out {
		// NULLs are within any distance of one another, and of nothing else.
		if v.IsNull(i) {
			out[i] = peers[i]
			continue
		}
		first := int(w.Partition.Starts[i])
		out[i] = int32(first + sort.Search(int(w.Partition.Ends[i])-first, func(k int) bool {
			if v.IsNull(first + k) {
				return key.NullsLast
			}
			d := distance(i, first+k)
			return d > offset || d == offset && !end
		}))
	}
}
