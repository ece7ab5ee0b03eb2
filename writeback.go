package mqdb

import (
	"context"
	"errors"
	"fmt"
	"io"

	"mqdb/exec"
	"mqdb/internal/indexing"
	"mqdb/internal/store"
	"mqdb/internal/vec"
	"mqdb/internal/writeback"
)

// The refusals of a statement that would edit Markdown files.
var (
	// ErrNoWriteBack means that [Options.WriteBack] is not set.
	ErrNoWriteBack = errors.New("the statement would edit Markdown files, which takes --write-back")
	// ErrFileChanged means that a file is not as it was indexed.
	ErrFileChanged = writeback.ErrChanged
)

// writeBack runs a statement that edits Markdown files, and indexes them again under the same lock.
func (db *DB) writeBack(ctx context.Context, v *view, c *pendingChange) error {
	switch {
	case db.options.NoFiles:
		return c.statement.Blame(ErrNoFiles)
	case !db.options.WriteBack:
		return c.statement.Blame(ErrNoWriteBack)
	case db.inMemory():
		return c.statement.Blame(errors.New("a database in memory cannot write back: index the files to a store"))
	case db.options.DryRun != nil:
		_, revisions, err := db.revise(ctx, v, c)
		for i := 0; err == nil && i < len(revisions); i++ {
			_, err = io.WriteString(db.options.DryRun, revisions[i].Diff())
		}
		return err
	}
	replaced := 0
	// Once a file is replaced the store must follow, whatever happens to ctx.
	lasting := context.WithoutCancel(ctx)
	err := db.update(ctx, v, c, func(tx *store.Tx) error {
		if c.command.WriteBack == nil {
			return c.statement.Blame(errors.New("another writer has just made a table of that name"))
		}
		originals, revisions, err := db.revise(ctx, v, c)
		if err != nil || len(revisions) == 0 {
			return err
		}
		// This fails if the store cannot be written, while the files are still as they were.
		if _, err := tx.Writer(ctx); err != nil {
			return err
		}
		if replaced, err = writeback.Commit(revisions); err != nil {
			return err
		}
		tx.Insist()
		return originals.Follow(lasting, tx, revisions)
	})
	if err != nil && replaced > 0 {
		return fmt.Errorf("%w; %d files were already written, so run `mqdb index` to bring the store up to date", err, replaced)
	}
	return err
}

// revise returns the files that a statement changes, as it would leave them.
func (db *DB) revise(ctx context.Context, v *view, c *pendingChange) (*indexing.Originals, []*writeback.Revision, error) {
	rows, err := exec.Collect(ctx, *c.command.Query, c.resources)
	if err != nil {
		return nil, nil, err
	}
	c.result.affected = int64(rows[0].Len)
	columns := map[string]*vec.Vector{}
	for i, name := range c.command.Names {
		columns[name] = rows[i]
	}
	documents, err := writeback.Requests(v.snapshot.Blocks(), c.command.WriteBack.Verb, columns)
	if err != nil {
		return nil, nil, c.statement.Blame(err)
	}
	observer := Observer{Report: func(d Diagnostic) { db.options.Warn(d.String()) }}
	originals, err := indexing.FindOriginals(db.store, v.snapshot, IndexOptions{Observer: observer}.run(db.options))
	if err != nil {
		return nil, nil, err
	}
	var revisions []*writeback.Revision
	for _, request := range documents {
		file, err := originals.Read(request.Document)
		if err != nil {
			return nil, nil, err
		}
		revision, err := writeback.Revise(file, request.Edits)
		if err = errors.Join(err, context.Cause(ctx)); err != nil {
			return nil, nil, err
		}
		if revision.Changes() {
			revisions = append(revisions, revision)
		}
	}
	return originals, revisions, nil
}
