package pagefile

import (
	"math"

	"mqdb/columnar"
	"mqdb/pagefile/internal/wire"
)

// appender allocates pages at the end of the file and writes them in large
// runs. Its first error sticks, and stops all further writes.
type appender struct {
	path  string
	sink  sink
	run   []byte // pages not yet written
	first PageID // the id of the run's first page
	err   error
}

func newAppender(path string, to sink) appender {
	return appender{path: path, sink: to, run: make([]byte, 0, windowSize), first: catalogPage + 1}
}

// next returns the id that the next page will get.
func (a *appender) next() PageID { return a.first + PageID(len(a.run)/pageSize) }

// allocate returns a page that the caller must fill or clear.
func (a *appender) allocate() page {
	if len(a.run) == cap(a.run) {
		a.flush()
	}
	if a.next() == math.MaxUint32 && a.err == nil {
		a.err = errorf(a.path, ErrTooLarge, "the file would have over %d pages", a.next())
	}
	a.run = a.run[:len(a.run)+pageSize]
	return a.run[len(a.run)-pageSize:]
}

func (a *appender) flush() {
	if a.err == nil {
		a.err = a.sink.writePages(a.run, a.first)
	}
	a.first, a.run = a.next(), a.run[:0]
}

// put writes a page whose id was allocated earlier.
func (a *appender) put(p page) {
	if p.id() >= a.first {
		copy(pageAt(a.run, int(p.id()-a.first)), p)
	} else if a.err == nil {
		a.err = a.sink.writePages(p, p.id())
	}
}

// appendChain writes stream on at least one page, and lists the pages in list
// unless that is nil.
func (a *appender) appendChain(kind, laterKind pageType, stream []byte, list *PageList) (first PageID) {
	first = a.next()
	for id := first; ; id, kind = id+1, laterKind {
		size, next := pageSize-kind.bodyStart(), id+1
		if len(stream) <= size {
			size, next = len(stream), 0
		}
		p := a.allocate()
		p.fill(kind, id, next, stream[:size])
		if list != nil {
			*list = list.add(p)
		}
		if stream = stream[size:]; next == 0 {
			return first
		}
	}
}

// catalogWriter writes the catalog's pages as they fill. The first begins with
// the number of entries, so it alone is held back to the end.
type catalogWriter struct {
	entries  uint32
	pending  []byte // the stream from the start of page current
	current  PageID
	head     []byte // the body of the first page, once that is full
	headNext PageID
	scratch  page
}

func newCatalogWriter() catalogWriter {
	return catalogWriter{pending: make([]byte, 4), current: catalogPage, scratch: make(page, pageSize)}
}

func (c *catalogWriter) add(out *appender, id uint32, first PageID, doc *columnar.Document) {
	c.entries++
	c.pending = wire.AppendEntry(c.pending, id, uint32(first), doc)
	rest := c.pending
	for ; len(rest) > bodySize; rest = rest[bodySize:] {
		next := out.next()
		clear(out.allocate())
		c.endPage(out, rest[:bodySize], next)
	}
	if len(rest) < len(c.pending) {
		c.pending = append(c.pending[:0], rest...)
	}
}

func (c *catalogWriter) endPage(out *appender, body []byte, next PageID) {
	if c.current == catalogPage {
		c.head, c.headNext = append(c.head, body...), next
	} else {
		c.scratch.fill(typeCatalog, c.current, next, body)
		out.put(c.scratch)
	}
	c.current = next
}

func (c *catalogWriter) finish(out *appender) {
	c.endPage(out, c.pending, 0)
	le.PutUint32(c.head, c.entries)
	c.scratch.fill(typeCatalog, catalogPage, c.headNext, c.head)
	out.put(c.scratch)
}
