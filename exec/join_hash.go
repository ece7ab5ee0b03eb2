package exec

import (
	"slices"

	"mqdb/exec/internal/keyset"
	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// keyedRows is the stored rows of a join, grouped by their keys.
type keyedRows struct {
	set          *keyset.Set
	starts, rows []int32
}

// of returns, in order, the rows that have a key's number.
func (k *keyedRows) of(id int32) []int32 {
	if id == keyset.Missing {
		return nil
	}
	return k.rows[k.starts[id]:k.starts[id+1]]
}

func (q *query) keyRows(keys []plan.JoinKey, rightKeys []*vec.Vector) *keyedRows {
	scratch := vec.NewArena(q.Budget)
	defer scratch.Close()
	set := keyset.New(q.Budget, collect(rightKeys, func(v *vec.Vector) vec.Type { return v.Type })...)
	ids := set.Add(scratch, rightKeys...)
	set.Seal()
	// A NULL that may not match leaves its key in the set, but with no rows.
	for k, v := range rightKeys {
		for row := 0; !keys[k].NullsMatch && v.Valid != nil && row < v.Len; row++ {
			if v.IsNull(row) {
				ids[row] = keyset.Missing
			}
		}
	}
	starts, rows := groupRows(q.heap, ids, set.Len())
	return &keyedRows{set: set, starts: starts, rows: rows}
}

// hashMatcher pairs the rows whose keys are equal.
func (q *query) hashMatcher(keys []plan.JoinKey, leftKeys []evaluator, rightKeys []*vec.Vector) matcher {
	stored := q.keyRows(keys, rightKeys)
	return func(a *vec.Arena, p *probe) error {
		vectors, err := evaluateAll(a, p.left, leftKeys)
		if err != nil {
			return err
		}
		for left, id := range stored.set.Find(a, vectors...) {
			if id == keyset.Missing {
				continue
			}
			if err := p.offerAll(int32(left), stored.of(id)); err != nil {
				return err
			}
		}
		return nil
	}
}

// anyKeyMatcher offers, once each, the pairs that agree on at least one key.
func (q *query) anyKeyMatcher(keys []plan.JoinKey, leftKeys []evaluator, rightKeys []*vec.Vector) matcher {
	stored := make([]*keyedRows, len(keys))
	for k := range keys {
		stored[k] = q.keyRows(keys[k:k+1], rightKeys[k:k+1])
	}
	return func(a *vec.Arena, p *probe) error {
		vectors, err := evaluateAll(a, p.left, leftKeys)
		if err != nil {
			return err
		}
		ids := make([][]int32, len(keys))
		for k, v := range vectors {
			ids[k] = stored[k].set.Find(a, v)
		}
		var rows []int32
		for left := range int32(p.left.Len) {
			rows = rows[:0]
			for k := range stored {
				rows = append(rows, stored[k].of(ids[k][left])...)
			}
			slices.Sort(rows)
			if err := p.offerAll(left, slices.Compact(rows)); err != nil {
				return err
			}
		}
		return nil
	}
}

// groupRows lists rows by their key: those of key k are rows[starts[k]:starts[k+1]], in order.
func groupRows(a *vec.Arena, ids []int32, keys int) (starts, rows []int32) {
	// Counting two places on lets filling the rows leave each key's start in its own place.
	starts, rows = vec.Zeroed[int32](a, keys+2), vec.Alloc[int32](a, len(ids))
	for _, id := range ids {
		if id != keyset.Missing {
			starts[id+2]++
		}
	}
	for k := range keys {
		starts[k+2] += starts[k+1]
	}
	for row, id := range ids {
		if id != keyset.Missing {
			rows[starts[id+1]] = int32(row)
			starts[id+1]++
		}
	}
	return starts, rows
}

// allPairsMatcher serves a join that has neither keys nor an interval.
func (q *query) allPairsMatcher(count int) matcher {
	rows := vec.Sequence(q.heap, 0, count)
	return func(_ *vec.Arena, p *probe) error {
		for left := range int32(p.left.Len) {
			if err := p.offerAll(left, rows); err != nil {
				return err
			}
		}
		return nil
	}
}
