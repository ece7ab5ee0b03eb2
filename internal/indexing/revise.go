package indexing

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/zeebo/xxh3"

	"mqdb/internal/store"
	"mqdb/internal/writeback"
)

// Originals finds the files of a snapshot's documents, and indexes again those that were edited.
type Originals struct {
	run    *run
	known  []store.File
	origin *origin
	// read holds each file that was asked for, by its location.
	read map[string]change
}

// FindOriginals returns the Originals of a snapshot.
func FindOriginals(s *store.Store, snapshot *store.Snapshot, opts Options) (*Originals, error) {
	here, err := workingFolder()
	if err != nil {
		return nil, err
	}
	o := &Originals{run: &run{Options: opts, here: here}, read: map[string]change{}}
	o.known, o.origin, err = recall(s, snapshot, here)
	return o, err
}

// Read returns a document's file, if it is still as it was indexed.
func (o *Originals) Read(id uint32) (writeback.File, error) {
	at, found := slices.BinarySearchFunc(o.known, id, func(f store.File, id uint32) int { return int(f.ID) - int(id) })
	if !found {
		return writeback.File{}, fmt.Errorf("there is no document %d", id)
	}
	old := &o.known[at]
	if old.Path == "" {
		return writeback.File{}, fmt.Errorf("document %d has no file", id)
	}
	file := writeback.File{Path: old.Path, Location: locate(o.origin.root, old.Path)}
	var err error
	if file.Source, err = os.ReadFile(file.Location); err != nil {
		return file, fmt.Errorf("%s: %w", old.Path, errors.Unwrap(err))
	}
	// A document's hash covers its file and the rules that it was read by, so it also tells which those were.
	fingerprint := old.Hash ^ xxh3.Hash(file.Source)
	for _, s := range slices.Backward(append([]source{{rules: &Rules{}}}, o.origin.sources...)) {
		if s.rules.fingerprint() == fingerprint {
			file.Options = o.run.reading(o.origin.root, s.rules)
			o.read[file.Location] = change{old: old, path: old.Path, file: &foundFile{folder: o.origin.root, rules: s.rules}}
			return file, nil
		}
	}
	return file, fmt.Errorf("%s: %w", old.Path, writeback.ErrChanged)
}

// Follow indexes again some files that were read and have since been replaced, in the order of their documents.
func (o *Originals) Follow(ctx context.Context, tx *store.Tx, revisions []*writeback.Revision) error {
	u := &update{base: tx.Base, known: o.known, origin: o.origin}
	for _, r := range revisions {
		c := o.read[r.Location]
		info, err := os.Stat(r.Location)
		if err != nil {
			return err
		}
		c.file.Path, c.file.Size, c.file.Modified = r.Path, info.Size(), info.ModTime()
		u.changes = append(u.changes, c)
	}
	return o.run.commit(ctx, tx, u)
}
