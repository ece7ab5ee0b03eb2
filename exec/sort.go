package exec

import (
	"slices"

	"mqdb/exec/internal/rowsort"
	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

func keyExprs(keys []plan.SortKey) []*plan.Expr {
	return collect(keys, func(key plan.SortKey) *plan.Expr { return key.Expr })
}

// order returns the numbers of count rows in the order of the keys, whose values are the vectors.
func (q *query) order(a *vec.Arena, count int, keys []plan.SortKey, vectors []*vec.Vector) ([]int32, error) {
	sortKeys := make([]rowsort.Key, len(keys))
	for i, key := range keys {
		sortKeys[i] = rowsort.Key{Vector: vectors[i], Descending: key.Descending, NullsLast: key.NullsLast}
	}
	return rowsort.Order(q.ctx, a, count, sortKeys, q.Threads)
}

func (q *query) sort(n *plan.Sort) (flow, error) {
	exprs := exprList(refs(n.Input.Columns()))
	width, keys := len(exprs), exprs.addAll(keyExprs(n.Keys))
	var stored rows
	var err error
	if n.Top > 0 {
		stored, err = q.storeCandidates(n, exprs, keys)
	} else {
		stored, err = q.store(n.Input, exprs)
	}
	if err != nil {
		return nil, err
	}
	scratch := vec.NewArena(q.Budget)
	defer scratch.Close()
	order, err := q.order(scratch, stored.count, n.Keys, pick(stored.columns, keys))
	if err != nil || stored.count == 0 {
		return nil, err
	}
	if n.Top > 0 {
		order = order[:min(int(n.Top), len(order))]
	}
	stored.columns = stored.columns[:width]
	return stored.flow(slices.Clone(order)), nil
}
