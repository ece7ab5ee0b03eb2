package mqdb

import (
	"context"
	"errors"
	"io"
	"os"

	"mqdb/columnar"
	"mqdb/internal/store"
	"mqdb/mdingest"
	"mqdb/pagefile"
)

// IndexOptions say which files to read, and how. Zero values are the defaults.
type IndexOptions struct {
	// Recursive enters the folders below a named one.
	Recursive bool
	// NoIgnore takes hidden folders, node_modules and what a .gitignore ignores.
	NoIgnore bool
	// NoSpans leaves out the blocks' lines and columns.
	NoSpans bool
	// Exclude holds globs of the files and folders to leave out.
	Exclude []string
	// Encoding names the encoding of files that are not Unicode. Without it
	// they are read as Windows-1252, with a warning.
	Encoding string
	// MaxFileSize is the size in bytes above which a file is skipped: 64 MiB by default.
	MaxFileSize int64
	// Threads is the number of files parsed at once: one a core by default.
	Threads int
	// Stdin is what the path "-" reads: [os.Stdin] by default.
	Stdin io.Reader

	// Progress is called after each file, and Report with each warning and each
	// file that is left out. Both run on the caller's goroutine.
	Progress func(Progress)
	Report   func(Diagnostic)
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

// Summary counts what was read. Skipped files are not an error: each was reported.
type Summary struct {
	Documents, Blocks, Skipped int
}

// Index reads Markdown files and folders into the store at a path. It replaces
// an old store only once the new one is whole, and never a file that is not a store.
func Index(ctx context.Context, path string, paths []string, opts IndexOptions) (Summary, error) {
	if path == Memory {
		return Summary{}, errors.New(Memory + " is never written: give the store a file name")
	}
	root, err := os.Getwd()
	if err != nil {
		return Summary{}, err
	}
	run, err := findFiles(ctx, paths, opts)
	if err != nil {
		return Summary{}, err
	}
	w, err := store.Create(path, root)
	if err != nil {
		return Summary{}, err
	}
	if err := run.readInto(ctx, w); err != nil {
		return run.summary, errors.Join(err, w.Abort())
	}
	return run.summary, w.Commit()
}

// Load reads Markdown files and folders into a database that has no file.
func Load(ctx context.Context, paths []string, index IndexOptions, opts Options) (*DB, Summary, error) {
	run, err := findFiles(ctx, paths, index)
	if err != nil {
		return nil, Summary{}, err
	}
	w := store.NewMemoryWriter()
	if err := run.readInto(ctx, w.Writer); err != nil {
		return nil, run.summary, err
	}
	db, err := openWritten(w, opts)
	return db, run.summary, err
}

// ingestion is one pass over some files.
type ingestion struct {
	IndexOptions
	files   []mdingest.File
	summary Summary
}

func (o IndexOptions) reading() mdingest.Options {
	return mdingest.Options{
		Recursive: o.Recursive, NoIgnore: o.NoIgnore, NoSpans: o.NoSpans, Exclude: o.Exclude,
		Encoding: o.Encoding, MaxFileSize: o.MaxFileSize, Threads: o.Threads, Stdin: o.Stdin,
	}
}

func findFiles(ctx context.Context, paths []string, opts IndexOptions) (*ingestion, error) {
	files, diagnostics, err := mdingest.Walk(ctx, paths, opts.reading())
	run := &ingestion{IndexOptions: opts, files: files}
	run.report(diagnostics...)
	return run, err
}

func (run *ingestion) report(diagnostics ...Diagnostic) {
	for _, d := range diagnostics {
		if d.Skipped {
			run.summary.Skipped++
		}
		if run.Report != nil {
			run.Report(d)
		}
	}
}

func (run *ingestion) readInto(ctx context.Context, w *store.Writer) error {
	progress := Progress{TotalFiles: len(run.files)}
	for _, file := range run.files {
		progress.TotalBytes += file.Size
	}
	for doc, diagnostics := range mdingest.Read(ctx, run.files, run.reading()) {
		run.report(diagnostics...)
		file := run.files[progress.Files]
		added, err := run.add(w, doc)
		if err != nil {
			return err
		}
		progress.Path, progress.Skipped = file.Path, !added
		progress.Files++
		progress.Bytes += file.Size
		if run.Progress != nil {
			run.Progress(progress)
		}
	}
	return context.Cause(ctx)
}

func (run *ingestion) add(w *store.Writer, doc *columnar.Document) (added bool, err error) {
	if doc == nil {
		return false, nil
	}
	err = w.Add(doc)
	if refusal, ok := errors.AsType[*pagefile.Error](err); ok && errors.Is(err, pagefile.ErrTooLarge) {
		run.report(Diagnostic{Path: doc.Path, Code: "too-large", Message: refusal.Detail, Skipped: true})
		return false, nil
	}
	run.summary.Documents++
	run.summary.Blocks += len(doc.Blocks)
	return true, err
}
