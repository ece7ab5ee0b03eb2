package pagefile

import (
	"errors"
	"fmt"
	"io/fs"
	"math"

	"mqdb/columnar"
	"mqdb/pagefile/internal/vfs"
	"mqdb/pagefile/internal/wire"
)

// maxChainSize keeps every offset into a run of chains within 31 bits.
const maxChainSize = 1 << 30

// Writer builds a new page file in one pass. Its memory depends on the largest
// document and not on their number. It is not safe for concurrent use.
type Writer struct {
	out     appender
	catalog catalogWriter
	stream  []byte
	chain   Chain
	ended   bool
}

// Create starts a file that replaces path on Commit. It fails with [ErrBusy] if
// another Writer has the path, and refuses to replace anything but an empty
// file or a store of this version.
func Create(path string) (*Writer, error) { return create(vfs.OS{}, path) }

func create(system vfs.FS, path string) (*Writer, error) {
	save, err := beginSave(system, path)
	if err != nil {
		return nil, err
	}
	return newWriter(path, save), nil
}

// CreateInMemory starts a page file that is never written to disk. The File can
// be read once the Writer has committed.
func CreateInMemory() (*Writer, *File) {
	pages := &memory{}
	file := &File{path: memoryPath, source: pages}
	return newWriter(memoryPath, memorySave{pages, file}), file
}

func newWriter(path string, to sink) *Writer {
	return &Writer{out: newAppender(path, to), catalog: newCatalogWriter()}
}

// AddDocument writes a document's chain and catalog entry. The Chain is valid
// until the next call. After [ErrTooLarge] the Writer can still be used.
func (w *Writer) AddDocument(id uint32, doc *columnar.Document) (*Chain, error) {
	switch {
	case w.ended:
		return nil, fs.ErrClosed
	case len(doc.Path) > wire.MaxPath:
		return nil, errorf(w.out.path, ErrTooLarge, "the path %.60s... is over %d bytes", doc.Path, wire.MaxPath)
	case !wire.WellFormed(doc.Blocks):
		return nil, fmt.Errorf("%s: a block has an unknown type or an interval out of order", doc.Path)
	}
	w.stream, w.chain = w.stream[:0], Chain{Pages: w.chain.Pages[:0], ContentAt: w.chain.ContentAt[:0]}
	for i := range doc.Blocks {
		var contentAt int
		w.stream, contentAt = wire.AppendBlock(w.stream, uint32(i), id, &doc.Blocks[i])
		w.chain.ContentAt = append(w.chain.ContentAt, contentAt)
		if len(w.stream) > maxChainSize {
			return nil, errorf(w.out.path, ErrTooLarge, "the blocks of %s take over 1 GiB", doc.Path)
		}
	}
	first := w.out.appendChain(typeBlockData, typeOverflow, w.stream, &w.chain.Pages)
	w.catalog.add(&w.out, id, first, doc)
	return &w.chain, w.out.err
}

// AddExtent writes data on adjacent pages of its own.
func (w *Writer) AddExtent(data []byte) (Extent, error) {
	if w.ended {
		return Extent{}, fs.ErrClosed
	}
	if len(data) > math.MaxInt32 {
		return Extent{}, errorf(w.out.path, ErrTooLarge, "an extent of %d bytes", len(data))
	}
	return Extent{First: w.out.appendChain(typeExtent, typeExtent, data, nil), Size: len(data)}, w.out.err
}

// Commit writes the directory, unless it is empty, and puts the file in place.
// If it fails before that, the old file is as it was and nothing is left behind.
func (w *Writer) Commit(directory []byte) error {
	if w.ended {
		return fs.ErrClosed
	}
	w.ended = true
	var h header
	if len(directory) > 0 {
		h.directory = w.out.appendChain(typeDirectory, typeDirectory, directory, nil)
	}
	w.catalog.finish(&w.out)
	h.pages = w.out.next()
	w.out.flush()
	first := make(page, pageSize)
	h.encode(first)
	w.out.put(first)
	if w.out.err != nil {
		return errors.Join(w.out.err, w.out.sink.abort())
	}
	return w.out.sink.commit()
}

// Abort drops what was written. After Commit it does nothing, so it can be deferred.
func (w *Writer) Abort() error {
	if w.ended {
		return nil
	}
	w.ended = true
	return w.out.sink.abort()
}
