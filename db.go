package mqdb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"mqdb/internal/store"
	"mqdb/internal/sysmem"
	"mqdb/pagefile"
)

// Memory is the path of an empty store that is never written.
const Memory = ":memory:"

const (
	defaultCacheBytes  = 512 << 20
	defaultBusyTimeout = 5 * time.Second
)

// ErrClosed is the error of a statement on a closed [DB].
var ErrClosed = errors.New("the database is closed")

var errNoFile = errors.New("a database in memory has no store file")

// Options are the resources, restrictions and passphrase of a [DB]. Zero values are the defaults.
type Options struct {
	// Threads is the number of workers of one query, or of indexing: one a core by default.
	Threads int
	// MemoryLimit bounds the bytes of one query: half of RAM by default.
	MemoryLimit int64
	// Timeout, unless zero, bounds the time of one statement.
	Timeout time.Duration
	// CacheBytes bounds the columns and indexes that are kept from one query to
	// the next: 512 MiB by default. A negative value keeps nothing, which is
	// fastest for a single query. Results are never kept.
	CacheBytes int64
	// BusyTimeout is how long a writer waits for another: 5 seconds by default.
	// A negative value does not wait.
	BusyTimeout time.Duration
	// Recovery is [Strict] by default.
	Recovery Recovery
	// ReadOnly fails with [ErrReadOnly] each statement that would change
	// anything, even a temporary table or the list of attached stores.
	// NoFiles fails with [ErrNoFiles] each one that would reach a file by its
	// name, even through a view. Both bind SQL alone, and not the methods of a DB.
	ReadOnly, NoFiles bool
	// WriteBack lets INSERT, UPDATE and DELETE on blocks, and UPDATE on tasks, edit the Markdown files.
	WriteBack bool
	// DryRun, unless nil, is given those edits as a unified diff, and neither the files nor the store's tables change.
	DryRun io.Writer
	// Passphrase gives the passphrase of the store at a path. It is called once
	// as an encrypted store is opened or attached, and never for a plain one. With
	// isNew it is asked for the one that a store is about to get, by Encrypt or [Rekey].
	Passphrase func(path string, isNew bool) (string, error)
	// Encrypt has [Index] and [DB.Save] make an encrypted store, and refuses one that exists and is plain.
	Encrypt bool
	// Warn is told of each leniency that a statement needed, and of a store's
	// conversion or recovery. It may be called from any goroutine.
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
	return store.Options{
		CacheBytes: max(0, cmp.Or(o.CacheBytes, defaultCacheBytes)), BusyTimeout: max(0, cmp.Or(o.BusyTimeout, defaultBusyTimeout)),
		Permissive: o.Recovery == Permissive, Warn: o.Warn,
		Encryption: pagefile.Encryption{Passphrase: o.Passphrase, Required: o.Encrypt},
	}
}

// Recovery says what to do about a write-ahead log that is damaged in the middle.
// What a crash leaves behind is not damage, and is always recovered from.
type Recovery uint8

// The kinds of recovery.
const (
	// Strict fails with [ErrDamagedLog], and changes nothing.
	Strict Recovery = iota
	// Permissive keeps the commits before the damage, and sets the log aside.
	Permissive
)

// DB is an open store, with its temporary tables and the stores attached to it.
// It is safe for concurrent use. A statement sees the last commit before it
// began, whichever process made it, and never waits for a writer.
type DB struct {
	*database
	// tx is the transaction that a BEGIN has opened. Every statement of the DB is part of it, from any goroutine.
	tx                         atomic.Pointer[transaction]
	lastInsertID, lastAffected atomic.Int64
	// isOwner is unset in a [DB.Session].
	isOwner bool
}

// database is what a DB shares with its sessions.
type database struct {
	options Options
	store   *store.Store
	session atomic.Pointer[session]
	// writer is held from the binding of a transaction's first change to its end.
	writer  turnstile
	running statements
	// open has each explicit transaction as a key.
	open sync.Map
}

// Open opens the store at path, or an empty one if path is [Memory]. It reads
// no blocks: each query reads the pages that it needs. Reading takes no write permission.
func Open(path string, opts Options) (*DB, error) {
	var s *store.Store
	var err error
	if path == Memory {
		s, err = store.InMemory(opts.store(), func(*store.Writer) error { return nil })
	} else {
		s, err = openStore(context.Background(), path, opts)
	}
	if err != nil {
		return nil, err
	}
	return newDB(s, opts), nil
}

func openStore(ctx context.Context, path string, opts Options) (*store.Store, error) {
	if err := requireFile(path); err != nil {
		return nil, err
	}
	s := store.New(path, opts.store())
	_, release, err := s.Snapshot(ctx)
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	release()
	return s, nil
}

func requireFile(path string) error {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: %w (make a store with `mqdb index`)", path, fs.ErrNotExist)
	}
	return nil
}

func newDB(s *store.Store, opts Options) *DB {
	db := &DB{database: &database{options: opts.withDefaults(), store: s, writer: turnstile{taken: make(chan struct{}, 1)}}, isOwner: true}
	db.session.Store(&session{})
	return db
}

func (db *database) inMemory() bool { return db.store.Location() == "" }

// onDisk runs work on the store's file, which Close can stop.
func (db *DB) onDisk(ctx context.Context, work func(context.Context) error) error {
	if db.inMemory() {
		return errNoFile
	}
	ctx, _, end, err := db.running.begin(ctx, 0)
	if err != nil {
		return err
	}
	defer end()
	return work(ctx)
}

// Size returns the length of the store in bytes.
func (db *DB) Size(ctx context.Context) (int64, error) {
	ctx, _, end, err := db.running.begin(ctx, 0)
	if err != nil {
		return 0, err
	}
	defer end()
	snapshot, release, err := db.store.Snapshot(ctx)
	if err != nil {
		return 0, err
	}
	defer release()
	return snapshot.Size(), nil
}

// Close stops the statements that are running, rolls back what is not committed, and releases the store. If the
// DB has written, and no other is writing, the store is then a single file.
func (db *DB) Close() (err error) {
	if !db.isOwner {
		db.abandon()
		return nil
	}
	if !db.running.stop() {
		return nil
	}
	for open := range db.open.Range {
		if tx, _ := open.(*transaction); tx.abandon() {
			db.options.Warn("a transaction had no COMMIT, and was rolled back")
		}
	}
	for _, s := range db.session.Load().attached {
		err = errors.Join(err, s.Close())
	}
	return errors.Join(err, db.store.Close())
}
