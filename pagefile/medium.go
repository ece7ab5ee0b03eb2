package pagefile

import (
	"mqdb/internal/vfs"
	"mqdb/pagefile/internal/wal"
)

// source is where pages come from. Every read after the header goes through it,
// in whole pages.
type source interface {
	// readPages fills run with adjacent pages. It may be called concurrently.
	readPages(run []byte, first PageID) error
}

// sink is where a Writer's pages go.
type sink interface {
	// writePages takes any pages but page 0.
	writePages(run []byte, first PageID) error
	// commit makes the pages the store, and abort drops them. Either ends the sink.
	commit(header page) error
	abort() error
}

// layout says where a file keeps its pages: each in a slot of one size, from an
// offset on. The sources and sinks that touch a file deal in slots, which for a
// plain file are the pages themselves.
type layout struct {
	start int64
	slot  int
}

func (l layout) offset(id PageID) int64 { return l.start + int64(id)*int64(l.slot) }

// disk is the slots of a file.
type disk struct {
	vfs.File
	layout
}

func (d disk) readPages(run []byte, first PageID) error {
	_, err := d.ReadAt(run, d.offset(first))
	return err
}

func (d disk) writePages(run []byte, first PageID) error {
	_, err := d.WriteAt(run, d.offset(first))
	return err
}

// logged is the slots of a file as its log has left them.
type logged struct {
	main disk
	file vfs.File
	log  *wal.Log
}

func (l logged) readPages(run []byte, first PageID) (err error) {
	offsetOf := func(i int) int64 { return l.log.Pages[uint32(first)+uint32(i)] }
	slot := l.main.slot
	for i, count := 0, len(run)/slot; i < count && err == nil; {
		end := i + 1
		if offset := offsetOf(i); offset != 0 {
			_, err = l.file.ReadAt(run[i*slot:][:slot], offset)
		} else {
			for end < count && offsetOf(end) == 0 {
				end++
			}
			err = l.main.readPages(run[i*slot:end*slot], first+PageID(i))
		}
		i = end
	}
	return err
}
