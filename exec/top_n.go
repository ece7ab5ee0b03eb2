package exec

import (
	"cmp"
	"slices"

	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// storeCandidates returns, in their input order, rows among which a sort's top ones are sure to be.
func (q *query) storeCandidates(n *plan.Sort, exprs []*plan.Expr, keys []int) (rows, error) {
	input, err := q.project(n.Input, exprs)
	if err != nil {
		return rows{}, err
	}
	var tops []*topRows
	defer func() {
		for _, top := range tops {
			top.arena.Close()
		}
	}()
	err = q.run(input, func(w *worker) push {
		top := &topRows{query: q, worker: w, sort: n, keys: keys, types: typesOf(exprs)}
		top.arena = vec.NewArena(q.Budget)
		tops = append(tops, top)
		return top.add
	})
	if err != nil {
		return rows{}, err
	}
	return concat(q.heap, typesOf(exprs), slices.Concat(collect(tops, func(top *topRows) []part { return top.parts })...))
}

// topRows is one worker's best rows so far. Columns that are not keys are
// fetched only for rows that get among them.
type topRows struct {
	keeper
	query  *query
	worker *worker
	sort   *plan.Sort
	keys   []int
	types  []vec.Type
	count  int
	// bar is the first key of the worst row kept, once there are enough.
	bar *vec.Value
}

func (t *topRows) add(b *vec.Batch) error {
	a, top := t.worker.arena, int(t.sort.Top)
	if t.bar != nil {
		first, err := b.Column(a, t.keys[0])
		if err != nil {
			return err
		}
		if b = b.Select(a, t.overTheBar(a, first)); b.Len == 0 {
			return nil
		}
	}
	if b.Len > top {
		keys, err := b.Pick(t.keys).Columns(a)
		if err != nil {
			return err
		}
		best, err := t.best(b.Len, keys)
		if err != nil {
			return err
		}
		b = b.Select(a, best)
	}
	columns, err := b.Columns(a)
	if err != nil {
		return err
	}
	t.parts, t.count = append(t.parts, retain(t.arena, t.worker, b.Len, columns)), t.count+b.Len
	if t.count < 2*top {
		return nil
	}
	return t.trim()
}

// best returns the top rows of at least that many, in their own order, and raises the bar to the worst of them.
func (t *topRows) best(count int, keys []*vec.Vector) ([]int32, error) {
	order, err := t.query.order(t.worker.arena, count, t.sort.Keys, keys)
	order = order[:t.sort.Top]
	bar := keys[0].Value(int(order[len(order)-1]))
	t.bar = &bar
	slices.Sort(order)
	return order, err
}

// trim keeps only the top rows, in a new arena.
func (t *topRows) trim() error {
	a := t.worker.arena
	all, err := concat(a, t.types, t.parts)
	if err != nil {
		return err
	}
	best, err := t.best(all.count, pick(all.columns, t.keys))
	if err != nil {
		return err
	}
	old, start := t.keeper, int32(0)
	defer old.arena.Close()
	t.keeper, t.count = keeper{arena: vec.NewArena(t.query.Budget)}, len(best)
	// Rows stay with their morsel, which decides ties between workers.
	for _, p := range old.parts {
		start += int32(p.count)
		n, _ := slices.BinarySearch(best, start)
		if n > 0 {
			kept := retain(t.arena, t.worker, n, vec.TakeAll(a, all.columns, best[:n]))
			kept.morsel = p.morsel
			t.parts, best = append(t.parts, kept), best[n:]
		}
	}
	return nil
}

// overTheBar returns the rows whose first key leaves them a chance.
func (t *topRows) overTheBar(a *vec.Arena, v *vec.Vector) []int32 {
	key, bar := t.sort.Keys[0], *t.bar
	direction, nullRank := 1-2*int(vec.Bit(key.Descending)), 2*int(vec.Bit(key.NullsLast))-1
	// A later row that ties on the only key loses.
	worstRank := -int(vec.Bit(len(t.keys) == 1))
	rows, n := vec.Alloc[int32](a, v.Len+1), 0
	for i := range v.Len {
		var rank int
		switch null := v.IsNull(i); {
		case null || bar.Null:
			rank = nullRank * int(vec.Bit(null)-vec.Bit(bar.Null))
		case v.Type == vec.Float:
			rank = direction * cmp.Compare(v.Floats[i], bar.Float)
		case v.Type.IsText():
			rank = direction * cmp.Compare(v.Text(i), bar.Text)
		default:
			rank = direction * cmp.Compare(v.Ints[i], bar.Int)
		}
		rows[n] = int32(i)
		n += int(vec.Bit(rank <= worstRank))
	}
	return rows[:n]
}
