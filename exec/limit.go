package exec

import (
	"errors"

	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// limit runs its input in parallel, passes rows on in order, and stops it once it has enough.
func (q *query) limit(n *plan.Limit) (flow, error) {
	if n.Count == 0 {
		return nil, nil
	}
	input, err := q.build(n.Input)
	return flowFrom(source{morsels: 1, read: func(outer *worker, _ int, emit push) error {
		// Each limit has an error of its own, since another's may pass through it.
		errEnough := errors.New("the limit is reached")
		skip, wanted := n.Offset, n.Count
		err := q.runOrdered(input, func(w *worker) push {
			return func(b *vec.Batch) error {
				if err := w.awaitTurn(); err != nil {
					return err
				}
				start := min(skip, int64(b.Len))
				count := min(wanted, int64(b.Len)-start)
				if skip, wanted = skip-start, wanted-count; count == 0 {
					return nil
				}
				outer.clock.restart(q.profile)
				defer w.clock.restart(q.profile)
				if err := emit(b.Select(w.arena, vec.Sequence(w.arena, int(start), int(count)))); err != nil || wanted > 0 {
					return err
				}
				return errEnough
			}
		})
		if errors.Is(err, errEnough) {
			return nil
		}
		return err
	}}), err
}
