package function

import (
	"context"
	"errors"
	"math"
	"math/bits"

	"mqdb/exec/internal/rowsort"
	"mqdb/internal/vec"
)

func statisticsFunctions() []Function {
	deviation := func(name, help string, sample, root bool, aliases ...string) Function {
		accumulate := func(budget *vec.Budget) Accumulator {
			return &moments{counter: counter{budget: budget}, sample: sample, root: root}
		}
		return Function{
			Name: name, Aliases: aliases, Usage: name + "(number)", Help: help,
			overloads: []Overload{{Params: types(vec.Float), Result: vec.Float, Accumulate: accumulate}},
		}
	}
	return []Function{
		{
			Name: "median", Usage: "median(number)", Help: "The middle value, or the mean of the two in the middle.",
			overloads: []Overload{{Params: types(vec.Float), Result: vec.Float, Reduce: quantile}},
		},
		{
			Name: "quantile_cont", Aliases: []string{"percentile_cont"}, Usage: "quantile_cont(number, fraction)",
			Help:      "The value that this fraction of the others lie below, interpolated between two if need be.",
			overloads: []Overload{{Params: types(vec.Float, vec.Float), Result: vec.Float, Reduce: quantile}},
		},
		deviation("stddev", "The standard deviation of a sample; NULL for a single value.", true, true, "stddev_samp"),
		deviation("stddev_pop", "The standard deviation of a whole population.", false, true),
		deviation("variance", "The variance of a sample; NULL for a single value.", true, false, "var_samp"),
		deviation("var_pop", "The variance of a whole population.", false, false),
	}
}

// moments keeps each group's mean and sum of squared distances from it. Unlike
// a sum of squares, these do not cancel when the values are large and close.
type moments struct {
	counter
	sample, root   bool
	means, squares []float64
}

func (m *moments) Resize(n int) {
	m.counter.Resize(n)
	m.means, m.squares = vec.Extend(m.budget, m.means, n, 0), vec.Extend(m.budget, m.squares, n, 0)
}

func (m *moments) add(group int32, mean, squares float64, count int64) {
	before := float64(m.counts[group])
	m.counts[group] += count
	distance, share := mean-m.means[group], float64(count)/float64(m.counts[group])
	m.means[group] += distance * share
	m.squares[group] += squares + distance*before*share*distance
}

func (m *moments) Add(groups []int32, args []*vec.Vector) {
	for i, value := range args[0].Floats[:len(groups)] {
		m.add(groups[i], value, 0, 1)
	}
}

func (m *moments) Merge(other Accumulator, from, to []int32) {
	o := other.(*moments)
	for i, group := range from {
		if o.counts[group] > 0 {
			m.add(to[i], o.means[group], o.squares[group], o.counts[group])
		}
	}
}

func (m *moments) Result(a *vec.Arena) (*vec.Vector, error) {
	return rowKernel(vec.Float, func(_ []*vec.Vector, group int) (float64, error) {
		freedom := m.counts[group] - vec.Bit(m.sample)
		if freedom < 1 {
			return 0, errNull
		}
		variance := m.squares[group] / float64(freedom)
		if m.root {
			variance = math.Sqrt(variance)
		}
		return finite(variance, 0, 0)
	})(a, len(m.counts), nil)
}

func quantile(a *vec.Arena, starts, ends []int32, args []*vec.Vector) (*vec.Vector, error) {
	sorted, err := rowsort.Order(context.Background(), a, args[0].Len, []rowsort.Key{{Vector: args[0]}}, 1)
	if err != nil {
		return nil, err
	}
	ranked := rank(a, args[0].Floats[:args[0].Len], sorted)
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
		ranked.slide(start, end)
		place, between := math.Modf(fraction * float64(end-start-1))
		low := ranked.nth(int32(place))
		if between == 0 {
			return low, nil
		}
		if high := ranked.nth(int32(place) + 1); high != low {
			return low*(1-between) + high*between, nil
		}
		return low, nil
	})(a, len(starts), nil)
}

// rankedRange finds the nth smallest value of a range of rows, through a Fenwick
// tree over the ranks of all the rows. Moving the range costs what enters and
// leaves it, so a moving median is no slower than a grouped one.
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
