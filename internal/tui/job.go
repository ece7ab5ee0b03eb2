package tui

import (
	"context"
	"iter"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/apache/arrow/go/v17/arrow"

	"mqdb"
)

// job is a query that is running.
type job struct {
	cancel  context.CancelFunc
	events  chan event
	started time.Time
	// title is for the results pane, and kind says how the rows are shown.
	title string
	kind  resultKind
}

// event is a job's news: the start of a result, a batch of it, or the end of the job.
type event struct {
	job    *job
	schema *arrow.Schema
	batch  arrow.Record

	done     bool
	err      error
	affected int64
}

type results func(context.Context) iter.Seq2[*mqdb.Result, error]

// single makes results of a function that starts one.
func single(start func(context.Context) (*mqdb.Result, error)) results {
	return func(ctx context.Context) iter.Seq2[*mqdb.Result, error] {
		return func(yield func(*mqdb.Result, error) bool) {
			result, err := start(ctx)
			if err == nil {
				defer result.Release()
			}
			yield(result, err)
		}
	}
}

func startJob(ctx context.Context, title string, kind resultKind, run results) *job {
	ctx, cancel := context.WithCancel(ctx)
	j := &job{cancel: cancel, events: make(chan event), started: time.Now(), title: title, kind: kind}
	send := func(e event) {
		e.job = j
		select {
		case j.events <- e:
		case <-ctx.Done():
		}
	}
	go func() {
		defer cancel()
		defer close(j.events)
		end := event{done: true}
		for result, err := range run(ctx) {
			if end.err = err; err != nil {
				break
			}
			if end.affected += result.RowsAffected(); result.HasRows() {
				end.err = sendResult(result, send)
			}
		}
		send(end)
	}()
	return j
}

// sendResult announces a result only once it has a batch or has ended, so that the last one stays on show until then.
func sendResult(result *mqdb.Result, send func(event)) error {
	schema := result.Schema()
	for ; result.Next(); schema = nil {
		send(event{schema: schema, batch: result.Record()})
	}
	if schema != nil && result.Err() == nil {
		send(event{schema: schema})
	}
	return result.Err()
}

// await is the command that gives the job's next event, or nothing once it is cancelled.
func (j *job) await() tea.Msg {
	if e, ok := <-j.events; ok {
		return e
	}
	return nil
}
