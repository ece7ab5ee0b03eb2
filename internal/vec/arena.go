package vec

import (
	"sync"
	"unsafe"
)

const (
	slabSize = 1 << 20
	// keptSize bounds what an idle arena holds on to.
	keptSize = 32 << 20
)

// Fixed is an element type without pointers.
type Fixed interface {
	~bool | ~uint8 | ~uint16 | ~int32 | ~uint32 | ~int64 | ~uint64 | ~int | ~float64
}

// Arena hands out memory that is reused after [Arena.Release], because touching
// fresh memory costs more than most kernels do. It serves one goroutine at a
// time. A nil Arena allocates on the heap.
type Arena struct {
	budget  *Budget
	heap    bool
	charged int64
	slabs   [][]uint64
	buffers [][]byte // for text of unknown size
	top     Mark
}

// Mark is a point that an arena can return to.
type Mark struct{ slab, used, buffers int }

var idleArenas = sync.Pool{New: func() any { return new(Arena) }}

// NewArena returns an arena whose growth is charged to budget. Close it after use.
func NewArena(budget *Budget) *Arena {
	a, _ := idleArenas.Get().(*Arena)
	a.budget = budget
	return a
}

// Heap returns an arena that allocates on the heap, charging budget. What it
// gives lives on, and it is safe for concurrent use.
func Heap(budget *Budget) *Arena { return &Arena{budget: budget, heap: true} }

// Close gives up everything that came from the arena.
func (a *Arena) Close() {
	a.budget.Charge(-a.charged)
	size := 0
	for _, slab := range a.slabs {
		size += 8 * len(slab)
	}
	for _, buffer := range a.buffers {
		size += cap(buffer)
	}
	if size <= keptSize {
		*a = Arena{slabs: a.slabs, buffers: a.buffers}
		idleArenas.Put(a)
	}
}

// Mark returns the arena's present point.
func (a *Arena) Mark() Mark { return a.top }

// Release frees for reuse all that was allocated since mark.
func (a *Arena) Release(mark Mark) { a.top = mark }

// Afford checks that size more bytes fit the budget. A kernel calls it before
// it builds a value whose size the query's text decides.
func (a *Arena) Afford(size int64) {
	a.charge(size)
	a.charge(-size)
}

// Bitmap returns n set bits.
func (a *Arena) Bitmap(n int) Bitmap {
	bits := Alloc[uint64](a, words(n))
	Fill(bits, ^uint64(0))
	return bits
}

// Alloc returns n elements whose values are arbitrary. The slice is never nil.
func Alloc[T Fixed](a *Arena, n int) []T {
	if n == 0 || a.onHeap() {
		a.charge(sizeOf[T](n))
		return make([]T, n)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(a.take(int(sizeOf[T](n)+7)/8))), n)
}

// Zeroed returns n zero elements.
func Zeroed[T Fixed](a *Arena, n int) []T {
	s := Alloc[T](a, n)
	clear(s)
	return s
}

// Fill sets every element of s to value.
func Fill[T Fixed](s []T, value T) {
	if len(s) == 0 {
		return
	}
	s[0] = value
	for done := 1; done < len(s); done *= 2 {
		copy(s[done:], s[:done])
	}
}

// Sequence returns the n row numbers that start at first.
func Sequence(a *Arena, first, n int) []int32 {
	rows := Alloc[int32](a, n)
	for i := range rows {
		rows[i] = int32(first + i)
	}
	return rows
}

func sizeOf[T Fixed](n int) int64 {
	var element T
	return int64(unsafe.Sizeof(element)) * int64(n)
}

func (a *Arena) onHeap() bool { return a == nil || a.heap }

func (a *Arena) charge(size int64) {
	if a == nil {
		return
	}
	a.budget.Charge(size)
	if !a.heap {
		a.charged += size
	}
}

func (a *Arena) take(n int) *uint64 {
	top := &a.top
	if top.used > 0 && top.used+n > len(a.slabs[top.slab]) {
		top.slab, top.used = top.slab+1, 0
	}
	if top.slab == len(a.slabs) {
		a.slabs = append(a.slabs, nil)
	}
	if have := len(a.slabs[top.slab]); have < n {
		// The slack lets the next, slightly larger batch fit too.
		size := max(slabSize/8, n+n/4)
		a.charge(sizeOf[uint64](size - have))
		a.slabs[top.slab] = make([]uint64, size)
	}
	top.used += n
	return &a.slabs[top.slab][top.used-n]
}

func (a *Arena) lendBuffer() (buffer []byte, id int) {
	if a.onHeap() {
		return nil, 0
	}
	if id = a.top.buffers; id == len(a.buffers) {
		a.buffers = append(a.buffers, nil)
	}
	a.top.buffers++
	return a.buffers[id][:0], id
}

func (a *Arena) returnBuffer(id int, buffer []byte) {
	if !a.onHeap() {
		a.buffers[id] = buffer
	}
}
