package exec

import (
	"fmt"

	"mqdb/exec/internal/keyset"
	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

const maxRounds = 100_000

// recursion passes each round's rows on before it computes the next, so a LIMIT can end an endless one.
func (q *query) recursion(n *plan.Recursion) flow {
	return flowFrom(source{morsels: 1, read: func(w *worker, _ int, emit push) error {
		stale := plan.Readers(n.Step.Node, n.Work)
		seen := keyset.New(q.Budget, typesOf(refs(n.Out))...)
		for _, join := range n.SteadyJoins() {
			if _, known := q.steady[join]; !known {
				q.steady[join] = nil
			}
		}
		next := n.Anchor
		for range maxRounds + 1 {
			before := q.Budget.Used() - q.kept
			round, err := q.storeRelation(next)
			if err != nil {
				return err
			}
			spent := q.Budget.Used() - q.kept - before
			if n.Distinct {
				round = q.unseen(w, seen, round)
			}
			if round.count == 0 {
				return nil
			}
			w.clock.restart(q.profile)
			if err := round.emitAll(w, emit); err != nil {
				return err
			}
			for _, shared := range stale {
				delete(q.shared, shared)
			}
			q.shared[n.Work], next = round, n.Step
			// What a round allocated is garbage once the next has read it.
			q.Budget.Charge(-spent)
		}
		return fmt.Errorf("the recursive query %s is still giving rows after the limit of 100,000 rounds", n.Work.Name)
	}})
}

func (q *query) unseen(w *worker, seen *keyset.Set, round rows) rows {
	defer w.arena.Release(w.arena.Mark())
	fresh := seen.AddNew(w.arena, round.columns...)
	return retain(q.heap, w, len(fresh), vec.TakeAll(w.arena, round.columns, fresh)).rows
}
