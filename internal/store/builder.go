package store

import (
	"slices"

	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// A segment ends before the document that would take it past a batch of blocks
// or this size of chains. So only a segment of one document is ever larger.
const segmentChainSize = 4 << 20

// mostEncodings is how many segments are encoded at once. It does not follow the
// number of cores, since it decides where their pages go.
const mostEncodings = 3

// segmentBuilder collects documents into segments, and writes each once another goroutine has encoded it.
type segmentBuilder struct {
	pages *pagefile.Writer
	// written is nil where a segment is still among the encodings.
	written   []*segment
	encodings []*encoding
	err       error // a lost segment must stop the commit

	records           []record
	blocks, chainSize int
}

type encoding struct {
	place   int
	encoder *segmentEncoder
	segment *segment
	done    chan error
}

func (b *segmentBuilder) isEmpty() bool { return len(b.records) == 0 }

func (b *segmentBuilder) hasRoom(documents, blocks, chainSize int) bool {
	return max(b.blocks+blocks, len(b.records)+documents) <= vec.BatchSize && b.chainSize+chainSize <= segmentChainSize
}

// add adds a document, to a new segment if it does not fit in this one. The document must not change any more.
func (b *segmentBuilder) add(r record) error {
	if !b.hasRoom(1, len(r.Blocks), r.chain.Pages.StreamSize()) {
		b.flush()
	}
	r.chain = pagefile.Chain{Pages: slices.Clone(r.chain.Pages), ContentAt: slices.Clone(r.chain.ContentAt)}
	b.records, b.blocks, b.chainSize = append(b.records, r), b.blocks+len(r.Blocks), b.chainSize+r.chain.Pages.StreamSize()
	return b.err
}

// flush ends the segment, if it has a document.
func (b *segmentBuilder) flush() {
	if b.isEmpty() {
		return
	}
	e, records := &encoding{place: len(b.written), done: make(chan error, 1)}, b.records
	e.encoder, _ = idleEncoders.Get().(*segmentEncoder)
	go func() {
		e.done <- vec.Guard(func() (err error) {
			e.segment, err = e.encoder.encode(records)
			return err
		})
	}()
	b.written, b.encodings = append(b.written, nil), append(b.encodings, e)
	b.records, b.blocks, b.chainSize = nil, 0, 0
	b.writeAllBut(mostEncodings - 1)
}

// writeAllBut waits for the oldest encodings and writes them, until only so many are left.
func (b *segmentBuilder) writeAllBut(left int) {
	for ; len(b.encodings) > left && b.err == nil; b.encodings = b.encodings[1:] {
		e := b.encodings[0]
		if b.err = <-e.done; b.err == nil {
			e.segment.extent, b.err = b.pages.AddExtent(e.encoder.buffer)
			b.written[e.place] = e.segment
			idleEncoders.Put(e.encoder)
		}
	}
}
