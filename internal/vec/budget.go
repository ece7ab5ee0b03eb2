package vec

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync/atomic"
)

// Budget counts the memory of one query. A nil Budget has no limit.
//
// Going over the limit panics with a [*MemoryLimitError], which [Guard] turns
// into an error at the top of each worker. That keeps an error check off every
// allocation in every kernel.
type Budget struct {
	limit int64
	used  atomic.Int64
	stop  atomic.Pointer[stopped]
}

// stopped is what [Arena.Poll] panics with.
type stopped struct{ cause error }

// Stop makes the query's kernels give up at their next [Arena.Poll].
func (b *Budget) Stop(cause error) {
	if b != nil {
		b.stop.Store(&stopped{cause})
	}
}

// Poll unwinds to [Guard] if the query was stopped. The executor looks between
// batches, so only a loop that can be slow within one batch needs it.
func (a *Arena) Poll() {
	if a != nil && a.budget != nil {
		if stop := a.budget.stop.Load(); stop != nil {
			panic(stop)
		}
	}
}

// NewBudget returns a budget of limit bytes.
func NewBudget(limit int64) *Budget { return &Budget{limit: limit} }

// Charge records that size more bytes are about to be used, or fewer if it is negative.
func (b *Budget) Charge(size int64) {
	if b == nil {
		return
	}
	if size > b.limit || b.used.Add(size) > b.limit && size > 0 {
		panic(&MemoryLimitError{Limit: b.limit})
	}
}

// Used returns the bytes charged so far.
func (b *Budget) Used() int64 { return b.used.Load() }

// Guard runs f, and returns a budget's refusal as an error. Any other panic is a
// bug: it fails the one query, and leaves a server or a REPL running.
func Guard(f func() error) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *MemoryLimitError:
			err = cause
		case *stopped:
			err = cause.cause
		default:
			err = fmt.Errorf("%w: %v\n%s", ErrInternal, cause, debug.Stack())
		}
	}()
	return f()
}

// ErrInternal marks the error that [Guard] makes of a bug.
var ErrInternal = errors.New("internal error, please report it")

// Grow returns s with room for n more elements, charging for any that it allocates.
func Grow[T Fixed](b *Budget, s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	capacity := max(2*cap(s), len(s)+n)
	b.Charge(sizeOf[T](capacity - cap(s)))
	return append(make([]T, 0, capacity), s...)
}

// Extend returns s lengthened to at least n elements, with fill in the new ones.
func Extend[T Fixed](b *Budget, s []T, n int, fill T) []T {
	old := len(s)
	if n <= old {
		return s
	}
	s = Grow(b, s, n-old)[:n]
	Fill(s[old:], fill)
	return s
}

// MemoryLimitError reports that a query needed more memory than it may use.
type MemoryLimitError struct{ Limit int64 }

func (e *MemoryLimitError) Error() string {
	return fmt.Sprintf("the query needs more than the memory limit of %.4g MiB (raise it with --memory-limit)",
		float64(e.Limit)/(1<<20))
}
