package store

import (
	"errors"
	"math"

	"mqdb/columnar"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// Writer makes the next state of a store. It is given documents in the order of
// their ids, and merges them with those of its base. It is not safe for concurrent use.
type Writer struct {
	pages *pagefile.Writer
	manifest
	segments *segmentBuilder

	// base is nil for a new file. Of its documents, those in open and then in untouched are still to be passed.
	base      *Snapshot
	open      []record
	untouched []*segment
	// changedDocuments is set once the list of segments must be written anew.
	changedDocuments bool
}

func newWriter(pages *pagefile.Writer) *Writer {
	return &Writer{pages: pages, segments: &segmentBuilder{pages: pages}, changedDocuments: true}
}

func newEditor(pages *pagefile.Writer, base *Snapshot) *Writer {
	return &Writer{pages: pages, segments: &segmentBuilder{pages: pages}, manifest: base.manifest, base: base, untouched: base.segments}
}

// Add stores a document under an id that the store has never used. One that is
// refused with [pagefile.ErrTooLarge] is left out, and the Writer can go on.
func (w *Writer) Add(doc *columnar.Document, stamp uint64) error {
	if w.nextID == math.MaxUint32 {
		return errors.New("the store has used all of its document ids; index into a new one")
	}
	return w.Replace(w.nextID, doc, stamp)
}

// Replace stores a document in place of the one that has an id.
func (w *Writer) Replace(id uint32, doc *columnar.Document, stamp uint64) error {
	if err := w.passBefore(int64(id)); err != nil {
		return err
	}
	chain, err := w.pages.AddDocument(id, doc)
	if err != nil {
		return err
	}
	if old, found := w.take(id); found {
		w.pages.FreeChain(old.chain.Pages)
	}
	w.nextID = max(w.nextID, id+1)
	return w.segments.add(record{id: id, Document: doc, chain: *chain, stamp: stamp})
}

// Touch gives a document the time of another with the same blocks, and a new stamp. Its chain stays.
func (w *Writer) Touch(id uint32, doc *columnar.Document, stamp uint64) error {
	if err := w.passBefore(int64(id)); err != nil {
		return err
	}
	if len(w.open) > 0 && w.open[0].id == id {
		w.open[0].Modified, w.open[0].stamp = doc.Modified, stamp
	}
	return nil
}

// Remove drops a document.
func (w *Writer) Remove(id uint32) error {
	if err := w.passBefore(int64(id)); err != nil {
		return err
	}
	if old, found := w.take(id); found {
		w.pages.FreeChain(old.chain.Pages)
	}
	return w.pages.RemoveDocument(id)
}

func (w *Writer) take(id uint32) (old record, found bool) {
	if len(w.open) == 0 || w.open[0].id != id {
		return record{}, false
	}
	old, w.open = w.open[0], w.open[1:]
	return old, true
}

const pastAllIDs = math.MaxUint32 + 1

// passBefore keeps the base's documents below an id. A segment that lies wholly below is not even read.
func (w *Writer) passBefore(id int64) (err error) {
	w.changedDocuments = true
	for {
		for ; len(w.open) > 0 && int64(w.open[0].id) < id; w.open = w.open[1:] {
			if err := w.segments.add(w.open[0]); err != nil {
				return err
			}
		}
		if len(w.open) > 0 || len(w.untouched) == 0 {
			return w.segments.err
		}
		next := w.untouched[0]
		if w.untouched = w.untouched[1:]; !w.shouldRebuild(next, id) {
			w.segments.flush()
			w.segments.written = append(w.segments.written, next)
			continue
		}
		if w.open, err = w.base.records(next); err != nil {
			return err
		}
		w.pages.FreeExtent(next.extent)
	}
}

// shouldRebuild reports whether a segment holds a document, or had better take
// in a neighbour, so that edits do not leave many small ones.
func (w *Writer) shouldRebuild(s *segment, id int64) bool {
	takesNewDocuments := len(w.untouched) == 0 && id < pastAllIDs && s.blocks < vec.BatchSize && s.chainSize < segmentChainSize
	return id <= s.zone.Documents.Max || takesNewDocuments || !w.segments.isEmpty() && w.segments.hasRoom(s.documents, s.blocks, s.chainSize)
}

// SetOrigin records where the documents came from, in bytes that the store gives no meaning.
func (w *Writer) SetOrigin(origin []byte) { w.origin = origin }

// SetSurvey records the encoded survey of the files. Call it at most once.
func (w *Writer) SetSurvey(data []byte) (err error) {
	if w.base != nil && w.survey.First != 0 {
		if w.base.HasSurvey(data) {
			return nil
		}
		w.pages.FreeExtent(w.survey)
	}
	w.survey, err = w.pages.AddExtent(data)
	return err
}

// SetTables makes the store's tables and views those of a catalog that are not temporary. Call it at most once.
func (w *Writer) SetTables(c *catalog.Catalog) (err error) {
	var base *catalog.Catalog
	if w.base != nil {
		base = w.base.catalog
	}
	w.tables, err = c.Save(w.pages, base)
	return err
}

func (w *Writer) commitPages() error {
	if err := w.finishDocuments(); err != nil {
		return errors.Join(err, w.pages.Abort())
	}
	return w.pages.Commit(w.encode())
}

func (w *Writer) finishDocuments() (err error) {
	if !w.changedDocuments {
		return nil
	}
	if err := w.passBefore(pastAllIDs); err != nil {
		return err
	}
	// The catalog is copied while the last segment is being encoded.
	w.segments.flush()
	w.pages.EndDocuments()
	if w.segments.writeAllBut(0); w.segments.err != nil {
		return w.segments.err
	}
	if w.base != nil {
		w.pages.FreeExtent(w.list)
	}
	w.list, err = w.pages.AddExtent(encodeSegments(w.segments.written))
	return err
}

// InMemory returns a store that is never written to disk, with the documents that fill adds.
func InMemory(options Options, fill func(*Writer) error) (*Store, error) {
	pages, file := pagefile.CreateInMemory()
	w := newWriter(pages)
	if err := fill(w); err != nil {
		return nil, err
	}
	if err := w.commitPages(); err != nil {
		return nil, err
	}
	s := newStore(options, nil)
	_, err := s.snapshotOf(file)
	return s, err
}
