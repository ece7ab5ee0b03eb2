package mq

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"

	"mqdb/internal/mq/document"
	"mqdb/internal/mq/value"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// batchBytes is how much text a worker holds before it waits for its turn.
const batchBytes = 1 << 20

// Run runs the program on each document of the blocks table, and passes the rows
// to emit in order. A vector is good until emit returns. If the program fails,
// the rows before the failure come first.
func (q *Query) Run(ctx context.Context, resources Resources, blocks table.Table, emit func(*vec.Vector) error) error {
	from := &source{blocks: blocks, budget: resources.Account.Budget(), pushdown: q.plan(ctx, resources)}
	scan, err := from.scan(from.conditions()...)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	// A morsel's channel is closed once all before it have been printed.
	turns := []chan struct{}{alreadyClosed()}
	for range scan.Morsels() {
		turns = append(turns, make(chan struct{}))
	}
	var claimed atomic.Int64
	var workers sync.WaitGroup
	for range min(resources.Threads, scan.Morsels()) {
		workers.Go(func() {
			w, r := q.newWorker(ctx, resources, emit), reader{source: from, arena: vec.NewArena(from.budget)}
			defer r.arena.Close()
			w.runner.kinds = from.Kinds
			for morsel := int(claimed.Add(1) - 1); morsel < scan.Morsels(); morsel = int(claimed.Add(1) - 1) {
				if err := w.do(turns[morsel], func() error { return r.read(scan, morsel, w.document) }); err != nil {
					cancel(err)
					return
				}
				close(turns[morsel+1])
			}
		})
	}
	workers.Wait()
	return ignoreHalt(context.Cause(ctx))
}

func alreadyClosed() chan struct{} {
	turn := make(chan struct{})
	close(turn)
	return turn
}

// worker holds a runner's rows until it is their turn.
type worker struct {
	ctx    context.Context
	runner *runner
	emit   func(*vec.Vector) error
	turn   <-chan struct{}
	// Row i is data[offsets[i]:offsets[i+1]].
	data    []byte
	offsets []int64
}

func (q *Query) newWorker(ctx context.Context, resources Resources, emit func(*vec.Vector) error) *worker {
	w := &worker{ctx: ctx, emit: emit, offsets: []int64{0}}
	w.runner = q.newRunner(ctx, resources, w.add)
	return w
}

// do prints the rows of some work in its turn, even if it then fails.
func (w *worker) do(turn <-chan struct{}, work func() error) error {
	w.turn = turn
	failure := vec.Guard(work)
	return cmp.Or(w.print(), failure)
}

func (w *worker) document(d *document.Document) error {
	return w.runner.machine.Guard(func() { w.runner.document(d) })
}

func (w *worker) add(row []byte) {
	w.data = append(w.data, row...)
	if w.offsets = append(w.offsets, int64(len(w.data))); len(w.data) >= batchBytes {
		if err := w.print(); err != nil {
			panic(&value.Stop{Err: err})
		}
	}
}

// print waits for the worker's turn, and passes on the rows that it holds.
func (w *worker) print() error {
	select {
	case <-w.turn:
	case <-w.ctx.Done():
	}
	if w.ctx.Err() != nil || len(w.data) == 0 {
		return context.Cause(w.ctx)
	}
	rows := &vec.Vector{Type: vec.Text, Len: len(w.offsets) - 1, Offsets: w.offsets, Data: w.data}
	w.data, w.offsets = w.data[:0], w.offsets[:1]
	return w.emit(rows)
}
