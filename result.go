package mqdb

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
)

// Result is the outcome of one statement. Its rows are computed as they are
// read, so an error may come from [Result.Err] after some of them. Read it on
// one goroutine, and release it unless it was read to its end.
type Result struct {
	schema                *arrow.Schema
	affected, firstSerial int64

	// records is nil if there is no result set. failure is set before it is closed.
	records   chan arrow.Record
	failure   error
	interrupt func()

	current    arrow.Record
	err        error
	references atomic.Int64
}

var _ array.RecordReader = (*Result)(nil)

// producer passes a result's records to emit, in order.
type producer func(emit func(arrow.Record) error) error

func newResult(schema *arrow.Schema) *Result {
	r := &Result{schema: schema}
	r.references.Store(1)
	return r
}

// stream starts to produce a result, and calls end when that is over.
func stream(ctx context.Context, schema *arrow.Schema, produce producer, interrupt, end func()) *Result {
	r := newResult(schema)
	r.records, r.interrupt = make(chan arrow.Record, 1), interrupt
	go func() {
		defer close(r.records)
		defer end()
		growStack()
		r.failure = produce(func(record arrow.Record) error {
			select {
			case r.records <- record:
				return nil
			case <-ctx.Done():
				return context.Cause(ctx)
			}
		})
	}()
	return r
}

// atOnce produces a small result on the caller's goroutine, since waking another would cost more than the work.
// It returns nil if the result turns out to be more than one record.
func atOnce(schema *arrow.Schema, produce producer) *Result {
	r := newResult(schema)
	r.records, r.interrupt = make(chan arrow.Record, 1), func() {}
	r.failure = produce(func(record arrow.Record) error {
		select {
		case r.records <- record:
			return nil
		default:
			return errNotSmall
		}
	})
	if close(r.records); errors.Is(r.failure, errNotSmall) {
		return nil
	}
	return r
}

var errNotSmall = errors.New("the result is more than one record")

// growStack makes room for a query at once. Growing a deep stack step by step costs a small query more than its work.
//
//go:noinline
func growStack() byte {
	var frame [12 << 10]byte
	return frame[stackProbe]
}

// stackProbe is a variable so that the compiler keeps the frame.
var stackProbe int

// HasRows reports whether the statement has a result set, even an empty one.
func (r *Result) HasRows() bool { return r.records != nil }

// RowsAffected returns the number of rows that the statement wrote. As in MySQL, one that took the place of another counts twice.
func (r *Result) RowsAffected() int64 { return r.affected }

// InsertID returns the first number that AUTO_INCREMENT gave in the statement, or 0.
func (r *Result) InsertID() int64 { return r.firstSerial }

// Schema returns the columns. Their names may repeat.
func (r *Result) Schema() *arrow.Schema { return r.schema }

// Next waits for the next batch, and reports whether there is one.
func (r *Result) Next() (more bool) {
	if r.records == nil {
		return false
	}
	if r.current, more = <-r.records; !more {
		r.err = r.failure
	}
	return more
}

// Record returns the batch that Next moved to. It is ordinary Go memory, and
// stays good for as long as it is held.
func (r *Result) Record() arrow.Record { return r.current }

// Err returns the error that made Next report false, if any.
func (r *Result) Err() error { return r.err }

// Retain makes the result outlast one more Release.
func (r *Result) Retain() { r.references.Add(1) }

// Release stops the statement if it is still running, and waits until it has.
func (r *Result) Release() {
	if r.references.Add(-1) == 0 && r.records != nil {
		r.interrupt()
		for range r.records { //nolint:revive // The loop waits for the producer to end.
		}
	}
}
