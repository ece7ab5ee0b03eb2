package pagefile

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"mqdb/internal/store/codec"
	"mqdb/pagefile/internal/freelist"
)

const directoryVersion = 1

// root is what the directory's pages hold, in varints but where a size is given:
//
//	version, u64 id, generation, the catalog's size and u32 CRC-32C,
//	the user's bytes after their length, the free list
//
// It is the one thing that cannot be rebuilt, so each of its pages is followed
// in the file by a copy.
type root struct {
	// id is a hash of the file's first state, or if that is encrypted the random id in its key header.
	// generation counts its commits from 1.
	id, generation uint64
	// catalogSize and catalogCRC cover the catalog's entries, without their count.
	catalogSize int
	catalogCRC  uint32
	payload     []byte
	free        freelist.List
	// pages is how many the directory takes, with its copy.
	pages int
}

func (r *root) encode() []byte {
	data := le.AppendUint64(codec.AppendUvarint(nil, directoryVersion), r.id)
	data = codec.AppendUvarint(codec.AppendUvarint(data, int64(r.generation)), r.catalogSize)
	return r.free.Append(codec.AppendSized(le.AppendUint32(data, r.catalogCRC), r.payload))
}

// readRoot reads the directory. With salvage, a damaged page gives way to its copy.
func (f *File) readRoot(salvage bool) (r root, err error) {
	var data []byte
	p := make(page, pageSize)
	for id := f.header.directory; ; id += 2 {
		if err = f.readPage(p, id, typeDirectory); err != nil && salvage {
			err = f.readPage(p, id+1, typeDirectoryCopy)
		}
		if err != nil {
			return r, err
		}
		data, r.pages = append(data, p[typeDirectory.bodyStart():]...), r.pages+2
		if p.next() == 0 {
			break
		} else if p.next() != p.id()+2 {
			return r, f.Damaged(p.id(), fmt.Sprintf("the directory cannot go on at page %d", p.next()))
		}
	}
	c := codec.NewCursor(data)
	if found := c.Uvarint(math.MaxInt64); c.Err() == nil && found != directoryVersion {
		return r, errorf(f.path, ErrVersion, "the directory on page %d is version %d, and this mqdb reads version %d",
			f.header.directory, found, directoryVersion)
	}
	r.id, r.generation = c.U64(), uint64(c.Uvarint(math.MaxInt64-1))
	r.catalogSize, r.catalogCRC = int(c.Uvarint(math.MaxInt32)), c.U32()
	r.payload = slices.Clone(c.Sized())
	r.free = freelist.Decode(c, uint32(catalogPage)+1, uint32(f.header.pages))
	if c.Require(r.generation > 0); c.Err() != nil {
		return root{}, f.Damaged(f.header.directory, "the directory is "+c.Err().Error())
	}
	return r, nil
}

// writeRoot writes the directory and its copy, and returns their first page.
func (w *Writer) writeRoot(r *root) PageID {
	// Taking the pages shortens a run of the free list, which can lengthen the next varint.
	const slack = 16
	r.free = w.out.freeList()
	count := (len(r.encode())+slack)/derivedBodySize + 1
	r.pages = 2 * count
	first := w.out.allocate(r.pages)
	r.free = w.out.freeList()
	data := r.encode()
	for i := range count {
		body := data[min(i*derivedBodySize, len(data)):min((i+1)*derivedBodySize, len(data))]
		for twin, kind := range []pageType{typeDirectory, typeDirectoryCopy} {
			id, next := first+PageID(2*i+twin), PageID(0)
			if i < count-1 {
				next = id + 2
			}
			w.out.page(id).fill(kind, id, next, body)
		}
	}
	return first
}

// SameState reports whether two files are one store after the same commit.
func (f *File) SameState(other *File) bool {
	return f.HasDirectory() && f.root.id == other.root.id && f.root.generation == other.root.generation && bytes.Equal(f.root.payload, other.root.payload)
}
