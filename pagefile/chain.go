package pagefile

import (
	"fmt"

	"mqdb/columnar"
)

// Chain says where a document's blocks were stored.
type Chain struct {
	Pages PageList
	// ContentAt is the offset of each block's content in the pages' stream.
	ContentAt []int
}

// PageList names block pages, and so the stream of their bodies end to end.
// Lists can be joined with append, and stored as they are: each page is its u32
// id and the u32 CRC-32C of all its bytes.
type PageList []byte

const pageRefSize = 8

func (l PageList) add(p page) PageList {
	return le.AppendUint32(le.AppendUint32(l, uint32(p.id())), updateCRC(0, p))
}

func (l PageList) len() int         { return len(l) / pageRefSize }
func (l PageList) id(i int) PageID  { return PageID(le.Uint32(l[i*pageRefSize:])) }
func (l PageList) crc(i int) uint32 { return le.Uint32(l[i*pageRefSize+4:]) }

// IsWhole reports whether the list ends with a whole entry.
func (l PageList) IsWhole() bool { return len(l)%pageRefSize == 0 }

// StreamSize returns the length of the list's stream.
func (l PageList) StreamSize() int { return l.len() * bodySize }

// ChainReader decodes the documents whose chains make up a list, one after another.
type ChainReader struct {
	file *File
	// rest begins with the pages in window.
	rest           PageList
	window, buffer []byte
	stream         []byte
	chain          Chain
}

// ReadChains starts to read the chains of a list.
func (f *File) ReadChains(list PageList) *ChainReader {
	return &ChainReader{file: f, rest: list, buffer: make([]byte, min(windowPages, list.len())*pageSize)}
}

// Next decodes the next chain, which must hold so many blocks of a document. The Chain is valid until the next call.
func (r *ChainReader) Next(id, blocks uint32) ([]columnar.Block, *Chain, error) {
	list := r.rest
	r.stream = r.stream[:0]
	for more := true; more; {
		if r.rest.len() == 0 {
			return nil, nil, r.file.Damaged(r.file.header.directory, fmt.Sprintf("the chain of document %d is not among the listed pages", id))
		}
		if len(r.window) == 0 {
			r.window = r.buffer[:r.rest.adjacent(0, min(windowPages, r.rest.len()))*pageSize]
			if err := r.file.readListed(r.window, r.rest, 0); err != nil {
				return nil, nil, err
			}
		}
		p := pageAt(r.window, 0)
		r.stream, more = append(r.stream, p[headerSize:]...), p.next() != 0
		r.window, r.rest = r.window[pageSize:], r.rest[pageRefSize:]
	}
	r.chain.Pages = list[:len(list)-len(r.rest)]
	decoded, err := r.file.decodeBlocks(r.stream, id, blocks, &r.chain)
	return decoded, &r.chain, err
}

// Gather copies ranges of the list's stream to dst, end to end, and returns the
// number of pages that it read. The ranges must ascend without overlap and lie
// in the stream, and dst must hold them. Only pages that they touch are read,
// adjacent ones in one call, and each is checked against its CRC.
func (f *File) Gather(dst []byte, list PageList, starts, sizes []int32) (pages int, err error) {
	window := windows.Get().(*[windowSize]byte)
	defer windows.Put(window)
	var first, count int // the window holds these pages of the list
	for i, start := range starts {
		for at, end := int(start), int(start)+int(sizes[i]); at < end; {
			index := at / bodySize
			if index >= first+count {
				first, count = index, list.runLength(index, starts[i:], sizes[i:])
				if err := f.readListed(window[:count*pageSize], list, first); err != nil {
					return pages, err
				}
				pages += count
			}
			body := pageAt(window[:], index-first)[headerSize+at-index*bodySize:]
			n := min(len(body), end-at)
			copy(dst[:n], body)
			dst, at = dst[n:], at+n
		}
	}
	return pages, nil
}

// runLength counts the pages from first on that the ranges touch without a gap,
// that are adjacent in the file, and that fit a window.
func (l PageList) runLength(first int, starts, sizes []int32) int {
	end := first + 1
	for i, start := range starts {
		if end >= first+windowPages || int(start) >= (end+1)*bodySize {
			break
		}
		if sizes[i] > 0 {
			end = max(end, (int(start)+int(sizes[i])+bodySize-1)/bodySize)
		}
	}
	return l.adjacent(first, min(end-first, windowPages))
}

// adjacent counts the pages from first on that follow one another in the file, up to most.
func (l PageList) adjacent(first, most int) int {
	count := 1
	for count < most && l.id(first+count) == l.id(first)+PageID(count) {
		count++
	}
	return count
}

func (f *File) readListed(run []byte, list PageList, first int) error {
	if err := f.read(run, list.id(first)); err != nil {
		return err
	}
	for i := range len(run) / pageSize {
		if p := pageAt(run, i); updateCRC(0, p) != list.crc(first+i) {
			return f.badPage(p, list.id(first+i), "wrong CRC")
		}
	}
	return nil
}
