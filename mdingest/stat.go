package mdingest

import (
	"io/fs"
	"sync"
)

// statQueue looks up the sizes and times of listed files on other cores, while
// the walk goes on. When little has changed, that is most of what indexing does.
type statQueue struct {
	batches [][]listedFile
	started sync.WaitGroup
}

type listedFile struct {
	at    place
	entry fs.DirEntry
	info  fs.FileInfo
	err   error
}

const statBatchSize = 64

func (q *statQueue) add(at place, entry fs.DirEntry) {
	if len(q.batches) == 0 || len(q.batches[len(q.batches)-1]) == statBatchSize {
		q.batches = append(q.batches, make([]listedFile, 0, statBatchSize))
	}
	last := &q.batches[len(q.batches)-1]
	if *last = append(*last, listedFile{at: at, entry: entry}); len(*last) == statBatchSize {
		full := *last
		q.started.Go(func() { statAll(full) })
	}
}

func statAll(batch []listedFile) {
	for i := range batch {
		batch[i].info, batch[i].err = batch[i].entry.Info()
	}
}

// drain gives visit the files in the order in which they were listed.
func (q *statQueue) drain(visit func(place, fs.FileInfo, error)) {
	if n := len(q.batches); n > 0 && len(q.batches[n-1]) < statBatchSize {
		statAll(q.batches[n-1])
	}
	q.started.Wait()
	for _, batch := range q.batches {
		for _, file := range batch {
			visit(file.at, file.info, file.err)
		}
	}
	q.batches = nil
}
