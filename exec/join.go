package exec

import (
	"math"
	"slices"
	"sync/atomic"

	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// matcher finds, for the rows of a batch from the left, the stored right rows that they may match.
type matcher func(a *vec.Arena, p *probe) error

// joiner is the stored right side of a join, and what its workers share.
type joiner struct {
	*query
	kind     plan.JoinKind
	match    matcher
	residual []evaluator
	// right has count rows, and then one of NULLs if left rows can be padded.
	right *vec.Batch
	count int32
	// enough is how many matches of one left row can matter.
	enough int32
	// inOrder says that the matcher goes through the left rows in order.
	inOrder bool
	// paired marks the right rows that were matched, if the others are wanted.
	paired []atomic.Bool
}

func (q *query) join(n *plan.Join) (flow, error) {
	j, err := q.joinerFor(n)
	if err != nil {
		return nil, err
	}
	if j.count == 0 && (n.Kind == plan.Inner || n.Kind == plan.Right || n.Kind == plan.Semi) {
		return nil, nil
	}
	left, err := q.build(n.Left)
	if err != nil {
		return nil, err
	}
	joined := left.then(func(w *worker, next push) push {
		return func(b *vec.Batch) error { return j.newProbe(w.arena, b, next).run() }
	})
	if j.paired != nil {
		joined = append(joined, j.unpairedRight(n.Left.Columns()))
	}
	return joined, nil
}

// joinerFor stores the right side, unless an earlier round of a recursion has left it.
func (q *query) joinerFor(n *plan.Join) (*joiner, error) {
	j, steady := q.steady[n]
	if j != nil {
		return j, nil
	}
	before := q.Budget.Used()
	j, err := q.storeRightSide(n)
	if steady && err == nil {
		q.steady[n], q.kept = j, q.kept+q.Budget.Used()-before
	}
	return j, err
}

func (q *query) storeRightSide(n *plan.Join) (*joiner, error) {
	columns := n.Right.Columns()
	exprs := exprList(refs(columns))
	leftKeys, rightKeys := matchingExprs(n)
	positions := exprs.addAll(rightKeys)
	stored, err := q.store(n.Right, exprs)
	if err != nil {
		return nil, err
	}
	j := &joiner{query: q, kind: n.Kind, count: int32(stored.count), enough: math.MaxInt32, inOrder: true}
	if j.residual, err = q.compileAll(n.On, slices.Concat(n.Left.Columns(), columns)); err != nil {
		return nil, err
	}
	probeKeys, err := q.compileAll(leftKeys, n.Left.Columns())
	if err != nil {
		return nil, err
	}
	switch keys := pick(stored.columns, positions); {
	case n.Interval != nil:
		j.inOrder = !n.Interval.LeftInside
		j.match, err = q.intervalMatcher(n.Interval, probeKeys, keys[0], keys[1])
	case n.AnyKey:
		j.match = q.anyKeyMatcher(n.Keys, probeKeys, keys)
	case len(n.Keys) > 0:
		j.match = q.hashMatcher(n.Keys, probeKeys, keys)
	default:
		j.match = q.allPairsMatcher(stored.count)
	}
	stored.columns = stored.columns[:len(columns)]
	j.prepare(stored)
	return j, err
}

// matchingExprs returns what the matcher needs of each side.
func matchingExprs(n *plan.Join) (left, right []*plan.Expr) {
	if n.Interval != nil {
		return n.Interval.Left[:], n.Interval.Right[:]
	}
	for _, key := range n.Keys {
		left, right = append(left, key.Left), append(right, key.Right)
	}
	return left, right
}

// prepare sets up what the kind of join needs besides the matcher.
func (j *joiner) prepare(stored rows) {
	if j.kind == plan.Left || j.kind == plan.Full || j.kind == plan.Single {
		stored.columns = collect(stored.columns, func(v *vec.Vector) *vec.Vector { return v.WithNullRow(j.heap) })
	}
	j.right = stored.batch()
	if j.kind == plan.Right || j.kind == plan.Full {
		j.Budget.Charge(4 * int64(j.count))
		j.paired = make([]atomic.Bool, j.count)
	}
	switch {
	case j.kind == plan.Single:
		// The second match is needed for the warning.
		j.enough = 2
	case !j.kind.PairsRows():
		j.enough = 1
	}
}

// unpairedRight gives the right rows that nothing matched, once the left side has ended.
func (j *joiner) unpairedRight(left []*plan.Column) pipeline {
	count := int(j.count)
	return pipeline{source: source{
		morsels: (count + vec.BatchSize - 1) / vec.BatchSize,
		read: func(w *worker, morsel int, emit push) error {
			start := morsel * vec.BatchSize
			rows := slices.DeleteFunc(vec.Sequence(w.arena, start, min(vec.BatchSize, count-start)),
				func(row int32) bool { return j.paired[row].Load() })
			if len(rows) == 0 {
				return nil
			}
			nulls := collect(left, func(c *plan.Column) *vec.Vector { return vec.Repeat(w.arena, vec.NullValue(c.Type), len(rows)) })
			return emit(vec.NewBatch(len(rows), nulls...).Beside(j.right.Select(w.arena, rows)))
		},
	}}
}
