package exec

import (
	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// expand puts beside each row the rows that a table function makes of it.
func (q *query) expand(n *plan.Expand) (flow, error) {
	args, err := q.compileAll(n.Args, n.Input.Columns())
	if err != nil {
		return nil, err
	}
	input, err := q.build(n.Input)
	return input.then(func(w *worker, next push) push {
		return func(b *vec.Batch) error {
			values, err := evaluateAll(w.arena, b, args)
			if err != nil {
				return err
			}
			return n.Overload.Expand(w.arena, b.Len, values, func(rows []int32, outputs []*vec.Vector) error {
				if err := q.interrupted(); err != nil {
					return err
				}
				return next(b.Select(w.arena, rows).Beside(vec.NewBatch(len(rows), outputs...)))
			})
		}
	}), err
}
