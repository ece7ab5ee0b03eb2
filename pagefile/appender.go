package pagefile

import (
	"math"
	"slices"

	"mqdb/pagefile/internal/freelist"
)

// appender allocates pages, from the free list or at the end of the file, and
// writes adjacent ones together. Its first error sticks, and stops all further writes.
type appender struct {
	path string
	sink sink
	err  error

	end PageID
	// free is the list as the commit found it, and freed what the commit adds to it.
	free, freed freelist.List
	generation  uint64

	run   []byte // pages not yet written
	first PageID // the id of the run's first page
}

// allocate returns the first of n adjacent pages, all of which must be written.
func (a *appender) allocate(n int) PageID {
	if first, found := a.free.Take(uint32(n)); found {
		return PageID(first)
	}
	if int64(a.end)+int64(n) > math.MaxUint32 && a.err == nil {
		a.err = errorf(a.path, ErrTooLarge, "the file would have over %d pages", a.end)
	}
	a.end += PageID(n)
	return a.end - PageID(n)
}

// release frees pages for the commits after this one.
func (a *appender) release(first PageID, n int) {
	a.freed = append(a.freed, freelist.Run{First: uint32(first), Count: uint32(n), FreedBy: a.generation})
}

func (a *appender) freeList() freelist.List { return slices.Concat(a.free, a.freed).Tidy() }

// page returns the buffer of a page, which the caller must fill.
func (a *appender) page(id PageID) page {
	if len(a.run) == windowSize || id != a.first+PageID(len(a.run)/pageSize) {
		a.flush()
		a.first = id
	}
	if a.run == nil {
		a.run = windows.Get().(*[windowSize]byte)[:0]
	}
	a.run = a.run[:len(a.run)+pageSize]
	return a.run[len(a.run)-pageSize:]
}

func (a *appender) flush() {
	if a.err == nil && len(a.run) > 0 {
		a.err = a.sink.writePages(a.run, a.first)
	}
	a.run = a.run[:0]
}

// finish writes the last pages.
func (a *appender) finish() {
	if a.flush(); a.run != nil {
		windows.Put((*[windowSize]byte)(a.run[:windowSize]))
		a.run = nil
	}
}

// pagesFor returns the number of pages that a stream takes, which is at least one.
func pagesFor(kind pageType, size int) int {
	body := pageSize - kind.bodyStart()
	return max(1, (size+body-1)/body)
}

// appendChain writes stream on adjacent pages, and lists them in list unless that is nil.
func (a *appender) appendChain(kind, laterKind pageType, stream []byte, list *PageList) (first PageID) {
	first = a.allocate(pagesFor(kind, len(stream)))
	for id := first; ; id, kind = id+1, laterKind {
		size, next := pageSize-kind.bodyStart(), id+1
		if len(stream) <= size {
			size, next = len(stream), 0
		}
		p := a.page(id)
		p.fill(kind, id, next, stream[:size])
		if list != nil {
			*list = list.add(p)
		}
		if stream = stream[size:]; next == 0 {
			return first
		}
	}
}
