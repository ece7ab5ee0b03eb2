package mdingest

import (
	"bytes"
	"context"
	"io"
	"iter"
	"os"
	"syscall"

	"mqdb/columnar"
)

// How far parsing may run ahead of the consumer, for each thread.
const (
	readAheadBytes = 2 << 20
	readAheadFiles = 128
)

// job is one file on its way from a worker to the consumer.
type job struct {
	file        File
	done        chan struct{}
	doc         *columnar.Document
	diagnostics []Diagnostic
}

// Read parses files on all cores, and yields once for each, in order. The
// document is nil for a file that was skipped. Only a few megabytes, or one
// larger file, are read ahead of the consumer. The sequence stops early when
// ctx ends: check ctx.Err afterwards.
func Read(ctx context.Context, files []File, opts Options) iter.Seq2[*columnar.Document, []Diagnostic] {
	return func(yield func(*columnar.Document, []Diagnostic) bool) {
		// Workers are told to stop but not waited for: one may be blocked on a pipe.
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		threads := min(opts.threads(), len(files))
		ring := make([]job, min(threads*readAheadFiles, len(files)))
		for i := range ring {
			ring[i].done = make(chan struct{}, 1)
		}
		queue := make(chan *job, len(ring))
		defer close(queue)
		for range threads {
			go work(ctx, queue, &opts)
		}

		queued, room := 0, int64(threads)*readAheadBytes
		for i := range files {
			for ; queued < min(len(files), i+len(ring)) && room > 0; queued++ {
				next := &ring[queued%len(ring)]
				next.file = files[queued]
				room -= next.file.Size
				queue <- next
			}
			first := &ring[i%len(ring)]
			select {
			case <-first.done:
			case <-ctx.Done():
			}
			if ctx.Err() != nil || !yield(first.doc, first.diagnostics) {
				return
			}
			first.doc = nil
			room += first.file.Size
		}
	}
}

func work(ctx context.Context, queue <-chan *job, opts *Options) {
	for next := range queue {
		if ctx.Err() != nil {
			return
		}
		next.doc, next.diagnostics = readDocument(next.file, opts)
		next.done <- struct{}{}
	}
}

func readDocument(file File, opts *Options) (*columnar.Document, []Diagnostic) {
	source, err := readSource(file, opts)
	if err != nil {
		return nil, []Diagnostic{skipped(file.Path, err)}
	}
	doc, diagnostics := parseOwned(file.Path, source, opts)
	if doc != nil {
		// The walk's time predates the read, so an edit in between is seen next time.
		doc.Modified = file.Modified
		if file.Path == stdinPath {
			doc.Path = ""
		}
	}
	return doc, diagnostics
}

func readSource(file File, opts *Options) ([]byte, error) {
	limit := opts.maxFileSize()
	if file.Size > limit {
		return nil, tooLarge(limit)
	}
	if file.Path == stdinPath {
		return readAll(opts.stdin(), file.Size, limit)
	}
	// Without O_NONBLOCK, opening a pipe that has no writer never returns.
	f, err := os.OpenFile(opts.locate(file.Path), os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return readAll(f, file.Size, limit)
}

// readAll takes size as a hint: a file may have grown, and a pipe has none.
func readAll(r io.Reader, size, limit int64) ([]byte, error) {
	buffer := bytes.NewBuffer(make([]byte, 0, max(size, 0)+bytes.MinRead))
	n, err := buffer.ReadFrom(io.LimitReader(r, limit+1))
	if err != nil {
		return nil, err
	}
	if n > limit {
		return nil, tooLarge(limit)
	}
	return buffer.Bytes(), nil
}
