// Package exec runs optimized plans, a batch at a time and on all cores.
//
// A plan becomes pipelines. Each is a source cut into morsels, which workers
// claim in order, and operators that the worker pushes each batch through. An
// operator that must see all its input (a sort, an aggregate, the stored side
// of a join) runs the pipelines below it to their end, and is the source of
// the next.
//
// Its exported names serve mqdb's root package, which programs should use instead.
package exec

import (
	"context"
	"sync"

	"github.com/apache/arrow/go/v17/arrow"

	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// Options are the resources of one query.
type Options struct {
	Threads int
	Budget  *vec.Budget
	// Warn is called once for each leniency that the query turned out to need.
	Warn func(message string)
}

// Stream runs a query and passes its rows to emit in order, as records of the schema.
func Stream(ctx context.Context, root plan.Relation, schema *arrow.Schema, opts Options, emit func(arrow.Record) error) error {
	return newQuery(ctx, opts).do(func(q *query) error {
		flow, err := q.buildRelation(root)
		if err != nil {
			return err
		}
		return q.runOrdered(flow, func(w *worker) push {
			return func(b *vec.Batch) error {
				vectors, err := b.Columns(w.arena)
				if err != nil {
					return err
				}
				return w.emitRecords(schema, b.Len, vectors, emit)
			}
		})
	})
}

// emitRecords passes on n rows as one record, or as several if they hold much
// text. A record spells out its dictionaries, so it can be far larger than its batch.
func (w *worker) emitRecords(schema *arrow.Schema, n int, vectors []*vec.Vector, emit func(arrow.Record) error) error {
	const mostText = 16 << 20
	var size int64
	for _, v := range vectors {
		if v.Type.IsText() {
			size += v.TextSize()
		}
	}
	if size > mostText && n > 1 {
		for _, rows := range [][]int32{vec.Sequence(w.arena, 0, n/2), vec.Sequence(w.arena, n/2, n-n/2)} {
			w.arena.Poll()
			half := collect(vectors, func(v *vec.Vector) *vec.Vector { return v.Take(w.arena, rows) })
			if err := w.emitRecords(schema, len(rows), half, emit); err != nil {
				return err
			}
		}
		return nil
	}
	record, err := vec.Record(schema, n, vectors)
	if err == nil {
		err = w.awaitTurn()
	}
	if err != nil {
		return err
	}
	return emit(record)
}

// Collect runs a query and returns all of its rows, a vector for each column.
func Collect(ctx context.Context, root plan.Relation, opts Options) (columns []*vec.Vector, err error) {
	err = newQuery(ctx, opts).do(func(q *query) error {
		rows, err := q.storeRelation(root)
		columns = rows.columns
		return err
	})
	return columns, err
}

// query is the state of one run.
type query struct {
	Options
	ctx context.Context
	// heap gives the memory that outlives a batch.
	heap    *vec.Arena
	shared  map[*plan.Shared]rows
	warned  sync.Map
	profile *profiler
	// steady has the joins whose stored sides outlast a recursion's rounds, and kept counts their bytes.
	steady map[*plan.Join]*joiner
	kept   int64
}

func newQuery(ctx context.Context, opts Options) *query {
	return &query{Options: opts, ctx: ctx, heap: vec.Heap(opts.Budget), shared: map[*plan.Shared]rows{}, steady: map[*plan.Join]*joiner{}}
}

func (q *query) do(body func(*query) error) error {
	defer context.AfterFunc(q.ctx, func() { q.Budget.Stop(context.Cause(q.ctx)) })()
	return vec.Guard(func() error { return body(q) })
}

// interrupted returns why the query must stop, if it must.
func (q *query) interrupted() error {
	if q.ctx.Err() != nil {
		return context.Cause(q.ctx)
	}
	return nil
}

func (q *query) warn(message string) {
	if _, repeated := q.warned.LoadOrStore(message, true); !repeated && q.Warn != nil {
		q.Warn(message)
	}
}
