// Package indexing brings a store up to date with Markdown files.
//
// A file whose size and time stamps are as they were is not opened. Any other
// is read, and its blocks are written only if its content differs. A document
// keeps its id for as long as its file exists, however the path is spelled.
package indexing

import (
	"context"
	"io"

	"mqdb/internal/store"
	"mqdb/mdingest"
)

// Options are the settings of one run that no store remembers.
type Options struct {
	// Prune drops the documents that are not among the files, and Rebuild all of them, first.
	Prune, Rebuild bool
	Threads        int
	Stdin          io.Reader
	// Progress and Report must not be nil.
	Progress func(Progress)
	Report   func(mdingest.Diagnostic)

	// entered is told of each folder that a walk lists.
	entered func(folder string)
}

// Progress says which file has just been read, and how many are done.
type Progress struct {
	Path              string
	Skipped           bool
	Files, TotalFiles int
	Bytes, TotalBytes int64
}

// Summary counts documents by what became of them, and the files that were left out.
type Summary struct {
	Added, Updated, Unchanged, Removed, Skipped int
}

// Index adds the files at some paths, under one set of rules, to a store or a new one.
func Index(ctx context.Context, s *store.Store, paths []string, rules Rules, opts Options) (Summary, error) {
	r := &run{Options: opts}
	here, sources, err := r.findNamed(ctx, paths, rules)
	if err != nil {
		return r.summary, err
	}
	mode := store.EditOrCreate
	if opts.Rebuild {
		mode = store.Rebuild
	}
	err = s.Update(ctx, mode, func(tx *store.Tx) error {
		known, from, err := recall(s, tx.Base, here)
		if err != nil {
			return err
		}
		if opts.Prune {
			from.sources = nil
		}
		from.add(sources)
		changes := r.compare(from.root, known, func(store.File) bool { return opts.Prune })
		return r.commit(ctx, tx, &update{base: tx.Base, known: known, changes: changes, origin: from, complete: opts.Prune})
	})
	return r.summary, err
}

// Load adds the files at some paths to a store that is being made.
func Load(ctx context.Context, w *store.Writer, paths []string, rules Rules, opts Options) (Summary, error) {
	r := &run{Options: opts}
	here, _, err := r.findNamed(ctx, paths, rules)
	if err == nil {
		err = r.perform(ctx, func() (*store.Writer, error) { return w, nil }, &update{changes: r.compare(here, nil, nil), origin: &origin{root: here}})
	}
	return r.summary, err
}

// Refresh indexes again all that a store was made from, and drops the documents
// whose files are gone. If nothing has changed, it needs no write permission.
func Refresh(ctx context.Context, s *store.Store, opts Options) (Summary, error) {
	seen, release, err := s.Snapshot(ctx)
	if err != nil {
		return Summary{}, err
	}
	r := &run{Options: opts}
	u, err := r.revisit(ctx, s, seen)
	idle := false
	if err == nil && len(u.changes) == 0 {
		_, idle, err = r.encodeSurvey(u)
	}
	if release(); err != nil || idle {
		return r.summary, err
	}
	err = s.Update(ctx, store.Edit, func(tx *store.Tx) error {
		if tx.Base != seen {
			r = &run{Options: opts}
			if u, err = r.revisit(ctx, s, tx.Base); err != nil {
				return err
			}
		}
		return r.commit(ctx, tx, u)
	})
	return r.summary, err
}
