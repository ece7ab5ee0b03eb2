package exec

import (
	"slices"
	"sync"
	"sync/atomic"

	"mqdb/internal/vec"
)

// push takes a batch of one or more rows, which is good only until it returns.
type push func(*vec.Batch) error

// source gives batches, in morsels that can be read in parallel.
type source struct {
	morsels int
	read    func(w *worker, morsel int, emit push) error
}

// operator returns one worker's instance of a step that passes batches on to next.
type operator func(w *worker, next push) push

// sink returns one worker's instance of the end of a flow. Calls to it do not overlap.
type sink func(w *worker) push

type pipeline struct {
	source
	operators []operator
}

// flow is pipelines whose rows follow one another. Each starts when the one before has ended.
type flow []pipeline

func flowFrom(s source) flow { return flow{{source: s}} }

// then returns the flow with one more operator at its end.
func (f flow) then(op operator) flow {
	longer := slices.Clone(f)
	for i := range longer {
		longer[i].operators = append(slices.Clip(longer[i].operators), op)
	}
	return longer
}

// worker is one thread's part in a run.
type worker struct {
	arena *vec.Arena
	// morsel counts through the whole flow, so it orders all batches.
	morsel int
	end    push
	run    *run
	clock  clock
}

// awaitTurn returns, in an ordered run, once every earlier morsel is finished.
func (w *worker) awaitTurn() error { return w.run.await(w.morsel) }

// run is the state that the workers on one flow share.
type run struct {
	failed atomic.Bool
	mu     sync.Mutex
	err    error
	// An ordered run tracks which morsels are finished; turn is the first that is not.
	ordered  bool
	moved    sync.Cond
	turn     int
	finished map[int]bool
}

func (r *run) fail(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.err == nil {
		r.err = err
	}
	r.failed.Store(true)
	r.moved.Broadcast()
}

func (r *run) await(morsel int) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.turn != morsel && r.err == nil {
		r.moved.Wait()
	}
	return r.err
}

func (r *run) finish(morsel int) {
	if !r.ordered {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.finished[morsel] = true; r.finished[r.turn]; r.turn++ {
		delete(r.finished, r.turn)
	}
	r.moved.Broadcast()
}

// run pushes all of a flow's rows into a sink, in no particular order.
func (q *query) run(f flow, end sink) error { return q.drive(&run{}, f, end) }

// runOrdered is run for a sink that awaits its turn.
func (q *query) runOrdered(f flow, end sink) error {
	return q.drive(&run{ordered: true, finished: map[int]bool{}}, f, end)
}

func (q *query) drive(r *run, f flow, end sink) error {
	defer q.profile.pause()()
	r.moved.L = &r.mu
	var workers []*worker
	first := 0
	for _, p := range f {
		count := min(q.Threads, p.morsels)
		for len(workers) < count {
			w := &worker{arena: vec.NewArena(q.Budget), run: r}
			defer w.arena.Close()
			w.end = end(w)
			workers = append(workers, w)
		}
		var claimed atomic.Int64
		var helpers sync.WaitGroup
		// The caller's goroutine is the last to start, and the only one for a small input.
		for i := count - 1; i >= 0; i-- {
			work := func() {
				if err := vec.Guard(func() error { return q.work(workers[i], p, first, &claimed) }); err != nil {
					r.fail(err)
				}
			}
			if i == 0 {
				work()
			} else {
				helpers.Go(work)
			}
		}
		helpers.Wait()
		if r.err != nil {
			return r.err
		}
		first += p.morsels
	}
	return q.interrupted()
}

func (q *query) work(w *worker, p pipeline, first int, claimed *atomic.Int64) error {
	chain := w.end
	for _, op := range slices.Backward(p.operators) {
		chain = op(w, chain)
	}
	emit := func(b *vec.Batch) error {
		if err := q.interrupted(); err != nil {
			return err
		}
		defer w.arena.Release(w.arena.Mark())
		return chain(b)
	}
	w.clock.restart(q.profile)
	for !w.run.failed.Load() {
		morsel := int(claimed.Add(1)) - 1
		if morsel >= p.morsels {
			break
		}
		if err := q.interrupted(); err != nil {
			return err
		}
		w.morsel = first + morsel
		mark := w.arena.Mark()
		if err := p.read(w, morsel, emit); err != nil {
			return err
		}
		w.arena.Release(mark)
		w.run.finish(w.morsel)
	}
	return nil
}
