package mqdb

import (
	"context"
	"errors"
	"io"

	"mqdb/internal/indexing"
	"mqdb/internal/store"
	"mqdb/mdingest"
)

// IndexOptions say which files to read, and how. Zero values are the defaults.
type IndexOptions struct {
	// Recursive enters the folders below a named one.
	Recursive bool
	// NoIgnore takes hidden folders, node_modules and what a .gitignore ignores.
	NoIgnore bool
	// NoSpans leaves out the blocks' lines and columns.
	NoSpans bool
	// GFM reads only GitHub's Markdown: no admonitions, callouts, ids on headings or MDX.
	GFM bool
	// Exclude holds globs of the files and folders to leave out.
	Exclude []string
	// Encoding names the encoding of files that are not Unicode. Without it
	// they are read as Windows-1252, with a warning.
	Encoding string
	// MaxFileSize is the size in bytes above which a file is skipped: 64 MiB
	// by default, and under 1 GiB whatever is asked.
	MaxFileSize int64
	// Stdin is what the path "-" reads: [os.Stdin] by default.
	Stdin io.Reader

	// Prune drops the store's documents that are not among the files. Like Rebuild, it means nothing to [Load].
	Prune bool
	// Rebuild drops all of them first, and numbers the files anew. Tables and views stay.
	Rebuild bool

	Observer
}

// Observer is told how indexing goes, on the caller's goroutine. Either function may be nil.
type Observer struct {
	// Progress is called after each file that is read.
	Progress func(Progress)
	// Report is called with each warning, and each file that is left out.
	Report func(Diagnostic)
}

// Diagnostic is a warning about a file, or the reason why it was left out.
type Diagnostic = mdingest.Diagnostic

// Progress says which file has just been read, and how many are done.
type Progress struct {
	Path              string
	Skipped           bool
	Files, TotalFiles int
	Bytes, TotalBytes int64
}

// Summary counts documents by what became of them. Skipped files are not an error: each was reported.
type Summary struct {
	Added, Updated, Unchanged, Removed, Skipped int
}

// Index brings the store at a path up to date with Markdown files and folders,
// or makes it. It reads only the files that have changed, and commits all or
// nothing. A file that is not a store is never overwritten.
func Index(ctx context.Context, path string, paths []string, index IndexOptions, opts Options) (Summary, error) {
	if path == Memory {
		return Summary{}, errors.New(Memory + " is never written: give the store a file name")
	}
	opts.CacheBytes = -1
	s := store.New(path, opts.store())
	summary, err := indexing.Index(ctx, s, paths, index.rules(), index.run(opts))
	return Summary(summary), errors.Join(err, s.Close())
}

// Load reads Markdown files and folders into a database that has no file.
func Load(ctx context.Context, paths []string, index IndexOptions, opts Options) (*DB, Summary, error) {
	var summary indexing.Summary
	s, err := store.InMemory(opts.store(), func(w *store.Writer) (err error) {
		summary, err = indexing.Load(ctx, w, paths, index.rules(), index.run(opts))
		return err
	})
	if err != nil {
		return nil, Summary(summary), err
	}
	return newDB(s, opts), Summary(summary), nil
}

// Refresh indexes again the files and folders that the store was made from,
// each as it was the last time, and drops the documents whose files are gone.
func (db *DB) Refresh(ctx context.Context, observer Observer) (summary Summary, err error) {
	err = db.onDisk(ctx, func(ctx context.Context) error {
		counts, err := indexing.Refresh(ctx, db.store, IndexOptions{Observer: observer}.run(db.options))
		summary = Summary(counts)
		return err
	})
	return summary, err
}

// Watch refreshes the store whenever its files change, and returns when ctx ends
// or the DB is closed. It calls done, which must not be nil, after each refresh that changed something or failed.
func (db *DB) Watch(ctx context.Context, observer Observer, done func(Summary, error)) error {
	return db.onDisk(ctx, func(ctx context.Context) error {
		indexing.Watch(ctx, db.store, IndexOptions{Observer: observer}.run(db.options), func(summary indexing.Summary, err error) {
			done(Summary(summary), err)
		})
		return context.Cause(ctx)
	})
}

func (o IndexOptions) rules() indexing.Rules {
	return indexing.Rules{
		Recursive: o.Recursive, NoIgnore: o.NoIgnore, NoSpans: o.NoSpans, GFM: o.GFM,
		Exclude: o.Exclude, Encoding: o.Encoding, MaxFileSize: o.MaxFileSize,
	}
}

func (o IndexOptions) run(opts Options) indexing.Options {
	run := indexing.Options{Prune: o.Prune, Rebuild: o.Rebuild, Threads: opts.Threads, Stdin: o.Stdin, Report: o.Report}
	if run.Report == nil {
		run.Report = func(Diagnostic) {}
	}
	run.Progress = func(progress indexing.Progress) {
		if o.Progress != nil {
			o.Progress(Progress(progress))
		}
	}
	return run
}
