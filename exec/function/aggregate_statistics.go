package function

import (
	"math"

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
