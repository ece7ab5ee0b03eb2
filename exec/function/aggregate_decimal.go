package function

import (
	"slices"

	"mqdb/internal/decimal"
	"mqdb/internal/vec"
)

// decimalSum adds in 256 bits, so that only a total can overflow.
type decimalSum struct {
	counter
	t    vec.Type
	sums []decimal.Int
}

func sumOfDecimals(average bool) rule {
	return ofDecimal(1, func(t vec.Type, _ []Argument) Overload {
		total := vec.DecimalOf(decimal.MaxDigits, t.Scale())
		if average {
			return Overload{Params: types(t), Result: vec.Float, Accumulate: func(budget *vec.Budget) Accumulator {
				return &decimalMean{decimalSum{counter: counter{budget: budget}, t: total}}
			}}
		}
		return Overload{Params: types(t), Result: total, Accumulate: func(budget *vec.Budget) Accumulator {
			return &decimalSum{counter: counter{budget: budget}, t: total}
		}}
	})
}

func (s *decimalSum) Resize(n int) {
	const size = 32
	s.counter.Resize(n)
	if more := n - len(s.sums); more > 0 {
		s.budget.Charge(int64(more) * size)
		s.sums = slices.Grow(s.sums, more)[:n]
	}
}

func (s *decimalSum) Add(groups []int32, args []*vec.Vector) {
	for i, group := range groups {
		s.sums[group] = s.sums[group].Add(args[0].Decimal(i))
		s.counts[group]++
	}
}

func (s *decimalSum) Merge(other Accumulator, from, to []int32) {
	o := other.(*decimalSum)
	for i, group := range to {
		s.sums[group] = s.sums[group].Add(o.sums[from[i]])
		s.counts[group] += o.counts[from[i]]
	}
}

func (s *decimalSum) Result(a *vec.Arena) (*vec.Vector, error) {
	return perDecimalRow(nil, s.t, func(_ []*vec.Vector, group int) (decimal.Int, error) {
		if s.counts[group] == 0 {
			return decimal.Int{}, errNull
		}
		return s.sums[group], nil
	}).Kernel(a, len(s.counts), nil)
}

type decimalMean struct{ decimalSum }

func (m *decimalMean) Merge(other Accumulator, from, to []int32) {
	m.decimalSum.Merge(&other.(*decimalMean).decimalSum, from, to)
}

// Result divides before it turns to doubles, so that the mean of equal values is that value.
func (m *decimalMean) Result(a *vec.Arena) (*vec.Vector, error) {
	const extraDigits = 24
	return rowKernel(vec.Float, func(_ []*vec.Vector, group int) (float64, error) {
		if m.counts[group] == 0 {
			return 0, errNull
		}
		more := extraDigits
		sum, fits := m.sums[group].Raise(more)
		if !fits {
			sum, more = m.sums[group], 0
		}
		return sum.Div(decimal.FromInt64(m.counts[group]), decimal.Nearest).Float(m.t.Scale() + more), nil
	})(a, len(m.counts), nil)
}
