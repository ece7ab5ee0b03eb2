package function

import (
	"errors"

	"mqdb/internal/vec"
)

// Ranges gives each row a range of rows, from Starts[i] up to Ends[i].
type Ranges struct{ Starts, Ends []int32 }

// Window describes rows that are sorted by partition and order.
type Window struct {
	Partition Ranges
	// Peers are the rows of a partition that tie in its order.
	Peers Ranges
	Frame func() Ranges
}

// WindowKernel computes a window function for all the rows.
type WindowKernel func(a *vec.Arena, w *Window, args []*vec.Vector) (*vec.Vector, error)

func windowFunctions() []Function {
	return []Function{
		{
			Name: "row_number", Usage: "row_number()", Help: "The row's number in its partition, from 1.",
			overloads: ranking(vec.Int, func(w *Window, i int32, _ int64) int64 { return int64(i-w.Partition.Starts[i]) + 1 }),
		},
		{
			Name: "rank", Usage: "rank()", Help: "The number of the first row that ties with this one.",
			overloads: ranking(vec.Int, func(w *Window, i int32, _ int64) int64 { return int64(w.Peers.Starts[i]-w.Partition.Starts[i]) + 1 }),
		},
		{
			Name: "dense_rank", Usage: "dense_rank()", Help: "Like rank, but with no gaps after ties.",
			overloads: ranking(vec.Int, func(w *Window, i int32, previous int64) int64 {
				return previous*vec.Bit(i != w.Partition.Starts[i]) + vec.Bit(i == w.Peers.Starts[i])
			}),
		},
		{
			Name: "percent_rank", Usage: "percent_rank()", Help: "The share of the other rows that come before this one.",
			overloads: ranking(vec.Float, func(w *Window, i int32, _ float64) float64 {
				return float64(w.Peers.Starts[i]-w.Partition.Starts[i]) / float64(max(w.size(i)-1, 1))
			}),
		},
		{
			Name: "cume_dist", Usage: "cume_dist()", Help: "The share of the rows that come before this one or tie with it.",
			overloads: ranking(vec.Float, func(w *Window, i int32, _ float64) float64 {
				return float64(w.Peers.Ends[i]-w.Partition.Starts[i]) / float64(w.size(i))
			}),
		},
		{
			Name: "ntile", Usage: "ntile(n)", Help: "Which of n nearly equal buckets the row is in, from 1.",
			overloads: []Overload{{Params: types(vec.Int), Result: vec.Int, Window: ntile}},
		},
		{Name: "lag", Usage: "lag(value [, n [, default]])", Help: "The value n rows earlier (1 by default).", Exact: true, generic: shifted(-1)},
		{Name: "lead", Usage: "lead(value [, n [, default]])", Help: "The value n rows later (1 by default).", Exact: true, generic: shifted(1)},
		{
			Name: "first_value", Usage: "first_value(value)", Help: "The value in the first row of the frame.",
			generic: fromFrame(func(start, _ int64, _ []*vec.Vector, _ int) int64 { return start }),
		},
		{
			Name: "last_value", Usage: "last_value(value)", Help: "The value in the last row of the frame.",
			generic: fromFrame(func(_, end int64, _ []*vec.Vector, _ int) int64 { return end - 1 }),
		},
		{
			Name: "nth_value", Usage: "nth_value(value, n)", Help: "The value in row n of the frame, from 1.",
			generic: fromFrame(func(start, _ int64, args []*vec.Vector, i int) int64 {
				return start + args[1].Ints[i]*vec.Bit(!args[1].IsNull(i)) - 1
			}, vec.Int),
		},
	}
}

func (w *Window) size(i int32) int64 { return int64(w.Partition.Ends[i] - w.Partition.Starts[i]) }

// ranking makes a function of a row's position, and of the previous row's result.
func ranking[T number](result vec.Type, rank func(w *Window, i int32, previous T) T) []Overload {
	return []Overload{{Result: result, Window: func(a *vec.Arena, w *Window, _ []*vec.Vector) (*vec.Vector, error) {
		out := vec.New(a, result, len(w.Peers.Starts))
		var previous T
		ranks := values[T](out)
		for i := range ranks {
			previous = rank(w, int32(i), previous)
			ranks[i] = previous
		}
		return out, nil
	}}}
}

func ntile(a *vec.Arena, w *Window, args []*vec.Vector) (*vec.Vector, error) {
	return rowKernel(vec.Int, func(args []*vec.Vector, i int) (int64, error) {
		buckets := args[0].Ints[i]
		if buckets < 1 {
			return 0, errors.New("ntile needs at least one bucket")
		}
		// The first buckets take one row more.
		row, size, larger := int64(i)-int64(w.Partition.Starts[i]), w.size(int32(i))/buckets, w.size(int32(i))%buckets
		if row < larger*(size+1) {
			return row/(size+1) + 1, nil
		}
		return (row-larger)/size + 1, nil
	})(a, args[0].Len, args)
}

func shifted(direction int64) func([]Argument) (Overload, error) {
	var kernel WindowKernel = func(a *vec.Arena, w *Window, args []*vec.Vector) (*vec.Vector, error) {
		n := args[0].Len
		// After the values come the defaults, if there are any, and then one NULL.
		source := args[0]
		if len(args) == 3 {
			source = vec.Concat(a, source.Type, source, args[2])
		}
		rows := vec.Alloc[int32](a, n)
		for i := range rows {
			step := direction
			if len(args) > 1 {
				step *= min(max(args[1].Ints[i], -int64(n)), int64(n))
			}
			switch row := int64(i) + step; {
			case len(args) > 1 && args[1].IsNull(i):
				rows[i] = int32(source.Len)
			case int64(w.Partition.Starts[i]) <= row && row < int64(w.Partition.Ends[i]):
				rows[i] = int32(row)
			default:
				rows[i] = int32(min(n+i, source.Len))
			}
		}
		return source.WithNullRow(a).Take(a, rows), nil
	}
	return func(args []Argument) (Overload, error) {
		t := vec.Null
		for i := 0; i < len(args); i += 2 {
			t = CommonType(t, args[i].Type)
		}
		return Overload{Params: types(t, vec.Int, t)[:min(max(len(args), 1), 3)], Result: t, Window: kernel}, nil
	}
}

// fromFrame makes a function that gives its first argument at one row, or NULL if that is outside the frame.
func fromFrame(choose func(start, end int64, args []*vec.Vector, i int) int64, more ...vec.Type) func([]Argument) (Overload, error) {
	var kernel WindowKernel = func(a *vec.Arena, w *Window, args []*vec.Vector) (*vec.Vector, error) {
		frames, rows := w.Frame(), vec.Alloc[int32](a, args[0].Len)
		for i := range rows {
			start, end := int64(frames.Starts[i]), int64(frames.Ends[i])
			if rows[i] = int32(len(rows)); start < end {
				if row := choose(start, end, args, i); start <= row && row < end {
					rows[i] = int32(row)
				}
			}
		}
		return args[0].WithNullRow(a).Take(a, rows), nil
	}
	return func(args []Argument) (Overload, error) {
		t := firstType(args)
		return Overload{Params: append(types(t), more...), Result: t, Window: kernel}, nil
	}
}

func firstType(args []Argument) vec.Type {
	if len(args) == 0 {
		return vec.Null
	}
	return args[0].Type
}
