package function

import (
	"math"
	"math/bits"

	"mqdb/internal/vec"
)

// intSum adds in 128 bits, so that whether a sum overflows does not depend on
// the order in which workers met its rows.
type intSum struct {
	counter
	average   bool
	high, low []uint64
}

func newIntSum(average bool) func(*vec.Budget) Accumulator {
	return func(budget *vec.Budget) Accumulator {
		return &intSum{counter: counter{budget: budget}, average: average}
	}
}

func (s *intSum) Resize(n int) {
	s.counter.Resize(n)
	s.high, s.low = vec.Extend(s.budget, s.high, n, 0), vec.Extend(s.budget, s.low, n, 0)
}

func (s *intSum) add(group int32, high, low uint64, count int64) {
	var carry uint64
	s.low[group], carry = bits.Add64(s.low[group], low, 0)
	s.high[group] += high + carry
	s.counts[group] += count
}

func (s *intSum) Add(groups []int32, args []*vec.Vector) {
	for i, value := range args[0].Ints[:len(groups)] {
		s.add(groups[i], uint64(value>>63), uint64(value), 1)
	}
}

func (s *intSum) Merge(other Accumulator, from, to []int32) {
	o := other.(*intSum)
	for i, group := range from {
		s.add(to[i], o.high[group], o.low[group], o.counts[group])
	}
}

func (s *intSum) Result(a *vec.Arena) (*vec.Vector, error) {
	t := vec.Int
	if s.average {
		t = vec.Float
	}
	out := vec.New(a, t, len(s.counts))
	for group, count := range s.counts {
		sum := int64(s.low[group])
		excess := int64(s.high[group]) - sum>>63
		switch {
		case s.average:
			out.Floats[group] = (math.Ldexp(float64(excess), 64) + float64(sum)) / float64(max(count, 1))
		case excess != 0:
			return nil, errOverflow
		default:
			out.Ints[group] = sum
		}
	}
	return s.nullIfEmpty(a, out), nil
}

// floatSum carries each addition's rounding error along (Neumaier's method),
// which leaves the order of the rows next to no say in the result.
type floatSum struct {
	counter
	average, total bool
	sums, errors   []float64
	// infinite is set once a value was itself infinite, and a sum may be so without overflow.
	infinite bool
}

func newTotal(budget *vec.Budget) Accumulator {
	return &floatSum{counter: counter{budget: budget}, total: true}
}

func newFloatSum(average bool) func(*vec.Budget) Accumulator {
	return func(budget *vec.Budget) Accumulator {
		return &floatSum{counter: counter{budget: budget}, average: average}
	}
}

func (s *floatSum) Resize(n int) {
	s.counter.Resize(n)
	s.sums, s.errors = vec.Extend(s.budget, s.sums, n, 0), vec.Extend(s.budget, s.errors, n, 0)
}

func (s *floatSum) add(group int32, value float64, count int64) {
	large, small := s.sums[group], value
	if math.Abs(large) < math.Abs(small) {
		large, small = small, large
	}
	sum := large + small
	s.sums[group] = sum
	s.errors[group] += large - sum + small
	s.counts[group] += count
}

func (s *floatSum) Add(groups []int32, args []*vec.Vector) {
	for i, value := range args[0].Floats[:len(groups)] {
		s.add(groups[i], value, 1)
		s.infinite = s.infinite || math.IsInf(value, 0)
	}
}

func (s *floatSum) Merge(other Accumulator, from, to []int32) {
	o := other.(*floatSum)
	s.infinite = s.infinite || o.infinite
	for i, group := range from {
		s.add(to[i], o.sums[group], o.counts[group])
		s.errors[to[i]] += o.errors[group]
	}
}

func (s *floatSum) Result(a *vec.Arena) (*vec.Vector, error) {
	out := vec.New(a, vec.Float, len(s.counts))
	for group, sum := range s.sums {
		if math.Abs(sum) <= math.MaxFloat64 {
			sum += s.errors[group]
		} else if !s.infinite {
			return nil, errDoubleOverflow
		}
		if s.average {
			sum /= float64(max(s.counts[group], 1))
		}
		if math.IsNaN(sum) {
			out.SetNull(a, group)
		}
		out.Floats[group] = sum
	}
	if s.total {
		return out, nil
	}
	return s.nullIfEmpty(a, out), nil
}
