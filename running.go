package mqdb

import (
	"context"
	"fmt"
	"sync"
	"time"
)

// statements tracks what is running on a DB, so that Close can stop it.
type statements struct {
	mu      sync.Mutex
	stopped bool
	cancels map[*context.CancelCauseFunc]bool
	all     sync.WaitGroup
}

// begin returns the context of one statement, a function that interrupts it,
// and one to call when it no longer touches the store.
func (s *statements) begin(ctx context.Context, timeout time.Duration) (_ context.Context, interrupt, end func(), err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopped {
		return nil, nil, nil, ErrClosed
	}
	ctx, cancel := context.WithCancelCause(ctx)
	stopTimer := func() {}
	if timeout > 0 {
		ctx, stopTimer = context.WithTimeoutCause(ctx, timeout, timeoutError(timeout))
	}
	if s.cancels == nil {
		s.cancels = map[*context.CancelCauseFunc]bool{}
	}
	s.cancels[&cancel] = true
	s.all.Add(1)
	return ctx, func() { cancel(nil) }, func() {
		stopTimer()
		cancel(nil)
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.cancels, &cancel)
		s.all.Done()
	}, nil
}

// stop ends every statement and refuses new ones. It reports false if that was done before.
func (s *statements) stop() bool {
	s.mu.Lock()
	first := !s.stopped
	s.stopped = true
	for cancel := range s.cancels {
		(*cancel)(ErrClosed)
	}
	s.mu.Unlock()
	s.all.Wait()
	return first
}

type timeoutError time.Duration

func (e timeoutError) Error() string {
	return fmt.Sprintf("the statement ran past the timeout of %v (raise it with --timeout)", time.Duration(e))
}

func (timeoutError) Unwrap() error { return context.DeadlineExceeded }
