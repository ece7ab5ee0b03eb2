package wal

import (
	"errors"
	"maps"
	"sync"

	"mqdb/internal/vfs"
)

// Start makes a new file a durable, empty log.
func Start(file vfs.File, h Header) (*Log, error) {
	if _, err := file.WriteAt(h.encode(), 0); err != nil {
		return nil, err
	}
	return &Log{Header: h, Generation: h.Base, End: headerSize, Pages: map[uint32]int64{}}, file.Sync()
}

// Transaction appends frames after a log's last commit.
type Transaction struct {
	file   vfs.File
	log    *Log
	offset int64
	buffer []byte
	lent   *[]byte
	link   uint32
	ids    []uint32
	// size is the file's length. pads says that it is worth more zeros once the frames pass that.
	size int64
	pads bool
}

const (
	framesAtOnce = 32
	// Only a run of small commits pays for padding.
	commitsBeforePadding = 8
)

// padding is the most that is added at once.
var padding [1 << 20]byte

// buffers spare each small commit, and each reading of one, the cost of fresh memory.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Begin starts the next transaction, in place of any that was left unfinished. again says that the last commit was this writer's.
func Begin(file vfs.File, log *Log, again bool) (*Transaction, error) {
	t := &Transaction{file: file, log: log, offset: log.End, lent: buffers.Get().(*[]byte), pads: again && log.Commits() >= commitsBeforePadding}
	t.buffer = (*t.lent)[:0]
	info, err := file.Stat()
	if err != nil {
		return t, err
	}
	// Another writer's crash may have left frames behind the zeros.
	if t.size = info.Size(); t.size > log.End && (!again || !log.endsInPadding(file)) {
		t.size, err = log.End, t.Abort()
	}
	return t, err
}

// Add adds a page other than page 0.
func (t *Transaction) Add(id uint32, page []byte) error {
	if t.add(id, page); int64(len(t.buffer)) < framesAtOnce*t.log.frameSize() {
		return nil
	}
	_, err := t.file.WriteAt(t.buffer, t.offset)
	t.offset, t.buffer = t.offset+int64(len(t.buffer)), t.buffer[:0]
	return err
}

func (t *Transaction) add(id uint32, page []byte) {
	var added frame
	t.buffer, added = appendFrame(t.buffer, t.log.Salt, t.log.Generation+1, id, t.link, page)
	t.link, t.ids = added.crc(), append(t.ids, id)
}

// Commit adds page 0 and syncs. It reports whether the commit was written: if
// so, an error leaves it in doubt, and if not, the log is as it was.
func (t *Transaction) Commit(header []byte) (written bool, err error) {
	t.add(0, header)
	n, err := t.file.WriteAt(t.buffer, t.offset)
	whole := n == len(t.buffer)
	*t.lent, t.buffer = t.buffer, nil
	if buffers.Put(t.lent); !whole {
		return false, errors.Join(err, t.Abort())
	}
	// Readers may be using the commit already, so it cannot be taken back.
	if err == nil {
		t.pad(t.offset + int64(n))
		err = vfs.SyncData(t.file)
	}
	return true, err
}

// pad writes zeros ahead of the log. Syncing a commit that overwrites them takes about half the time, since the file's length stays.
func (t *Transaction) pad(end int64) {
	if t.pads && end > t.size && len(t.ids) <= framesAtOnce {
		size := min(t.log.End/2, int64(len(padding)))
		// The commit is whole without them.
		_, _ = t.file.WriteAt(padding[:size-size%t.log.frameSize()], end)
	}
}

// Committed returns the log as a reader will find it after the commit.
func (t *Transaction) Committed() *Log {
	next := Log{Header: t.log.Header, Generation: t.log.Generation + 1, End: t.log.End, Pages: maps.Clone(t.log.Pages)}
	for _, id := range t.ids {
		next.Pages[id] = next.End + frameHeaderSize
		next.End += next.frameSize()
	}
	return &next
}

// Abort cuts off what was written.
func (t *Transaction) Abort() error { return t.file.Truncate(t.log.End) }
