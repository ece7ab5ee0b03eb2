package store

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"mqdb/columnar"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// unknownSize is the size of a document that was read from its chain alone.
const unknownSize = -1

// record is a stored document: all that a segment is built from.
type record struct {
	id uint32
	*columnar.Document
	chain pagefile.Chain
	stamp uint64
}

// File is what a store remembers of a document's source.
type File struct {
	ID   uint32
	Path string
	// Hash is the document's, and Stamp what was stored with it.
	Hash, Stamp uint64
}

// Files returns the source of every document, in the order of their ids.
func (s *Snapshot) Files() ([]File, error) {
	files := make([]File, 0, s.documentCount)
	for _, segment := range s.segments {
		err := s.withReader(segment, func(r *reader) {
			ids, hashes, stamps := r.documentIDs(), r.ints(secHash), r.ints(secStamp)
			paths := r.texts(secPath, vec.Text, r.documents)
			for i := 0; r.err == nil && i < r.documents; i++ {
				files = append(files, File{ID: ids[i], Path: strings.Clone(paths.Text(i)), Hash: uint64(hashes.At(i)), Stamp: uint64(stamps.At(i))})
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

// withReader reads a segment's pages themselves, and not what is cached of them.
func (s *Snapshot) withReader(segment *segment, read func(*reader)) error {
	uncached := *segment
	uncached.cached = nil
	r := s.newReader(&uncached)
	defer r.close(nil)
	read(r)
	return r.err
}

func (r *reader) documentIDs() []uint32 {
	column, ids := r.ints(secID), make([]uint32, r.documents)
	for i := range ids {
		id := column.At(i)
		r.require(secID, id >= r.zone.Documents.Min && id <= r.zone.Documents.Max && (i == 0 || id > column.At(i-1)))
		ids[i] = uint32(id)
	}
	return ids
}

// outline is a segment's records without their blocks, and what it takes to read those.
type outline struct {
	records     []record
	blockCounts []uint32
	pages       pagefile.PageList
}

// outlineOf reads only derived pages.
func (s *Snapshot) outlineOf(segment *segment) (o outline, err error) {
	err = s.withReader(segment, func(r *reader) {
		ids, counts, paths := r.documentIDs(), r.ints(secBlockCount), r.texts(secPath, vec.Text, r.documents)
		sizes, times, hashes, stamps := r.ints(secSize), r.ints(secModified), r.ints(secHash), r.ints(secStamp)
		o.pages = slices.Clone(r.chainPages())
		for i := 0; i < r.documents && r.require(secBlockCount, uint64(counts.At(i)) <= math.MaxInt32); i++ {
			doc := &columnar.Document{Path: strings.Clone(paths.Text(i)), Size: sizes.At(i), Hash: uint64(hashes.At(i))}
			if modified := times.At(i); modified != noTime {
				doc.Modified = time.UnixMicro(modified)
			}
			o.records = append(o.records, record{id: ids[i], Document: doc, stamp: uint64(stamps.At(i))})
			o.blockCounts = append(o.blockCounts, uint32(counts.At(i)))
		}
	})
	return o, err
}

// fill reads the records' blocks from their chains.
func (o outline) fill(file *pagefile.File) ([]record, error) {
	chains := file.ReadChains(o.pages)
	for i := range o.records {
		r := &o.records[i]
		blocks, chain, err := chains.Next(r.id, o.blockCounts[i])
		if err != nil {
			return nil, fmt.Errorf("%w (`mqdb index --rebuild` reads the files again)", err)
		}
		r.Blocks, r.chain = blocks, *chain
	}
	return o.records, nil
}

func (s *Snapshot) records(segment *segment) ([]record, error) {
	o, err := s.outlineOf(segment)
	if err != nil {
		return nil, err
	}
	return o.fill(s.chains)
}
