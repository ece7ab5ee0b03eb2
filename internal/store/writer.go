package store

import (
	"mqdb/columnar"
	"mqdb/pagefile"
)

// Writer builds a new store. It is not safe for concurrent use.
type Writer struct {
	pages    *pagefile.Writer
	segments *segmentBuilder
	root     string
	nextID   uint32
}

// Create starts a store that replaces path on Commit. Relative document paths
// start from the folder root.
func Create(path, root string) (*Writer, error) {
	pages, err := pagefile.Create(path)
	if err != nil {
		return nil, err
	}
	return newWriter(pages, root), nil
}

func newWriter(pages *pagefile.Writer, root string) *Writer {
	return &Writer{pages: pages, segments: newSegmentBuilder(pages), root: root}
}

// Add stores a document under the next id, from 0, and keeps none of it in memory
// beyond its segment. A document refused with [pagefile.ErrTooLarge] is left
// out, and the Writer can go on.
func (w *Writer) Add(doc *columnar.Document) error {
	chain, err := w.pages.AddDocument(w.nextID, doc)
	if err != nil {
		return err
	}
	w.nextID++
	return w.segments.add(w.nextID-1, doc, chain, true)
}

// Commit makes the store durable and puts it in place, or else aborts.
func (w *Writer) Commit() error { return w.segments.commit(w.root) }

// Abort leaves the old store as it was. After Commit it does nothing, so it can
// be deferred.
func (w *Writer) Abort() error { return w.pages.Abort() }

// MemoryWriter builds a store that is never written to disk.
type MemoryWriter struct {
	*Writer
	file *pagefile.File
}

// NewMemoryWriter starts an empty store in memory.
func NewMemoryWriter() *MemoryWriter {
	pages, file := pagefile.CreateInMemory()
	return &MemoryWriter{Writer: newWriter(pages, ""), file: file}
}

// Commit opens the store.
func (w *MemoryWriter) Commit(options Options) (*Store, error) {
	if err := w.Writer.Commit(); err != nil {
		return nil, err
	}
	return open(w.file, options)
}

// derive builds, in memory, the derived pages of a file that has only chains.
func derive(chains *pagefile.File) (*pagefile.File, error) {
	pages, derived := pagefile.CreateInMemory()
	segments := newSegmentBuilder(pages)
	err := chains.EachDocument(func(id uint32, doc *columnar.Document, chain *pagefile.Chain) error {
		return segments.add(id, doc, chain, false)
	})
	if err != nil {
		return nil, err
	}
	return derived, segments.commit("")
}
