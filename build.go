package mqdb

import (
	"context"
	"errors"
	"fmt"
	"os"

	"mqdb/columnar"
	"mqdb/internal/store"
	"mqdb/mdingest"
)

// Source is one document for [Build].
type Source struct {
	path, text string
	isFile     bool
}

// File is the Markdown in a file.
func File(path string) Source { return Source{path: path, isFile: true} }

// Text is Markdown in a string. Its name becomes the document's path, which is NULL if the name is empty.
func Text(name, markdown string) Source { return Source{path: name, text: markdown} }

// Build makes a database in memory with a document for each source, numbered
// from 0 in order. Unlike [Load] it enters no folder, and a source that cannot be
// read is an error. Other faults in the Markdown go to [Options.Warn].
func Build(ctx context.Context, sources []Source, opts Options) (*DB, error) {
	warn := opts.withDefaults().Warn
	s, err := store.InMemory(opts.store(), func(w *store.Writer) error {
		paths := map[string]bool{}
		for _, source := range sources {
			doc, err := source.parse(warn)
			if err != nil {
				return err
			}
			if doc.Path != "" && paths[doc.Path] {
				return fmt.Errorf("two sources have the path %s", doc.Path)
			}
			paths[doc.Path] = true
			if err := errors.Join(context.Cause(ctx), w.Add(doc, 0)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return newDB(s, opts), nil
}

func (s Source) parse(warn func(string)) (*columnar.Document, error) {
	text := []byte(s.text)
	var info os.FileInfo
	if s.isFile {
		var err error
		if info, err = os.Stat(s.path); err != nil {
			return nil, err
		}
		if text, err = os.ReadFile(s.path); err != nil {
			return nil, err
		}
	}
	doc, diagnostics := mdingest.Parse(s.path, text, mdingest.Options{})
	for _, d := range diagnostics {
		if d.Skipped {
			return nil, errors.New(d.String())
		}
		warn(d.String())
	}
	if info != nil {
		doc.Modified = info.ModTime()
	}
	return doc, nil
}

// Save writes the database to a new store at a path, atomically: its documents,
// and the tables and views that are not temporary. It overwrites nothing but
// another store, and the DB goes on as it was.
func (db *DB) Save(ctx context.Context, path string) error {
	if path == Memory || path == "" {
		return errors.New("a store needs a file name")
	}
	ctx, _, end, err := db.running.begin(ctx, 0)
	if err != nil {
		return err
	}
	defer end()
	if !db.inMemory() {
		return db.store.Backup(ctx, path)
	}
	v, err := db.newView(ctx)
	if err != nil {
		return err
	}
	defer v.release()
	to := store.New(path, db.options.store())
	return errors.Join(to.Import(ctx, v.snapshot, v.catalog), to.Close())
}
