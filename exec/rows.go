package exec

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// rows is a whole result held in memory.
type rows struct {
	count   int
	columns []*vec.Vector
}

func (r rows) batch() *vec.Batch { return vec.NewBatch(r.count, r.columns...) }

// flow gives the rows that order lists, or all of them if it is nil.
func (r rows) flow(order []int32) flow {
	count := r.count
	if order != nil {
		count = len(order)
	}
	all := r.batch()
	return flowFrom(source{
		morsels: (count + vec.BatchSize - 1) / vec.BatchSize,
		read: func(w *worker, morsel int, emit push) error {
			start := morsel * vec.BatchSize
			size := min(vec.BatchSize, count-start)
			switch {
			case order != nil:
				return emit(all.Select(w.arena, order[start:start+size]))
			case size == count:
				return emit(r.batch())
			default:
				return emit(all.Select(w.arena, vec.Sequence(w.arena, start, size)))
			}
		},
	})
}

// emitAll passes the rows on from inside a source's read.
func (r rows) emitAll(w *worker, emit push) error {
	s := r.flow(nil)[0]
	for morsel := range s.morsels {
		mark := w.arena.Mark()
		if err := s.read(w, morsel, emit); err != nil {
			return err
		}
		w.arena.Release(mark)
	}
	return nil
}

// part is a batch that was kept, and the morsel that it came from.
type part struct {
	rows
	morsel int
}

func retain(a *vec.Arena, w *worker, count int, columns []*vec.Vector) part {
	kept := collect(columns, func(v *vec.Vector) *vec.Vector { return v.Retain(a) })
	return part{rows: rows{count: count, columns: kept}, morsel: w.morsel}
}

// concat joins parts in the order of their morsels.
func concat(a *vec.Arena, types []vec.Type, parts []part) (rows, error) {
	slices.SortStableFunc(parts, func(x, y part) int { return cmp.Compare(x.morsel, y.morsel) })
	var all rows
	for _, p := range parts {
		all.count += p.count
	}
	if all.count >= math.MaxInt32 {
		return all, errors.New("the query would hold more than the limit of 2^31 rows in memory")
	}
	for i, t := range types {
		all.columns = append(all.columns, vec.Concat(a, t, collect(parts, func(p part) *vec.Vector { return p.columns[i] })...))
	}
	return all, nil
}

// store runs a node to its end, and returns the value of each expression for each row, in order.
func (q *query) store(n plan.Node, exprs []*plan.Expr) (rows, error) {
	input, err := q.project(n, exprs)
	if err != nil {
		return rows{}, err
	}
	// The parts live in pooled arenas, so only the joined result touches fresh memory.
	var keepers []*keeper
	defer func() {
		for _, k := range keepers {
			k.arena.Close()
		}
	}()
	err = q.run(input, func(w *worker) push {
		k := &keeper{arena: vec.NewArena(q.Budget)}
		keepers = append(keepers, k)
		return func(b *vec.Batch) error {
			columns, err := b.Columns(w.arena)
			k.parts = append(k.parts, retain(k.arena, w, b.Len, columns))
			return err
		}
	})
	if err != nil {
		return rows{}, err
	}
	return concat(q.heap, typesOf(exprs), slices.Concat(collect(keepers, func(k *keeper) []part { return k.parts })...))
}

// keeper is the parts that one worker has kept, and their memory.
type keeper struct {
	arena *vec.Arena
	parts []part
}

func (q *query) storeRelation(r plan.Relation) (rows, error) { return q.store(r.Node, refs(r.Columns)) }

func (q *query) sharedRows(shared *plan.Shared) (rows, error) {
	stored, done := q.shared[shared]
	if done {
		return stored, nil
	}
	stored, err := q.storeRelation(shared.Relation)
	if err == nil {
		q.shared[shared] = stored
	}
	return stored, err
}
