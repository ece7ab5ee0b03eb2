package function

import (
	"bytes"
	"errors"
	"math"

	"mqdb/internal/vec"
)

// extreme resolves min, or max if greatest is set.
func extreme(greatest bool) func([]Argument) (Overload, error) {
	return func(args []Argument) (Overload, error) {
		if len(args) != 1 {
			return Overload{}, errors.New("min and max take one argument; least and greatest compare several")
		}
		return extremeOf(args[0].Type, greatest), nil
	}
}

func extremeOf(t vec.Type, greatest bool) Overload {
	return Overload{Params: types(t), Result: t, Accumulate: func(budget *vec.Budget) Accumulator {
		base := counter{budget: budget}
		switch {
		case t.IsText():
			return &textExtreme{counter: base, t: t, greatest: greatest}
		case t == vec.Float:
			return newNumberExtreme(base, t, greatest, math.Inf(-1), math.Inf(1))
		default:
			return newNumberExtreme[int64](base, t, greatest, math.MinInt64, math.MaxInt64)
		}
	}}
}

type numberExtreme[T number] struct {
	counter
	t        vec.Type
	greatest bool
	initial  T
	best     []T
}

func newNumberExtreme[T number](base counter, t vec.Type, greatest bool, lowest, highest T) Accumulator {
	e := &numberExtreme[T]{counter: base, t: t, greatest: greatest, initial: highest}
	if greatest {
		e.initial = lowest
	}
	return e
}

func (e *numberExtreme[T]) Resize(n int) {
	e.counter.Resize(n)
	e.best = vec.Extend(e.budget, e.best, n, e.initial)
}

func (e *numberExtreme[T]) add(group int32, value T, count int64) {
	if e.greatest && value > e.best[group] || !e.greatest && value < e.best[group] {
		e.best[group] = value
	}
	e.counts[group] += count
}

func (e *numberExtreme[T]) Add(groups []int32, args []*vec.Vector) {
	for i, value := range values[T](args[0])[:len(groups)] {
		e.add(groups[i], value, 1)
	}
}

func (e *numberExtreme[T]) Merge(other Accumulator, from, to []int32) {
	o := other.(*numberExtreme[T])
	for i, group := range from {
		e.add(to[i], o.best[group], o.counts[group])
	}
}

func (e *numberExtreme[T]) Result(a *vec.Arena) (*vec.Vector, error) {
	out := vec.New(a, e.t, len(e.best))
	copy(values[T](out), e.best)
	return e.nullIfEmpty(a, out), nil
}

// textExtreme serves the types that are held as bytes.
type textExtreme struct {
	counter
	t        vec.Type
	greatest bool
	best     [][]byte
	keys     [2][]byte
}

func (e *textExtreme) Resize(n int) {
	const sliceHeader = 24
	e.counter.Resize(n)
	if more := n - len(e.best); more > 0 {
		e.budget.Charge(int64(more) * sliceHeader)
		e.best = append(e.best, make([][]byte, more)...)
	}
}

func (e *textExtreme) add(group int32, value string) {
	if best := e.best[group]; e.counts[group] == 0 || e.beats(value, vec.Borrow(best)) {
		e.best[group] = append(vec.Grow(e.budget, best[:0], len(value)), value...)
	}
	e.counts[group]++
}

func (e *textExtreme) beats(value, best string) bool {
	if e.greatest {
		value, best = best, value
	}
	if e.t != vec.JSON {
		return value < best
	}
	e.keys[0], e.keys[1] = appendJSONKey(e.keys[0][:0], value), appendJSONKey(e.keys[1][:0], best)
	return bytes.Compare(e.keys[0], e.keys[1]) < 0
}

func (e *textExtreme) Add(groups []int32, args []*vec.Vector) {
	for i, group := range groups {
		e.add(group, args[0].Text(i))
	}
}

func (e *textExtreme) Merge(other Accumulator, from, to []int32) {
	o := other.(*textExtreme)
	for i, group := range from {
		if o.counts[group] > 0 {
			e.add(to[i], vec.Borrow(o.best[group]))
		}
	}
}

func (e *textExtreme) Result(a *vec.Arena) (*vec.Vector, error) {
	out := vec.NewText(a, e.t, len(e.best))
	for _, best := range e.best {
		out.Add(vec.Borrow(best))
	}
	return e.nullIfEmpty(a, out.Finish()), nil
}
