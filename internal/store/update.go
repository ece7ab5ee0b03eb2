package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"mqdb/pagefile"
)

// Mode says what an update starts from.
type Mode uint8

// The modes.
const (
	// Edit changes the store, which must exist.
	Edit Mode = iota
	// EditOrCreate makes the store if there is none.
	EditOrCreate
	// Rebuild starts with no documents, and keeps only the tables and views.
	Rebuild
)

// Tx is an update that has the write lock.
type Tx struct {
	// Base is the state that it starts from, or nil if that has no documents.
	Base *Snapshot

	store  *Store
	lock   *pagefile.Lock
	file   *pagefile.File // nil if there is no store yet
	writer *Writer
	mode   Mode
	// release ends the snapshot.
	release func()
	// salvaged says that a damaged directory has cost what only the old file still holds.
	salvaged  bool
	committed bool
}

// Update runs change under the write lock, and commits unless it fails.
func (s *Store) Update(ctx context.Context, mode Mode, change func(*Tx) error) error {
	tx, err := s.Begin(ctx, mode)
	if err != nil {
		return err
	}
	defer tx.End()
	if err := change(tx); err != nil {
		return err
	}
	return tx.Commit(ctx)
}

// Begin takes the write lock until [Tx.End]. Readers go on meanwhile.
func (s *Store) Begin(ctx context.Context, mode Mode) (*Tx, error) {
	lock, err := s.lock(ctx)
	if err != nil {
		return nil, err
	}
	tx := &Tx{store: s, lock: lock, mode: mode, release: func() {}}
	if err := tx.start(); err != nil {
		tx.End()
		return nil, err
	}
	return tx, nil
}

// Commit makes durable what the Writer was given, if it was asked for.
func (tx *Tx) Commit(ctx context.Context) error {
	if tx.writer == nil || tx.committed {
		return nil
	}
	if err := context.Cause(ctx); err != nil {
		return err
	}
	tx.committed = true
	return tx.commit(ctx)
}

func (tx *Tx) start() error {
	file, release, err := tx.lock.Snapshot()
	switch {
	case err == nil:
		tx.file, tx.release = file, release
	case tx.mode != Edit && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, pagefile.ErrNotStore)):
		// Replacing it will be refused, unless the file is empty.
		return nil
	case tx.mode == Rebuild && errors.Is(err, pagefile.ErrDamaged):
		return fmt.Errorf("%w; it cannot be rebuilt in place: move it away, and index again", err)
	default:
		return err
	}
	if tx.mode != Rebuild {
		tx.Base, err = tx.store.snapshotOf(file)
	}
	return err
}

// Writer returns the writer of the next state.
func (tx *Tx) Writer(ctx context.Context) (*Writer, error) {
	if tx.writer != nil {
		return tx.writer, nil
	}
	if tx.Base != nil && tx.file.HasDirectory() {
		pages, err := tx.lock.Edit()
		if err == nil {
			tx.writer = newEditor(pages, tx.Base)
		}
		return tx.writer, err
	}
	if tx.Base != nil {
		return tx.convert(ctx)
	}
	pages, err := tx.lock.Replace()
	if err != nil {
		return nil, err
	}
	if tx.writer = newWriter(pages); tx.file != nil {
		_, err = tx.copyTables()
	}
	return tx.writer, err
}

// convert rewrites a file that cannot be edited, and then edits that. Documents keep their ids.
func (tx *Tx) convert(ctx context.Context) (*Writer, error) {
	if err := tx.rewrite(ctx); err != nil {
		return nil, err
	}
	if err := tx.commit(ctx); err != nil {
		return nil, err
	}
	tx.release()
	tx.writer, tx.release = nil, func() {}
	if err := tx.start(); err != nil {
		return nil, err
	}
	return tx.Writer(ctx)
}

func (tx *Tx) commit(ctx context.Context) error {
	if tx.writer.base == nil && tx.file != nil {
		if err := tx.keepOldFile(ctx); err != nil {
			return err
		}
	}
	err := tx.writer.commitPages()
	if tx.store.checkpoints.noteCommit(err, tx.lock.Logged()) {
		tx.store.checkpoint(tx.lock)
	}
	return err
}

// keepOldFile copies a file that is about to be replaced, if anyone could still want it.
func (tx *Tx) keepOldFile(ctx context.Context) error {
	version := tx.file.Version()
	suffix, message := fmt.Sprintf(".v%d.bak", version), "converted the store from mq-db's format, which mq-db will no longer open; the old file is %s"
	if tx.salvaged {
		suffix, message = ".damaged.bak", "the store's directory and its copy were damaged, so any tables and views of your own were not recovered; the old file is %s"
	} else if version == 1 {
		return nil
	}
	name, err := tx.lock.KeepCopy(ctx, tx.file, suffix)
	if err == nil {
		tx.store.options.Warn(fmt.Sprintf(message, name))
	}
	return err
}

// End drops what was not committed, and gives up the lock.
func (tx *Tx) End() {
	tx.end()
	tx.lock.Release()
}

func (tx *Tx) end() {
	if tx.writer != nil {
		// What an abort leaves behind, the next writer removes.
		_ = tx.writer.pages.Abort()
	}
	tx.release()
}
