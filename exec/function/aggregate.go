package function

import (
	"mqdb/internal/vec"
)

// Accumulator holds the state of an aggregate for many groups, numbered from 0.
type Accumulator interface {
	// Resize makes room for n groups.
	Resize(n int)
	// Add folds row i of the arguments into groups[i].
	Add(groups []int32, args []*vec.Vector)
	// Merge folds the group from[i] of other, which is of the same kind, into the group to[i].
	// It goes in order, and other may be the accumulator itself.
	Merge(other Accumulator, from, to []int32)
	// Result returns a row for each group.
	Result(a *vec.Arena) (*vec.Vector, error)
}

// Reducer computes an aggregate over ranges of rows: result i is for the rows
// from starts[i] up to ends[i]. Ranges may be empty, and may overlap.
type Reducer func(a *vec.Arena, starts, ends []int32, args []*vec.Vector) (*vec.Vector, error)

func aggregateFunctions() []Function {
	return []Function{
		{
			Name: "count", Usage: "count(*), count(value)", Help: "The number of rows, or of values that are not NULL.",
			generic: func(args []Argument) (Overload, error) {
				count := Overload{Result: vec.Int, CountsOnly: true, Accumulate: newCounter}
				if len(args) > 0 {
					count.Params = types(args[0].Type)
				}
				return count, nil
			},
		},
		{
			Name: "count_if", Usage: "count_if(condition)", Help: "The number of rows where the condition is true.",
			overloads: []Overload{{Params: types(vec.Bool), Result: vec.Int, Accumulate: newTrueCounter}},
		},
		{
			Name: "sum", Usage: "sum(number)", Help: "The total, or NULL if there are no values. That of JSON is a JSON number, an integer if all are.",
			overloads: []Overload{
				{Params: types(vec.Int), Result: vec.Int, Accumulate: newIntSum(false)},
				{Params: types(vec.Float), Result: vec.Float, Accumulate: newFloatSum(false)},
			},
			generic: either(sumOfDecimals(false), sumOfJSON),
		},
		{
			Name: "total", Usage: "total(number)", Help: "The total as a double, which is 0.0 if there are no values.",
			overloads: []Overload{{Params: types(vec.Float), Result: vec.Float, Accumulate: newTotal}},
		},
		{
			Name: "avg", Aliases: []string{"mean"}, Usage: "avg(number)", Help: "The mean, as a double.",
			overloads: []Overload{
				{Params: types(vec.Int), Result: vec.Float, Accumulate: newIntSum(true)},
				{Params: types(vec.Float), Result: vec.Float, Accumulate: newFloatSum(true)},
			},
			generic: sumOfDecimals(true),
		},
		{Name: "min", Usage: "min(value)", Help: "The least value.", generic: extreme(false)},
		{Name: "max", Usage: "max(value)", Help: "The greatest value.", generic: extreme(true)},
		{
			Name: "bool_and", Aliases: []string{"every"}, Usage: "bool_and(condition)", Help: "Whether the condition is true wherever it is not NULL.",
			overloads: []Overload{extremeOf(vec.Bool, false)},
		},
		{Name: "bool_or", Usage: "bool_or(condition)", Help: "Whether the condition is true in any row.", overloads: []Overload{extremeOf(vec.Bool, true)}},
		{
			Name: "group_concat", Aliases: []string{"string_agg"}, Usage: "group_concat(text [, separator])",
			Help: "The values joined by the separator (a comma by default), in document order or by ORDER BY.",
			overloads: []Overload{
				{Params: types(vec.Text), Result: vec.Text, Reduce: groupConcat},
				{Params: types(vec.Text, vec.Text), Result: vec.Text, Reduce: groupConcat},
			},
		},
	}
}

// counter counts each group's rows. The other accumulators embed one to tell which groups are empty.
type counter struct {
	budget *vec.Budget
	counts []int64
}

func newCounter(budget *vec.Budget) Accumulator { return &counter{budget: budget} }

func (c *counter) Resize(n int) { c.counts = vec.Extend(c.budget, c.counts, n, 0) }

func (c *counter) Add(groups []int32, _ []*vec.Vector) {
	counts := c.counts
	if len(counts) == 1 {
		counts[0] += int64(len(groups))
		return
	}
	for _, group := range groups {
		counts[group]++
	}
}

func (c *counter) Merge(other Accumulator, from, to []int32) {
	counts := other.(*counter).counts
	for i, group := range to {
		c.counts[group] += counts[from[i]]
	}
}

func (c *counter) Result(*vec.Arena) (*vec.Vector, error) {
	return &vec.Vector{Type: vec.Int, Len: len(c.counts), Ints: c.counts}, nil
}

// nullIfEmpty makes out NULL for the groups that have no rows.
func (c *counter) nullIfEmpty(a *vec.Arena, out *vec.Vector) *vec.Vector {
	for group, count := range c.counts {
		if count == 0 {
			out.SetNull(a, group)
		}
	}
	return out
}

// trueCounter counts only the rows that are true.
type trueCounter struct{ counter }

func newTrueCounter(budget *vec.Budget) Accumulator { return &trueCounter{counter{budget: budget}} }

func (c *trueCounter) Add(groups []int32, args []*vec.Vector) {
	for i, value := range args[0].Ints[:len(groups)] {
		c.counts[groups[i]] += value
	}
}

func (c *trueCounter) Merge(other Accumulator, from, to []int32) {
	c.counter.Merge(&other.(*trueCounter).counter, from, to)
}

func groupConcat(a *vec.Arena, starts, ends []int32, args []*vec.Vector) (*vec.Vector, error) {
	out := vec.NewText(a, vec.Text, len(starts))
	for i, start := range starts {
		if start >= ends[i] {
			out.AddNull()
			continue
		}
		a.Poll()
		out.Reserve(joinedSize(args, start, ends[i]))
		out.Data = append(out.Data, args[0].Text(int(start))...)
		for row := int(start) + 1; row < int(ends[i]); row++ {
			if len(args) == 1 {
				out.Data = append(out.Data, ',')
			} else if !args[1].IsNull(row) {
				out.Data = append(out.Data, args[1].Text(row)...)
			}
			out.Data = append(out.Data, args[0].Text(row)...)
		}
		out.End()
	}
	return out.Finish(), nil
}

// joinedSize is the length of some rows' texts, with room for punctuation. A
// dictionary can make it far larger than the vectors are.
func joinedSize(args []*vec.Vector, start, end int32) (size int) {
	for _, arg := range args {
		for row := int(start); arg.Type.IsText() && row < int(end); row++ {
			size += len(arg.Text(row)) + 1
		}
	}
	return size
}
