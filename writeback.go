package mqdb

import (
	"context"
	"errors"
	"fmt"
	"io"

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

// writeBack edits Markdown files by the rows of a statement, and indexes them again under the same lock.
func (db *DB) writeBack(ctx context.Context, tx *store.Tx, c *pendingChange, rows []*vec.Vector) error {
	originals, revisions, err := db.revise(ctx, c, rows)
	for i := 0; err == nil && db.options.DryRun != nil && i < len(revisions); i++ {
		_, err = io.WriteString(db.options.DryRun, revisions[i].Diff())
	}
	if err != nil || len(revisions) == 0 || db.options.DryRun != nil {
		return err
	}
	// This fails if the store cannot be written, while the files are still as they were.
	if _, err := tx.Writer(ctx); err != nil {
		return err
	}
	replaced, err := writeback.Commit(revisions)
	// Once a file is replaced the store must follow, whatever happens to ctx.
	ctx = context.WithoutCancel(ctx)
	if err == nil {
		err = originals.Follow(ctx, tx, revisions)
	}
	if err == nil {
		err = tx.Commit(ctx)
	}
	if err != nil && replaced > 0 {
		return fmt.Errorf("%w; %d files were already written, so run `mqdb index` to bring the store up to date", err, replaced)
	}
	return err
}

// revise returns the files that a statement changes, as it would leave them.
func (db *DB) revise(ctx context.Context, c *pendingChange, rows []*vec.Vector) (*indexing.Originals, []*writeback.Revision, error) {
	c.result.affected = int64(rows[0].Len)
	columns := map[string]*vec.Vector{}
	for i, name := range c.command.Names {
		columns[name] = rows[i]
	}
	documents, err := writeback.Requests(c.view.snapshot.Blocks(), c.command.WriteBack.Verb, columns)
	if err != nil {
		return nil, nil, c.statement.Blame(err)
	}
	observer := Observer{Report: func(d Diagnostic) { db.options.Warn(d.String()) }}
	originals, err := indexing.FindOriginals(db.store, c.view.snapshot, IndexOptions{Observer: observer}.run(db.options))
	if err != nil {
		return nil, nil, err
	}
	var revisions []*writeback.Revision
	for _, request := range documents {
		file, err := originals.Read(request.Document)
		if err != nil {
			return nil, nil, err
		}
		revision, err := writeback.Revise(ctx, file, request.Edits)
		if err != nil {
			return nil, nil, err
		}
		if revision.Changes() {
			revisions = append(revisions, revision)
		}
	}
	return originals, revisions, nil
}
