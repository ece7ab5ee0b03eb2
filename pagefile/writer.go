package pagefile

import (
	"errors"
	"fmt"
	"io/fs"
	"math"

	"github.com/zeebo/xxh3"

	"mqdb/columnar"
	"mqdb/pagefile/internal/wire"
)

// maxChainSize keeps every offset into a run of chains within 31 bits.
const maxChainSize = 1 << 30

// Writer makes the next state of a page file, or the first of a new one.
// Documents are added and removed in the order of their ids. It is not safe for concurrent use.
type Writer struct {
	out  appender
	root root
	// base is nil for a new file, and catalog until an edit first touches a document.
	base    *File
	catalog *catalogWriter
	stream  []byte
	chain   Chain
	// adopt, unless nil, is told of a commit that has changed no document.
	adopt func(first page, h header)

	ended, endedDocuments bool
}

func newWriter(path string, to sink, last root) *Writer {
	last.generation++
	return &Writer{out: appender{path: path, sink: to, generation: last.generation}, root: last}
}

func newFileWriter(path string, to sink) *Writer {
	w := newWriter(path, to, root{})
	w.out.end, w.catalog = catalogPage+1, newCatalogWriter(&w.out, nil)
	return w
}

// CreateInMemory starts a page file that is never written to disk. The File can
// be read once the Writer has committed.
func CreateInMemory() (*Writer, *File) {
	pages := &memory{}
	file := &File{path: memoryPath, source: pages}
	return newFileWriter(memoryPath, memorySave{pages, file}), file
}

// editCatalog starts to write the catalog anew, as any change to a document does.
func (w *Writer) editCatalog() error {
	if w.ended || w.endedDocuments {
		return fs.ErrClosed
	} else if w.catalog != nil {
		return nil
	}
	old, err := w.base.Catalog()
	if err != nil {
		return err
	}
	w.FreeChain(old.pages[pageRefSize:])
	w.catalog = newCatalogWriter(&w.out, old.entries)
	return nil
}

// AddDocument writes a document's chain, and its entry in place of any that has
// the id. The Chain is valid until the next call. After [ErrTooLarge] the Writer can still be used.
func (w *Writer) AddDocument(id uint32, doc *columnar.Document) (*Chain, error) {
	switch err := w.editCatalog(); {
	case err != nil:
		return nil, err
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
	w.catalog.add(id, w.out.appendChain(typeBlockData, typeOverflow, w.stream, &w.chain.Pages), doc)
	return &w.chain, w.out.err
}

// RemoveDocument drops a document's entry. Its chain is the caller's to free.
func (w *Writer) RemoveDocument(id uint32) error {
	err := w.editCatalog()
	if err == nil {
		w.catalog.skipTo(int64(id))
	}
	return err
}

// EndDocuments writes the rest of the catalog now, and not at the commit. No document may follow.
func (w *Writer) EndDocuments() {
	if w.catalog != nil && !w.endedDocuments {
		w.catalog.finish()
		w.root.catalogSize, w.root.catalogCRC = w.catalog.size, w.catalog.crc
	}
	w.endedDocuments = true
}

// AddExtent writes data on adjacent pages of its own.
func (w *Writer) AddExtent(data []byte) (Extent, error) {
	if w.ended {
		return Extent{}, fs.ErrClosed
	}
	if len(data) > math.MaxInt32 {
		return Extent{}, errorf(w.out.path, ErrTooLarge, "an extent of %d bytes", len(data))
	}
	first := w.out.appendChain(typeExtent, typeExtent, data, nil)
	return Extent{First: first, Size: len(data), CRC: updateCRC(0, data)}, w.out.err
}

// FreeChain frees the pages of a list.
func (w *Writer) FreeChain(list PageList) {
	for i := range list.len() {
		w.out.release(list.id(i), 1)
	}
}

// FreeExtent frees the pages of an extent.
func (w *Writer) FreeExtent(e Extent) { w.out.release(e.First, e.pages()) }

// Commit writes a directory of the given bytes, and makes the new state
// durable. It keeps the bytes. After any error but [ErrInDoubt], the store is as it was.
func (w *Writer) Commit(directory []byte) error {
	if w.ended {
		return fs.ErrClosed
	}
	w.ended = true
	w.EndDocuments()
	if w.root.payload = directory; w.base == nil && w.root.id == 0 {
		w.root.id = xxh3.HashSeed(directory, uint64(w.root.catalogCRC))
	}
	h := header{version: version, directory: w.writeRoot(&w.root)}
	h.pages = w.out.end
	if w.out.finish(); w.out.err != nil {
		return errors.Join(w.out.err, w.out.sink.abort())
	}
	first := make(page, pageSize)
	h.encode(first)
	err := w.out.sink.commit(first)
	if err == nil && w.adopt != nil && w.catalog == nil {
		w.adopt(first, h)
	}
	return err
}

// Abort drops what was written. After Commit it does nothing, so it can be deferred.
func (w *Writer) Abort() error {
	if w.ended {
		return nil
	}
	w.ended = true
	return w.out.sink.abort()
}
