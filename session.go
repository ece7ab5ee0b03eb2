package mqdb

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"strings"

	"mqdb/internal/store"
	"mqdb/internal/store/catalog"
)

// session is what a DB has that its store does not. It is never modified.
type session struct {
	// unsaved is the temporary tables and views, or all of them if the store is in memory.
	unsaved  []catalog.Entry
	attached map[string]*store.Store
}

// view is all that one statement sees. It can be read until it is released.
type view struct {
	*session
	snapshot *store.Snapshot
	catalog  *catalog.Catalog

	releaseStore    func()
	releaseAttached []func()
}

// newView returns what a statement sees: the DB's transaction, or else what is committed.
func (db *DB) newView(ctx context.Context) (*view, error) {
	tx := db.current()
	if tx == nil {
		return db.committedView(ctx)
	}
	defer tx.mu.Unlock()
	if err := tx.start(ctx); err != nil {
		return nil, err
	}
	tx.hasRead = true
	return tx.newView(), nil
}

// committedView takes the last committed state of the store, and of each attached one.
func (db *database) committedView(ctx context.Context) (*view, error) {
	snapshot, release, err := db.store.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	v := &view{session: db.session.Load(), releaseStore: release}
	others := map[string]*catalog.Catalog{}
	for name, s := range v.attached {
		other, release, err := s.Snapshot(ctx)
		if err != nil {
			v.release()
			return nil, fmt.Errorf("attached database %s: %w", name, err)
		}
		others[name], v.releaseAttached = other.Catalog(), append(v.releaseAttached, release)
	}
	v.snapshot, v.catalog = snapshot, snapshot.Catalog().With(v.unsaved...).Attaching(others)
	return v, nil
}

func (v *view) release() {
	v.releaseStore()
	for _, release := range v.releaseAttached {
		release()
	}
}

// Attach makes the tables of another store readable as name.table.
func (db *DB) Attach(ctx context.Context, path, name string) error {
	ctx, _, end, err := db.running.begin(ctx, 0)
	if err != nil {
		return err
	}
	defer end()
	if err := db.writer.acquire(ctx, db.options.store().BusyTimeout, false); err != nil {
		return err
	}
	defer db.writer.release()
	return db.attach(ctx, path, name)
}

func (db *DB) attach(ctx context.Context, path, name string) error {
	next, key := *db.session.Load(), strings.ToLower(name)
	switch {
	case key == "" || key == "main" || key == "temp" || key == "builtin":
		return fmt.Errorf("%q cannot be the name of an attached database", name)
	case next.attached[key] != nil:
		return fmt.Errorf("a database is already attached as %s", name)
	case path == Memory:
		return errors.New("an attached database is read-only, so it must be a file")
	}
	options := db.options
	options.Recovery, options.Encrypt = Strict, false
	s, err := openStore(ctx, path, options)
	if err != nil {
		return err
	}
	next.attached = map[string]*store.Store{key: s}
	maps.Copy(next.attached, db.session.Load().attached)
	db.session.Store(&next)
	return nil
}

func (db *DB) detach(name string) error {
	next, key := *db.session.Load(), strings.ToLower(name)
	s := next.attached[key]
	next.attached = maps.Clone(next.attached)
	delete(next.attached, key)
	db.session.Store(&next)
	// Statements that are reading it keep its files open until they end.
	return s.Close()
}
