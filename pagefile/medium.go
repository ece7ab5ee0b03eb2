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

// logged is the pages of a file as its log has left them.
type logged struct {
	main disk
	file vfs.File
	log  *wal.Log
}

func (l logged) readPages(run []byte, first PageID) (err error) {
	offsetOf := func(i int) int64 { return l.log.Pages[uint32(first)+uint32(i)] }
	for i, count := 0, len(run)/pageSize; i < count && err == nil; {
		end := i + 1
		if offset := offsetOf(i); offset != 0 {
			_, err = l.file.ReadAt(pageAt(run, i), offset)
		} else {
			for end < count && offsetOf(end) == 0 {
				end++
			}
			err = l.main.readPages(run[i*pageSize:end*pageSize], first+PageID(i))
		}
		i = end
	}
	return err
}
