package exec

import (
	"cmp"
	"slices"

	"mqdb/exec/internal/keyset"
	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// aggregation is the compiled form of an aggregate, which its workers share.
type aggregation struct {
	*query
	node *plan.Aggregate
	// common is the keys, then the arguments of the calls that see every row.
	common []evaluator
	calls  []compiledCall
}

// compiledCall has either positions in the common vectors, or a filter and evaluators of its own.
type compiledCall struct {
	*plan.AggregateCall
	positions    []int
	filter, args []evaluator
}

// aggregate lets each worker build groups of its own, and merges them at the end.
func (q *query) aggregate(n *plan.Aggregate) (flow, error) {
	agg, err := q.compileAggregate(n)
	if err != nil {
		return nil, err
	}
	input, err := q.build(n.Input)
	if err != nil {
		return nil, err
	}
	var partials []*groups
	err = q.run(input, func(w *worker) push {
		partial := agg.newGroups()
		partials = append(partials, partial)
		return func(b *vec.Batch) error { return partial.add(w, b) }
	})
	if err != nil {
		return nil, err
	}
	if len(partials) == 0 {
		partials = append(partials, agg.newGroups())
	}
	order := merge(partials)
	result, err := partials[0].result()
	return result.flow(order), err
}

func (q *query) compileAggregate(n *plan.Aggregate) (agg *aggregation, err error) {
	agg = &aggregation{query: q, node: n}
	layout, common := n.Input.Columns(), exprList(itemExprs(n.Keys))
	for _, call := range n.Calls {
		compiled, inputs := compiledCall{AggregateCall: call}, slices.Concat(call.Args, keyExprs(call.Order))
		if call.Filter == nil {
			compiled.positions = common.addAll(inputs)
		} else {
			if compiled.filter, err = q.compileAll(call.Filter.Conjuncts(), layout); err != nil {
				return nil, err
			}
			if compiled.args, err = q.compileAll(inputs, layout); err != nil {
				return nil, err
			}
		}
		agg.calls = append(agg.calls, compiled)
	}
	agg.common, err = q.compileAll(common, layout)
	return agg, err
}

// groups is one worker's share of an aggregate.
type groups struct {
	*aggregation
	keys     *keyset.Set // nil if there are none
	states   []callState
	arrivals []arrival
}

// arrival is the groups, from start up to end, that a worker first met in a morsel.
type arrival struct{ morsel, start, end int }

func (agg *aggregation) newGroups() *groups {
	g := &groups{aggregation: agg}
	if len(agg.node.Keys) > 0 {
		g.keys = keyset.New(agg.Budget, typesOf(itemExprs(agg.node.Keys))...)
	}
	g.states = collect(agg.node.Calls, agg.newCallState)
	return g
}

func (g *groups) count() int {
	if g.keys == nil {
		return 1
	}
	return g.keys.Len()
}

func (g *groups) add(w *worker, b *vec.Batch) error {
	common, err := evaluateAll(w.arena, b, g.common)
	if err != nil {
		return err
	}
	var ids []int32
	if before := g.count(); g.keys == nil {
		ids = vec.Zeroed[int32](w.arena, b.Len)
	} else if ids = g.keys.Add(w.arena, common[:len(g.node.Keys)]...); g.count() > before {
		g.arrivals = append(g.arrivals, arrival{morsel: w.morsel, start: before, end: g.count()})
	}
	for i, call := range g.calls {
		ids, args, err := call.inputs(w.arena, b, ids, common)
		if err != nil {
			return err
		}
		if len(ids) > 0 {
			g.states[i].add(w, g.count(), ids, args)
		}
	}
	return nil
}

// inputs returns the groups and arguments of the rows that the call takes.
func (c *compiledCall) inputs(a *vec.Arena, b *vec.Batch, ids []int32, common []*vec.Vector) ([]int32, []*vec.Vector, error) {
	args := pick(common, c.positions)
	if c.Filter != nil {
		b, kept, err := keepWhere(a, b, c.filter)
		if err != nil || b.Len == 0 {
			return nil, nil, err
		}
		if kept != nil {
			ids = vec.Gather(a, ids, kept)
		}
		if args, err = evaluateAll(a, b, c.args); err != nil {
			return nil, nil, err
		}
	}
	if len(c.Args) > 0 && args[0].Valid != nil && !c.Overload.KeepsNulls {
		rows := args[0].NotNull(a)
		ids, args = vec.Gather(a, ids, rows), vec.TakeAll(a, args, rows)
	}
	return ids, args, nil
}

// merge moves all groups into the first partial. It returns their order of
// first appearance in the input, so that the thread count does not show.
func merge(partials []*groups) (order []int32) {
	if len(partials) == 1 {
		return nil
	}
	type arrived struct {
		morsel int
		ids    []int32
	}
	var arrivals []arrived
	all := partials[0]
	for _, partial := range partials {
		ids := []int32{0}
		switch {
		case partial == all:
			ids = vec.Sequence(all.heap, 0, all.count())
		case all.keys != nil:
			ids = all.keys.Merge(all.heap, partial.keys)
		}
		for i := 0; partial != all && i < len(all.states); i++ {
			all.states[i].merge(partial.states[i], all.count(), ids)
		}
		for _, a := range partial.arrivals {
			arrivals = append(arrivals, arrived{morsel: a.morsel, ids: ids[a.start:a.end]})
		}
	}
	if all.keys == nil {
		return nil
	}
	slices.SortStableFunc(arrivals, func(x, y arrived) int { return cmp.Compare(x.morsel, y.morsel) })
	order, listed := vec.Alloc[int32](all.heap, all.count())[:0], vec.Zeroed[bool](all.heap, all.count())
	for _, a := range arrivals {
		for _, id := range a.ids {
			if !listed[id] {
				order, listed[id] = append(order, id), true
			}
		}
	}
	return order
}

func (g *groups) result() (rows, error) {
	result := rows{count: g.count()}
	if g.keys != nil {
		result.columns = g.keys.Keys(g.heap)
	}
	for _, state := range g.states {
		v, err := state.result(result.count)
		if err != nil {
			return rows{}, err
		}
		result.columns = append(result.columns, v)
	}
	return result, nil
}
