package exec

import (
	"fmt"
	"slices"

	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// build returns the flow of a node's rows, having run whatever must finish first.
func (q *query) build(n plan.Node) (flow, error) {
	return q.profile.measure(n, func() (flow, error) {
		switch n := n.(type) {
		case *plan.Scan:
			return q.scan(n)
		case *plan.Values:
			return q.values(n)
		case *plan.Reuse:
			stored, err := q.sharedRows(n.Shared)
			return stored.flow(nil), err
		case *plan.Filter:
			return q.filter(n)
		case *plan.Project:
			return q.project(n.Input, itemExprs(n.Items))
		case *plan.Expand:
			return q.expand(n)
		case *plan.Aggregate:
			return q.aggregate(n)
		case *plan.Join:
			return q.join(n)
		case *plan.Sort:
			return q.sort(n)
		case *plan.Limit:
			return q.limit(n)
		case *plan.Window:
			return q.window(n)
		case *plan.Union:
			return q.union(n)
		case *plan.Recursion:
			return q.recursion(n), nil
		default:
			return nil, fmt.Errorf("%w: no operator for %T", vec.ErrInternal, n)
		}
	})
}

func (q *query) buildRelation(r plan.Relation) (flow, error) {
	return q.project(r.Node, refs(r.Columns))
}

func (q *query) union(n *plan.Union) (all flow, err error) {
	for _, branch := range n.Branches {
		f, err := q.buildRelation(branch)
		if err != nil {
			return nil, err
		}
		all = append(all, f...)
	}
	return all, nil
}

func (q *query) filter(n *plan.Filter) (flow, error) {
	conditions, err := q.compileAll(n.Conditions, n.Input.Columns())
	if err != nil {
		return nil, err
	}
	input, err := q.build(n.Input)
	return input.then(func(w *worker, next push) push {
		return func(b *vec.Batch) error {
			b, _, err := keepWhere(w.arena, b, conditions)
			if err != nil || b.Len == 0 {
				return err
			}
			return next(b)
		}
	}), err
}

// keepWhere returns the rows of b that meet all the conditions, and their
// numbers in b (nil if that is all of them). Each condition sees only the rows
// that the ones before it have left.
func keepWhere(a *vec.Arena, b *vec.Batch, conditions []evaluator) (*vec.Batch, []int32, error) {
	var kept []int32
	for _, condition := range conditions {
		truth, err := condition(a, b)
		if err != nil {
			return nil, nil, err
		}
		rows := truth.True(a)
		if len(rows) == b.Len {
			continue
		}
		if b = b.Select(a, rows); kept != nil {
			rows = vec.Gather(a, kept, rows)
		}
		if kept = rows; b.Len == 0 {
			break
		}
	}
	return b, kept, nil
}

// project returns a flow with a column for each expression. Columns that are only passed on stay unread.
func (q *query) project(n plan.Node, exprs []*plan.Expr) (flow, error) {
	layout := n.Columns()
	var computed exprList
	picks := make([]int, len(exprs))
	for i, e := range exprs {
		// Finding repeats among thousands of expressions takes a while.
		q.heap.Poll()
		if e.Kind == plan.KindColumn {
			picks[i] = slices.Index(layout, e.Column)
		} else {
			picks[i] = len(layout) + computed.add(e)
		}
	}
	evaluators, err := q.compileAll(computed, layout)
	if err != nil {
		return nil, err
	}
	input, err := q.build(n)
	return input.then(func(w *worker, next push) push {
		return func(b *vec.Batch) error {
			if len(evaluators) > 0 {
				vectors, err := evaluateAll(w.arena, b, evaluators)
				if err != nil {
					return err
				}
				b = b.Beside(vec.NewBatch(b.Len, vectors...))
			}
			return next(b.Pick(picks))
		}
	}), err
}

// exprList is expressions to compute, each only once.
type exprList []*plan.Expr

// add returns the position of e, adding it if it is new.
func (l *exprList) add(e *plan.Expr) int {
	// Computing one twice is harmless, and cheaper than a quadratic search.
	const searched = 1000
	at := slices.IndexFunc((*l)[:min(len(*l), searched)], e.Equal)
	if at < 0 {
		at, *l = len(*l), append(*l, e)
	}
	return at
}

func (l *exprList) addAll(exprs []*plan.Expr) []int { return collect(exprs, l.add) }

func collect[T, R any](list []T, f func(T) R) []R {
	out := make([]R, len(list))
	for i, element := range list {
		out[i] = f(element)
	}
	return out
}

func pick[T any](list []T, positions []int) []T {
	return collect(positions, func(at int) T { return list[at] })
}

func refs(columns []*plan.Column) []*plan.Expr { return collect(columns, plan.Ref) }

func itemExprs(items []plan.Item) []*plan.Expr {
	return collect(items, func(item plan.Item) *plan.Expr { return item.Expr })
}

func typesOf(exprs []*plan.Expr) []vec.Type {
	return collect(exprs, func(e *plan.Expr) vec.Type { return e.Type })
}
