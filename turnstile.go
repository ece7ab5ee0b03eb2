package mqdb

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"
)

// turnstile lets one of a DB's writers through at a time.
type turnstile struct {
	taken chan struct{}
	// lingers says that the holder is an explicit transaction, which may never end.
	lingers atomic.Bool
}

// acquire waits for as long as statements run, but for a transaction only so long.
func (t *turnstile) acquire(ctx context.Context, patience time.Duration, lingers bool) error {
	for {
		select {
		case t.taken <- struct{}{}:
		default:
			select {
			case t.taken <- struct{}{}:
			case <-ctx.Done():
				return context.Cause(ctx)
			case <-time.After(max(patience, time.Millisecond)):
				if t.lingers.Load() {
					return busyError(patience)
				}
				continue
			}
		}
		t.lingers.Store(lingers)
		return nil
	}
}

func (t *turnstile) release() {
	t.lingers.Store(false)
	<-t.taken
}

type busyError time.Duration

func (e busyError) Error() string {
	return fmt.Sprintf("another session has a transaction open; gave up after %v (--busy-timeout)", time.Duration(e))
}

func (busyError) Unwrap() error { return ErrBusy }
