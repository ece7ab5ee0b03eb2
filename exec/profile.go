package exec

import (
	"context"
	"sync/atomic"
	"time"

	"mqdb/internal/plan"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// Stats is what one node of a plan did.
type Stats struct {
	Rows atomic.Int64
	// Nanoseconds is the node's own time, summed over the threads. A column is
	// read by the first node that needs it, which may not be the scan.
	Nanoseconds atomic.Int64
	table.Counters
}

// Profile runs a query, drops its rows, and returns what each node did. Nodes that never ran are missing.
func Profile(ctx context.Context, root plan.Relation, opts Options) (map[plan.Node]*Stats, error) {
	q := newQuery(ctx, opts)
	q.profile = &profiler{stats: map[plan.Node]*Stats{}, building: new(Stats)}
	q.profile.clock.restart(q.profile)
	return q.profile.stats, q.do(func(q *query) error {
		flow, err := q.buildRelation(root)
		if err != nil {
			return err
		}
		return q.run(flow, func(w *worker) push {
			return func(b *vec.Batch) error {
				_, err := b.Columns(w.arena)
				return err
			}
		})
	})
}

// profiler measures a run. A nil one measures nothing.
type profiler struct {
	stats map[plan.Node]*Stats
	// building is the node that the query's own goroutine is working for between runs.
	building *Stats
	clock    clock
}

// clock splits one thread's time among nodes.
type clock struct{ last time.Time }

func (c *clock) restart(p *profiler) {
	if p != nil {
		c.last = time.Now()
	}
}

// charge gives the time since the last charge to a node.
func (c *clock) charge(to *Stats) {
	now := time.Now()
	to.Nanoseconds.Add(int64(now.Sub(c.last)))
	c.last = now
}

// pause stops the profiler's own clock while workers keep theirs.
func (p *profiler) pause() (resume func()) {
	if p != nil {
		p.clock.charge(p.building)
	}
	return func() {
		if p != nil {
			p.clock.restart(p)
		}
	}
}

func (p *profiler) counters() *table.Counters {
	if p == nil {
		return nil
	}
	return &p.building.Counters
}

// measure builds a node's flow, and adds the operator that meters it.
func (p *profiler) measure(n plan.Node, build func() (flow, error)) (flow, error) {
	if p == nil {
		return build()
	}
	if p.stats[n] == nil {
		p.stats[n] = new(Stats)
	}
	own, consumer := p.stats[n], p.building
	p.clock.charge(consumer)
	p.building = own
	f, err := build()
	p.clock.charge(own)
	p.building = consumer
	return f.then(func(w *worker, next push) push {
		return func(b *vec.Batch) error {
			own.Rows.Add(int64(b.Len))
			w.clock.charge(own)
			defer w.clock.charge(consumer)
			return next(b)
		}
	}), err
}
