package server

import (
	"context"
	"maps"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

// rateLimiter gives each address a bucket that holds a second's worth of requests.
type rateLimiter struct {
	// perSecond is zero for no limit.
	perSecond float64

	mu      sync.Mutex
	buckets map[string]bucket
	swept   time.Time
}

type bucket struct {
	tokens float64
	at     time.Time
}

func (l *rateLimiter) allow(address string, now time.Time) bool {
	if l.perSecond == 0 {
		return true
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.buckets == nil {
		l.buckets = map[string]bucket{}
	}
	if now.Sub(l.swept) > time.Second {
		// A bucket that has filled up again is as good as none.
		maps.DeleteFunc(l.buckets, func(_ string, b bucket) bool { return now.Sub(b.at) > time.Second })
		l.swept = now
	}
	tokens := l.perSecond
	if b, known := l.buckets[address]; known {
		tokens = min(tokens, b.tokens+max(now.Sub(b.at).Seconds(), 0)*l.perSecond)
	}
	if tokens < 1 {
		return false
	}
	l.buckets[address] = bucket{tokens - 1, now}
	return true
}

// maxWaiting bounds the requests that wait for a slot, each of which holds its body.
const maxWaiting = 256

// slots lets a few queries run at once, in the order in which they came.
type slots struct {
	running chan struct{}
	waiting atomic.Int64
}

func newSlots(n int) *slots { return &slots{running: make(chan struct{}, n)} }

func (s *slots) take(ctx context.Context) (release func(), err error) {
	defer s.waiting.Add(-1)
	if s.waiting.Add(1) > maxWaiting {
		return nil, refuse(http.StatusServiceUnavailable, "busy", "too many queries are waiting")
	}
	select {
	case s.running <- struct{}{}:
		return func() { <-s.running }, nil
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}
