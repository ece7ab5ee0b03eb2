package pagefile

import (
	"io"

	"mqdb/pagefile/internal/vfs"
)

// source is where pages come from. Every read after the header goes through it,
// in whole pages.
type source interface {
	// readPages fills run with adjacent pages. It may be called concurrently.
	readPages(run []byte, first PageID) error
	io.Closer
}

// sink is where a Writer's pages go.
type sink interface {
	writePages(run []byte, first PageID) error
	// commit makes the pages the store, and abort drops them. Either ends the sink.
	commit() error
	abort() error
}

// disk is the pages of a file.
type disk struct{ vfs.File }

func (d disk) readPages(run []byte, first PageID) error {
	_, err := d.ReadAt(run, int64(first)*pageSize)
	return err
}

func (d disk) writePages(run []byte, first PageID) error {
	_, err := d.WriteAt(run, int64(first)*pageSize)
	return err
}
