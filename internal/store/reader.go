package store

import (
	"fmt"
	"sync"

	"mqdb/index"
	"mqdb/internal/fulltext"
	"mqdb/internal/store/codec"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

// part names something decoded from a segment: a section, or one of these.
type part int

const (
	partLangs = part(numSections) + iota
	partDefinitions
	partBlockColumns
	partDocumentColumns = partBlockColumns + col.OfBlocks
	numParts            = partDocumentColumns + col.OfDocuments
)

// reader reads one segment for one morsel of a scan.
//
// Its first error sticks. From then on sections read as zeros or as nil, nothing
// enters the cache, and whoever hands results to the engine checks err.
type reader struct {
	store *Snapshot
	*segment
	err   error
	pages int
	// parts holds on to all that was decoded, so that a segment of many batches
	// reads each section once, even if the cache drops it meanwhile.
	parts [numParts]any
	// scratch holds the parts of a segment that is not cached.
	scratch *vec.Arena

	rows       index.RowSet
	candidates []int32
	lists      [][]int32
	postings   []fulltext.Postings
	rankings   map[*search]*ranking
}

var idleReaders = sync.Pool{New: func() any { return new(reader) }}

func (s *Snapshot) newReader(segment *segment) *reader {
	r, _ := idleReaders.Get().(*reader)
	r.store, r.segment = s, segment
	return r
}

func (r *reader) close(counters *table.Counters) {
	if counters != nil && r.pages > 0 {
		counters.PagesRead.Add(int64(r.pages))
	}
	if r.scratch != nil {
		r.scratch.Release(vec.Mark{})
	}
	r.rows.Reset(0)
	clear(r.lists[:cap(r.lists)])
	*r = reader{scratch: r.scratch, rows: r.rows, candidates: r.candidates, lists: r.lists, postings: r.postings}
	idleReaders.Put(r)
}

// home returns where parts are allocated: nil, the heap, if they will be cached.
func (r *reader) home() *vec.Arena {
	if r.cached != nil {
		return nil
	}
	if r.scratch == nil {
		r.scratch = new(vec.Arena)
	}
	return r.scratch
}

// fetch returns a part, which build decodes in the reader's home unless the
// reader or the cache has it. build also returns the part's size in bytes.
func fetch[T any](r *reader, p part, build func() (*T, int)) *T {
	if r.parts[p] == nil && r.cached != nil {
		r.parts[p] = r.store.cache.Get(&r.cached[p])
	}
	if value, ok := r.parts[p].(*T); ok {
		return value
	}
	value, size := build()
	if r.err == nil {
		if r.parts[p] = value; r.cached != nil {
			r.store.cache.Put(&r.cached[p], value, size)
		}
	}
	return value
}

// read records the outcome of a read from the page file.
func (r *reader) read(pages int, err error) {
	r.pages += pages
	if r.err == nil {
		r.err = err
	}
}

// require fails the reader unless ok, and reports whether all is still well.
// The CRCs have passed by now, so this guards against a faulty writer.
func (r *reader) require(sec section, ok bool) bool {
	if !ok && r.err == nil {
		r.err = r.store.derived.Damaged(r.extent.First, fmt.Sprintf("section %d of its segment is malformed", sec))
	}
	return r.err == nil
}

func (r *reader) bytes(sec section) []byte {
	if r.err != nil {
		return nil
	}
	data := vec.Alloc[byte](r.home(), r.bounds[sec+1]-r.bounds[sec])
	if r.read(r.store.derived.ReadExtent(data, r.extent, r.bounds[sec])); r.err != nil {
		r.err = suggestVacuum(r.err)
		return nil
	}
	return data
}

func (r *reader) ints(sec section) *codec.Ints {
	return fetch(r, part(sec), func() (*codec.Ints, int) {
		data := r.bytes(sec)
		c := codec.NewCursor(data)
		column := c.Ints(r.length(sec))
		r.require(sec, c.Err() == nil)
		return column, len(data)
	})
}

// texts returns a section of n texts, or nil after an error.
func (r *reader) texts(sec section, t vec.Type, n int) *vec.Vector {
	return fetch(r, part(sec), func() (*vec.Vector, int) {
		v, err := codec.DecodeTexts(r.home(), t, r.bytes(sec), n)
		if !r.require(sec, err == nil) {
			return nil, 0
		}
		return v, footprint(v)
	})
}

func footprint(v *vec.Vector) int {
	if v == nil {
		return 0
	}
	return 8*(cap(v.Valid)+cap(v.Ints)+cap(v.Offsets)) + 4*cap(v.Codes) + cap(v.Data)
}

// count returns the number of rows chosen from n. Here and in all that decodes
// columns, nil rows means all of them.
func count(rows []int32, n int) int {
	if rows == nil {
		return n
	}
	return len(rows)
}

func rowAt(rows []int32, i int) int {
	if rows == nil {
		return i
	}
	return int(rows[i])
}

// integers returns rows of a section, raised by shift.
func (r *reader) integers(a *vec.Arena, sec section, rows []int32, shift int64) *vec.Vector {
	v := vec.New(a, vec.Int, count(rows, r.length(sec)))
	codec.Unpack(v.Ints, r.ints(sec), rows, shift)
	return v
}

// codes returns rows of a section whose values are positions among so many things.
func (r *reader) codes(a *vec.Arena, sec section, rows []int32, things int) []int32 {
	codes := vec.Alloc[int32](a, count(rows, r.length(sec)))
	codec.Unpack(codes, r.ints(sec), rows, 0)
	for _, code := range codes {
		if uint32(code) >= uint32(things) {
			r.require(sec, false)
			break
		}
	}
	return codes
}

// lookUp returns the entries that rows of a section point at, or nil after an error.
func (r *reader) lookUp(a *vec.Arena, entries *vec.Vector, sec section, rows []int32) *vec.Vector {
	if r.err != nil {
		return nil
	}
	codes := r.codes(a, sec, rows, entries.Len)
	if r.err != nil {
		return nil
	}
	return entries.Take(a, codes)
}

// decoder decodes rows of a column in an arena. After an error its result means nothing.
type decoder func(r *reader, a *vec.Arena, rows []int32) *vec.Vector

// column returns rows of a column, or nil after an error. A cached segment
// decodes all of the column once, and selects from that.
func (r *reader) column(a *vec.Arena, p part, decode decoder, rows []int32) *vec.Vector {
	if r.cached == nil {
		if v := decode(r, a, rows); r.err == nil {
			return v
		}
		return nil
	}
	whole := fetch(r, p, func() (*vec.Vector, int) {
		v := decode(r, nil, nil)
		return v, footprint(v)
	})
	if r.err != nil {
		return nil
	}
	return take(a, whole, rows)
}

func take(a *vec.Arena, v *vec.Vector, rows []int32) *vec.Vector {
	if v == nil || rows == nil {
		return v
	}
	return v.Take(a, rows)
}

// has reports whether the cache holds a part.
func (r *reader) has(p part) bool { return r.cached != nil && r.cached[p].Load() != nil }
