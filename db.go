package mqdb

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"mqdb/internal/store"
	"mqdb/internal/store/catalog"
	"mqdb/internal/sysmem"
)

// Memory is the path of an empty store that is never written.
const Memory = ":memory:"

const defaultCacheBytes = 512 << 20

// ErrClosed is the error of a statement on a closed [DB].
var ErrClosed = errors.New("the database is closed")

// Options are the resources of a [DB]. Zero values are the defaults.
type Options struct {
	// Threads is the number of workers of one query: one a core by default.
	Threads int
	// MemoryLimit bounds the bytes of one query: half of RAM by default.
	MemoryLimit int64
	// Timeout, unless zero, bounds the time of one statement.
	Timeout time.Duration
	// CacheBytes bounds the columns and indexes that are kept from one query to
	// the next: 512 MiB by default. A negative value keeps nothing, which is
	// fastest for a single query. Results are never kept.
	CacheBytes int64
	// Warn is told of each leniency that a statement needed. It may be called
	// from any goroutine.
	Warn func(message string)
}

func (o Options) withDefaults() Options {
	if o.Threads <= 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	if o.MemoryLimit <= 0 {
		o.MemoryLimit = sysmem.Total() / 2
	}
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	return o
}

func (o Options) store() store.Options {
	return store.Options{CacheBytes: max(0, cmp.Or(o.CacheBytes, defaultCacheBytes))}
}

// DB is an open store, with the tables and views made since it was opened. It
// is safe for concurrent use: a statement sees the state in which it began.
type DB struct {
	options Options
	store   *store.Store
	onDisk  bool

	catalog atomic.Pointer[catalog.Catalog]
	// writer is held from the binding of a change to its end.
	writer  sync.Mutex
	running statements
}

// Open opens the store at path, or an empty one if path is [Memory]. It reads
// no blocks: each query reads the pages that it needs.
func Open(path string, opts Options) (*DB, error) {
	if path == Memory {
		return openWritten(store.NewMemoryWriter(), opts)
	}
	s, err := store.Open(path, opts.store())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w (make a store with `mqdb index`)", path, fs.ErrNotExist)
	} else if err != nil {
		return nil, err
	}
	db := newDB(s, opts)
	db.onDisk = true
	return db, nil
}

func openWritten(w *store.MemoryWriter, opts Options) (*DB, error) {
	s, err := w.Commit(opts.store())
	if err != nil {
		return nil, err
	}
	return newDB(s, opts), nil
}

func newDB(s *store.Store, opts Options) *DB {
	db := &DB{options: opts.withDefaults(), store: s}
	db.catalog.Store(catalog.New(s.Documents(), s.Blocks()))
	return db
}

// Size returns the length of the store in bytes.
func (db *DB) Size() int64 { return db.store.Size() }

// Close stops the statements that are running, and releases the store.
func (db *DB) Close() error {
	if !db.running.stop() {
		return nil
	}
	return db.store.Close()
}
