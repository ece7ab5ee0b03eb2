package function

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"mqdb/exec/internal/rowsort"
	"mqdb/internal/vec"
)

func quantile(a *vec.Arena, starts, ends []int32, args []*vec.Vector) (*vec.Vector, error) {
	neighbours, err := neighboursIn(a, args[0], starts, ends)
	if err != nil {
		return nil, err
	}
	return rowKernel(vec.Float, func(_ []*vec.Vector, i int) (float64, error) {
		start, end, fraction := starts[i], ends[i], 0.5
		if start >= end || len(args) > 1 && args[1].IsNull(int(start)) {
			return 0, errNull
		}
		if len(args) > 1 {
			fraction = args[1].Floats[start]
		}
		if fraction < 0 || fraction > 1 {
			return 0, errors.New("the fraction of a quantile must be from 0 to 1")
		}
		place, between := math.Modf(fraction * float64(end-start-1))
		low, high := neighbours(start, end, int32(place))
		if between == 0 || high == low {
			return low, nil
		}
		return low*(1-between) + high*between, nil
	})(a, len(starts), nil)
}

// neighboursIn returns a function that gives the nth smallest value in one of the ranges, and the next if there is one.
func neighboursIn(a *vec.Arena, v *vec.Vector, starts, ends []int32) (func(start, end, n int32) (low, high float64), error) {
	overlap := false
	for i := 1; i < len(starts); i++ {
		overlap = overlap || starts[i] < ends[i-1] || ends[i] < ends[i-1]
	}
	if !overlap {
		values := vec.Alloc[float64](a, v.Len)
		copy(values, v.Floats)
		return func(start, end, n int32) (low, high float64) {
			partitionAt(values[start:end], int(n))
			return values[start+n], slices.Min(values[min(start+n+1, end-1):end])
		}, nil
	}
	sorted, err := rowsort.Order(context.Background(), a, v.Len, []rowsort.Key{{Vector: v}}, 1)
	if err != nil {
		return nil, err
	}
	ranked := rank(a, v.Floats[:v.Len], sorted)
	return func(start, end, n int32) (low, high float64) {
		ranked.slide(start, end)
		return ranked.nth(n), ranked.nth(min(n+1, end-start-1))
	}, nil
}

// partitionAt puts in place n the value that sorting would, with none greater before it and none less after.
func partitionAt(values []float64, n int) {
	for low, high := 0, len(values)-1; low < high; {
		// With a random pivot no order of the input makes it quadratic.
		i, j, pivot := low, high, values[low+rand.IntN(high-low+1)]
		for i <= j {
			for cmp.Less(values[i], pivot) {
				i++
			}
			for cmp.Less(pivot, values[j]) {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		if j < n {
			low = i
		}
		if n < i {
			high = j
		}
	}
}

// rankedRange finds the nth smallest value of a range of rows, through a Fenwick
// tree over the ranks of all the rows. Moving the range costs what enters and
// leaves it, which suits a moving median.
type rankedRange struct {
	values              []float64
	sorted, ranks, tree []int32
	start, end          int32
}

func rank(a *vec.Arena, values []float64, sorted []int32) *rankedRange {
	n := len(values)
	r := &rankedRange{values: values, sorted: sorted, ranks: vec.Alloc[int32](a, n), tree: vec.Zeroed[int32](a, n+1)}
	for rank, row := range r.sorted {
		r.ranks[row] = int32(rank)
	}
	return r
}

func (r *rankedRange) count(from, to, change int32) {
	for row := from; row < to; row++ {
		for node := int(r.ranks[row]) + 1; node < len(r.tree); node += node & -node {
			r.tree[node] += change
		}
	}
}

func (r *rankedRange) slide(start, end int32) {
	r.count(start, r.start, 1)
	r.count(r.end, end, 1)
	r.count(r.start, start, -1)
	r.count(end, r.end, -1)
	r.start, r.end = start, end
}

func (r *rankedRange) nth(n int32) float64 {
	rank := 0
	for step := 1 << bits.Len(uint(len(r.tree))); step > 0; step /= 2 {
		if next := rank + step; next < len(r.tree) && r.tree[next] <= n {
			rank, n = next, n-r.tree[next]
		}
	}
	return r.values[r.sorted[rank]]
}
