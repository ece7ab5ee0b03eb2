// Package store keeps Markdown documents and users' tables in a page file, and
// serves snapshots of them.
//
// The block chains hold the documents. Beside them a [Writer] derives, for each
// segment of consecutive documents, narrow columns and indexes that point back
// into the chains. A query reads the list of segments, the few sections of a
// segment that it needs, and last the chain pages that hold the content of its
// surviving rows. A change rebuilds only the segments that it touches.
package store

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"mqdb/internal/store/lru"
	"mqdb/internal/vfs"
	"mqdb/pagefile"
)

// Options configures a Store.
type Options struct {
	// CacheBytes bounds the decoded columns and indexes that are kept from one
	// query to the next. Zero keeps nothing, which suits a single query.
	CacheBytes int64
	// BusyTimeout is how long a writer waits for another.
	BusyTimeout time.Duration
	// Permissive recovers what it can from a damaged log, where otherwise that is an error.
	Permissive bool
	// Warn is told of what was done besides what was asked.
	Warn func(message string)
	// Encryption is how the store comes by its key.
	Encryption pagefile.Encryption
	// FS is the operating system's by default.
	FS vfs.FS
}

// Store is the store at one path, or one in memory, which only gives its snapshot. It is safe for concurrent use.
type Store struct {
	options Options
	pager   *pagefile.Pager // nil in memory
	cache   *lru.Cache
	// wrote says that the Store has held the lock, and so should leave no log behind.
	wrote       atomic.Bool
	checkpoints checkpoints

	mu   sync.Mutex
	last *Snapshot
}

// New returns the store at a path, where there need not be one yet. It opens nothing.
func New(path string, options Options) *Store {
	if options.FS == nil {
		options.FS = vfs.OS{}
	}
	if options.Warn == nil {
		options.Warn = func(string) {}
	}
	return newStore(options, pagefile.NewPager(options.FS, path, options.Encryption))
}

func newStore(options Options, pager *pagefile.Pager) *Store {
	s := &Store{options: options, pager: pager, cache: lru.New(options.CacheBytes)}
	s.checkpoints.settings[everyBytes], s.checkpoints.last = defaultLogSize, time.Now()
	return s
}

// Location returns the store's absolute path, or "" if it is in memory.
func (s *Store) Location() string {
	if s.pager == nil {
		return ""
	}
	return s.pager.Location()
}

// Snapshot returns the last committed state, which can be read until release is
// called. It is the same Snapshot for as long as nothing is committed.
func (s *Store) Snapshot(ctx context.Context) (snapshot *Snapshot, release func(), err error) {
	if s.pager == nil {
		return s.last, func() {}, nil
	}
	file, release, err := s.file(ctx)
	if err != nil {
		return nil, nil, err
	}
	if snapshot, err = s.snapshotOf(file); err != nil {
		release()
		return nil, nil, err
	}
	return snapshot, release, nil
}

func (s *Store) file(ctx context.Context) (*pagefile.File, func(), error) {
	file, release, err := s.pager.Snapshot()
	if !s.options.Permissive || !errors.Is(err, pagefile.ErrDamagedLog) {
		return file, release, err
	}
	lock, err := s.lock(ctx)
	if err != nil {
		return nil, nil, err
	}
	defer lock.Release()
	return s.pager.Snapshot()
}

func (s *Store) snapshotOf(file *pagefile.File) (*Snapshot, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.last != nil && s.last.chains == file {
		return s.last, nil
	}
	snapshot, err := readSnapshot(file, s.cache, s.last)
	if err == nil {
		s.last = snapshot
	}
	return snapshot, err
}

// lock takes the write lock, and with it recovers from a damaged log if that is allowed.
func (s *Store) lock(ctx context.Context) (*pagefile.Lock, error) {
	lock, err := s.pager.Lock(ctx, s.options.BusyTimeout)
	if err != nil {
		return nil, err
	}
	s.wrote.Store(true)
	if s.options.Permissive {
		if err := s.salvageLog(lock); err != nil {
			lock.Release()
			return nil, err
		}
	}
	return lock, nil
}

func (s *Store) salvageLog(lock *pagefile.Lock) error {
	report, err := lock.InspectLog("")
	if err != nil || report.Code == "" {
		// If there is no store, whoever needs one will say so.
		return nil //nolint:nilerr // See above.
	}
	name, err := lock.Quarantine()
	if err == nil {
		s.options.Warn(fmt.Sprintf("the write-ahead log is damaged: %d of its transactions were kept and %d skipped; it is now %s",
			len(report.Committed), len(report.Lost), name))
	}
	return err
}

// InspectLog reads a write-ahead log, or with path "" the store's own.
func (s *Store) InspectLog(path string) (pagefile.LogReport, error) { return s.pager.InspectLog(path) }

// Backup copies the last committed state to another path.
func (s *Store) Backup(ctx context.Context, path string) error {
	file, release, err := s.file(ctx)
	if err != nil {
		return err
	}
	defer release()
	return s.pager.Backup(ctx, file, path, s.options.BusyTimeout)
}

// Close folds the log into the store if this Store has written, and releases the files.
func (s *Store) Close() (err error) {
	if s.pager == nil {
		return nil
	}
	defer s.pager.Close()
	if _, hasLog := s.pager.LogSize(); !hasLog || !s.wrote.Load() {
		return nil
	}
	lock, err := s.pager.Lock(context.Background(), 0)
	if errors.Is(err, pagefile.ErrBusy) {
		// Its holder will do the same when it closes.
		return nil
	} else if err != nil {
		return err
	}
	defer lock.Release()
	s.checkpoint(lock)
	return nil
}
