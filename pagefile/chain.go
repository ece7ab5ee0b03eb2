package pagefile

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

// StreamSize returns the length of the list's stream.
func (l PageList) StreamSize() int { return l.len() * bodySize }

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
	count := 1
	for count < min(end-first, windowPages) && l.id(first+count) == l.id(first)+PageID(count) {
		count++
	}
	return count
}

func (f *File) readListed(run []byte, list PageList, first int) error {
	if err := f.read(run, list.id(first)); err != nil {
		return err
	}
	for i := range len(run) / pageSize {
		if updateCRC(0, pageAt(run, i)) != list.crc(first+i) {
			return f.Damaged(list.id(first+i), "wrong CRC")
		}
	}
	return nil
}
