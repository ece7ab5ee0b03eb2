package knowledge

import "sync"

// lazy is a value that queries share, which the first to need it computes. A
// failure is not kept, since it may be that query's own: its timeout, or its budget.
type lazy[T any] struct {
	mu    sync.Mutex
	known bool
	value T
}

func (l *lazy[T]) get(compute func() (T, error)) (T, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	var err error
	if !l.known {
		l.value, err = compute()
		l.known = err == nil
	}
	return l.value, err
}
