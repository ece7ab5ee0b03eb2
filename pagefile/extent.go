package pagefile

import (
	"math"
	"sync"

	"mqdb/internal/store/codec"
)

// windowSize is the most that is read or written at once. It stays in the
// processor's cache from the read to the checksum to the copy.
const (
	windowPages = 32
	windowSize  = windowPages * pageSize
)

var windows = sync.Pool{New: func() any { return new([windowSize]byte) }}

// Extent is a run of adjacent pages that holds Size bytes, any part of which
// can be read alone.
type Extent struct {
	First PageID
	Size  int
	// CRC is of its bytes. It tells the extent from others that have had, or will have, its pages.
	CRC uint32
}

// Has reports whether the extent holds data, going by its size and CRC.
func (e Extent) Has(data []byte) bool { return e.Size == len(data) && e.CRC == updateCRC(0, data) }

func (e Extent) pages() int { return pagesFor(typeExtent, e.Size) }

// Append appends the extent as three varints.
func (e Extent) Append(dst []byte) []byte {
	return codec.AppendUvarint(codec.AppendUvarint(codec.AppendUvarint(dst, e.First), e.Size), e.CRC)
}

// DecodeExtent reads what Append wrote, and requires it to lie within the file,
// which makes its Size safe to allocate by.
func (f *File) DecodeExtent(c *codec.Cursor) Extent {
	e := Extent{First: PageID(c.Uvarint(math.MaxUint32)), Size: int(c.Uvarint(math.MaxInt32)), CRC: uint32(c.Uvarint(math.MaxUint32))}
	if !c.Require(e.First > catalogPage && f.holds(e)) {
		return Extent{}
	}
	return e
}

func (f *File) holds(e Extent) bool {
	return e.Size >= 0 && int64(e.First)+int64(e.pages()) <= int64(f.header.pages)
}

// ReadExtent fills dst from an offset in the extent, and returns the number of
// pages that it read.
func (f *File) ReadExtent(dst []byte, e Extent, offset int) (pages int, err error) {
	if offset < 0 || offset > e.Size-len(dst) || !f.holds(e) {
		return 0, f.Damaged(e.First, "a read runs outside its extent")
	}
	window := windows.Get().(*[windowSize]byte)
	defer windows.Put(window)
	id, skip := e.First+PageID(offset/derivedBodySize), offset%derivedBodySize
	for len(dst) > 0 {
		count := min(windowPages, (skip+len(dst)+derivedBodySize-1)/derivedBodySize)
		if err := f.read(window[:count*pageSize], id); err != nil {
			return pages, err
		}
		pages += count
		for i := range count {
			p := pageAt(window[:], i)
			if fault := p.fault(typeExtent, id); fault != "" {
				return pages, f.badPage(p, id, fault)
			}
			dst = dst[copy(dst, p[typeExtent.bodyStart()+skip:]):]
			id, skip = id+1, 0
		}
	}
	return pages, nil
}
