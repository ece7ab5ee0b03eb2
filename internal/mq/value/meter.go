package value

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"mqdb/internal/mdnode"
	"mqdb/internal/vec"
)

const (
	// maxDepth bounds calls, and the nesting of the values that builtins walk.
	maxDepth = 10_000
	// maxNodeDepth is lower, since each level of a node indents all lines within it.
	maxNodeDepth = 512

	// A meter goes to the account once it has counted this many bytes.
	settleEvery = 64 << 10

	// SlotSize is the memory of a value in an array.
	SlotSize = 16
	// NodeSize is about the memory of a node without its text.
	NodeSize = 176
)

// ErrTooDeep marks the errors of the depth limits.
var ErrTooDeep = errors.New("nested past the depth limit")

// Account charges a query's budget for the values that its programs make.
//
// Nothing says when a value dies, so charges only add up. Once they would pass
// the limit, a collection finds out how much is still alive.
type Account struct {
	budget *vec.Budget
	limit  int64

	mu      sync.Mutex
	charged int64
	// before is the size of the heap at the first charge.
	before int64
}

// NewAccount returns an account on a budget whose limit is given.
func NewAccount(budget *vec.Budget, limit int64) *Account {
	return &Account{budget: budget, limit: limit}
}

// Budget returns the budget that the account charges.
func (a *Account) Budget() *vec.Budget { return a.budget }

func (a *Account) charge(size int64) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.before == 0 {
		a.before = heapSize()
	}
	if size <= a.limit && a.budget.Used()+size > a.limit {
		runtime.GC()
		// The extra eighth keeps a program near the limit from collecting at every step.
		alive := max(0, heapSize()-a.before)
		a.refundLocked(a.charged - alive - alive/8)
	}
	a.budget.Charge(size)
	a.charged += size
}

func (a *Account) refundLocked(size int64) {
	size = min(max(size, 0), a.charged)
	a.budget.Charge(-size)
	a.charged -= size
}

func heapSize() int64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// Meter bounds the work of one goroutine.
type Meter struct {
	ctx     context.Context
	account *Account
	// owed has been counted but not yet charged to the account, and paid has.
	owed, paid int64
	// Depth is the number of calls and levels of values that are open.
	Depth int
}

// NewMeter returns a meter that stops when ctx ends or the account runs out.
func NewMeter(ctx context.Context, account *Account) *Meter {
	return &Meter{ctx: ctx, account: account}
}

// Step stops the run if its context has ended. Every loop and call takes one.
func (m *Meter) Step() {
	if m.ctx.Err() != nil {
		panic(&Stop{context.Cause(m.ctx)})
	}
}

// Charge counts size bytes of memory. It is a step too.
func (m *Meter) Charge(size int) {
	m.Step()
	if m.owed += int64(size); m.owed >= settleEvery {
		owed := m.owed
		m.owed = 0
		m.account.charge(owed)
		m.paid += owed
	}
}

// ChargeEach counts n things of a size, before they are made.
func (m *Meter) ChargeEach(n, size int) {
	const beyondAnyMemory = 1 << 60
	m.Charge(int(min(float64(max(n, 0))*float64(size), beyondAnyMemory)))
}

// Keep counts the memory of a value that was just made, less what it holds, and returns it.
func (m *Meter) Keep(v Value) Value {
	switch v := v.(type) {
	case string:
		m.Charge(len(v))
	case Bytes:
		m.Charge(len(v))
	case Array:
		m.Charge(SlotSize * (len(v) + 2))
	case *Dict:
		m.Charge(4 * SlotSize * (v.Len() + 1))
	case *mdnode.Node:
		m.Charge(NodeSize + len(v.Value))
	default:
		m.Charge(SlotSize)
	}
	return v
}

// KeepTree counts a node that was put together from others, as large as it is
// when written out, and returns it. That is what keeps the writers' time bounded.
func (m *Meter) KeepTree(root *mdnode.Node) *mdnode.Node {
	size := 0
	var weigh func(n *mdnode.Node, depth int)
	weigh = func(n *mdnode.Node, depth int) {
		if depth > maxNodeDepth {
			panic(&Stop{fmt.Errorf("nodes are %w of %d", ErrTooDeep, maxNodeDepth)})
		}
		m.Step()
		size += NodeSize + len(n.Value) + len(n.URL) + len(n.Title) + len(n.Label)
		for _, child := range n.Children() {
			weigh(child, depth+1)
		}
	}
	weigh(root, 0)
	m.Charge(size)
	return root
}

// Release returns all that was charged. No value made so far may be kept.
func (m *Meter) Release() {
	if m.owed = 0; m.paid > 0 {
		m.account.mu.Lock()
		defer m.account.mu.Unlock()
		m.account.refundLocked(m.paid)
		m.paid = 0
	}
}

// Enter opens levels of calls or of a value. [Meter.Leave] closes them.
func (m *Meter) Enter(levels int) {
	if m.Depth += levels; m.Depth > maxDepth {
		panic(&Stop{fmt.Errorf("calls or values are %w of %d", ErrTooDeep, maxDepth)})
	}
	m.Step()
}

// Leave undoes [Meter.Enter].
func (m *Meter) Leave(levels int) { m.Depth -= levels }
