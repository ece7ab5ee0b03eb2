package mqdb

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"mqdb/internal/sql"
	"mqdb/internal/store"
	"mqdb/internal/store/catalog"
)

// ErrConflict means that a transaction cannot write, since another has committed after its first read. Roll it back, and try again.
var ErrConflict = errors.New("another writer has committed since the transaction began to read; roll back and try again, or start with BEGIN IMMEDIATE")

// Session returns a DB that shares this one's store, cache and temporary tables, and has a transaction of its own.
// Closing it rolls that back, and leaves the store open.
func (db *DB) Session() *DB { return &DB{database: db.database} }

// InTransaction reports whether a BEGIN is waiting for its COMMIT or ROLLBACK.
func (db *DB) InTransaction() bool { return db.tx.Load() != nil }

// Transact runs work in one transaction, on a [DB.Session] that has the write lock. It commits
// if work returns nil, and rolls back if it fails or panics.
func (db *DB) Transact(ctx context.Context, work func(tx *DB) error) error {
	session := db.Session()
	defer session.abandon()
	if _, err := session.Query(ctx, "BEGIN IMMEDIATE"); err != nil {
		return err
	}
	if err := work(session); err != nil {
		return err
	}
	_, err := session.Query(ctx, "COMMIT")
	return err
}

// transaction is changes that only its own statements see. Each statement outside BEGIN has one too.
//
// Tables never change in place, so a savepoint is two pointers, and nothing reaches the store before the commit.
type transaction struct {
	*database
	// mu is held for the whole of a statement that writes, and while one that reads takes its view.
	mu sync.Mutex
	// base is what it started from. It is nil until a statement needs it.
	base *sharedView
	tables
	savepoints []savepoint

	explicit, readOnly, hasRead, ended bool
	// isWriter says that it has its turn among the DB's writers, and lock, unless nil, that it has the store's.
	isWriter bool
	lock     *store.Tx
}

// tables is a state of a transaction.
type tables struct {
	// stored is what the store is to hold, and unsaved the rest.
	stored  *catalog.Catalog
	unsaved *session
}

type savepoint struct {
	name string
	tables
}

// sharedView is a view that is released when its transaction has ended, and the results that read it have too.
type sharedView struct {
	*view
	users atomic.Int64
}

func (s *sharedView) drop() {
	if s.users.Add(-1) == 0 {
		s.release()
	}
}

// start takes the last committed state, unless the transaction has one.
func (tx *transaction) start(ctx context.Context) error {
	if tx.base != nil {
		return nil
	}
	v, err := tx.committedView(ctx)
	if err != nil {
		return err
	}
	tx.base = &sharedView{view: v}
	tx.base.users.Store(1)
	tx.tables = tables{v.snapshot.Catalog(), v.session}
	for i := range tx.savepoints {
		tx.savepoints[i].tables = tx.tables
	}
	return nil
}

// restart moves to a later state than the one that it has, if nothing was read from that.
func (tx *transaction) restart(ctx context.Context) error {
	if tx.hasRead {
		return ErrConflict
	}
	tx.base.drop()
	tx.base = nil
	return tx.start(ctx)
}

// newView returns what a statement of the transaction sees.
func (tx *transaction) newView() *view {
	tx.base.users.Add(1)
	c := tx.stored.With(tx.unsaved.unsaved...).Attaching(tx.base.catalog.Attached())
	return &view{session: tx.unsaved, snapshot: tx.base.snapshot, catalog: c, releaseStore: sync.OnceFunc(tx.base.drop)}
}

// becomeWriter waits for the DB's other writers.
func (tx *transaction) becomeWriter(ctx context.Context) error {
	if tx.isWriter {
		return nil
	}
	if err := tx.writer.acquire(ctx, tx.options.store().BusyTimeout, tx.explicit); err != nil {
		return err
	}
	tx.isWriter = true
	err := tx.start(ctx)
	if err == nil && tx.base.session != tx.session.Load() {
		err = tx.restart(ctx)
	}
	return err
}

func (tx *transaction) stopWriting() {
	if tx.isWriter {
		tx.isWriter = false
		tx.writer.release()
	}
}

// lockStore waits for the writers of other processes, and reports whether one has committed meanwhile.
func (tx *transaction) lockStore(ctx context.Context) (moved bool, err error) {
	if tx.lock != nil || tx.inMemory() {
		return false, nil
	}
	lock, err := tx.store.Begin(ctx, store.Edit)
	if err != nil {
		return false, err
	}
	if moved = !lock.Base.Equal(tx.base.snapshot); moved {
		if err := tx.restart(ctx); err != nil {
			lock.End()
			return false, err
		}
	}
	tx.lock = lock
	return moved, nil
}

// adopt keeps the catalog that a statement has made of the one in its view.
func (tx *transaction) adopt(before, after *catalog.Catalog, saves bool) {
	if saves && !tx.inMemory() {
		tx.stored = after.ToSave(before, tx.stored)
	}
	unsaved := slices.DeleteFunc(after.Entries(), func(e catalog.Entry) bool { return e.Builtin != nil || !e.Temporary && !tx.inMemory() })
	if !slices.Equal(unsaved, tx.unsaved.unsaved) {
		tx.unsaved = &session{unsaved: unsaved, attached: tx.unsaved.attached}
	}
}

// commit ends the transaction, whether or not it succeeds.
func (tx *transaction) commit(ctx context.Context) error {
	defer tx.end()
	if !tx.isWriter {
		return nil
	}
	stored, changed := tx.stored, tx.stored != tx.base.snapshot.Catalog()
	// The lock takes over, and where pins have no generations this one would stop all reuse of pages.
	tx.base.drop()
	tx.base = nil
	if changed {
		w, err := tx.lock.Writer(ctx)
		if err == nil {
			err = w.SetTables(stored)
		}
		if err != nil {
			return err
		}
	}
	if tx.lock != nil {
		if err := tx.lock.Commit(ctx); err != nil {
			return err
		}
	}
	tx.session.Store(tx.unsaved)
	return nil
}

// end lets go of all that the transaction holds, and so drops what was not committed.
func (tx *transaction) end() {
	if tx.ended {
		return
	}
	if tx.ended = true; tx.lock != nil {
		tx.lock.End()
	}
	if tx.base != nil {
		tx.base.drop()
	}
	tx.stopWriting()
	tx.open.Delete(tx)
}

// toSavepoint runs SAVEPOINT, RELEASE or ROLLBACK TO.
func (tx *transaction) toSavepoint(c *sql.Control) error {
	at := slices.IndexFunc(tx.savepoints, func(s savepoint) bool { return strings.EqualFold(s.name, c.Name) })
	switch {
	case c.Verb == sql.Savepoint:
		if at >= 0 {
			tx.savepoints = slices.Delete(tx.savepoints, at, at+1)
		}
		tx.savepoints = append(tx.savepoints, savepoint{c.Name, tx.tables})
	case at < 0:
		return fmt.Errorf("there is no savepoint %s", c.Name)
	case c.Verb == sql.Release:
		tx.savepoints = tx.savepoints[:at]
	default:
		tx.tables, tx.savepoints = tx.savepoints[at].tables, tx.savepoints[:at+1]
	}
	return nil
}
