package indexing

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"mqdb/columnar"
	"mqdb/internal/store"
	"mqdb/internal/survey"
	"mqdb/mdingest"
	"mqdb/pagefile"
)

// unreadable is the code of a file that may well be readable next time.
const unreadable = "unreadable"

// update is what a run has found to do.
type update struct {
	// base is nil for a new store. known is its files.
	base    *store.Snapshot
	known   []store.File
	changes []change
	origin  *origin
	// complete says that the run has seen all that the store will hold.
	complete bool
}

// commit gives a transaction an update, unless the store would stay as it is.
func (r *run) commit(ctx context.Context, tx *store.Tx, u *update) error {
	encoded := u.origin.encode()
	writer := func() (*store.Writer, error) {
		w, err := tx.Writer(ctx)
		if err == nil {
			w.SetOrigin(encoded)
		}
		return w, err
	}
	if tx.Base == nil || !bytes.Equal(tx.Base.Origin(), encoded) {
		if _, err := writer(); err != nil {
			return err
		}
	}
	return r.perform(ctx, writer, u)
}

func (r *run) perform(ctx context.Context, writer func() (*store.Writer, error), u *update) error {
	if err := r.apply(ctx, writer, u.changes); err != nil {
		return err
	}
	data, same, err := r.encodeSurvey(u)
	if err != nil || same {
		return err
	}
	w, err := writer()
	if err != nil {
		return err
	}
	return w.SetSurvey(data)
}

// encodeSurvey returns the survey after an update, and whether the store has it already.
func (r *run) encodeSurvey(u *update) (data []byte, same bool, err error) {
	old := &survey.Survey{}
	if u.base != nil {
		if old, err = u.base.Survey(); err != nil {
			return nil, false, err
		}
	}
	data = r.merged(old, u).Encode()
	return data, u.base != nil && u.base.HasSurvey(data), nil
}

// apply reads the changed files, in order and on all cores. It asks for the writer only when there is something to write.
func (r *run) apply(ctx context.Context, writer func() (*store.Writer, error), changes []change) error {
	var progress Progress
	for _, c := range changes {
		if c.file != nil {
			progress.TotalFiles++
			progress.TotalBytes += c.file.Size
		}
	}
	for len(changes) > 0 {
		n, files, options := r.nextBatch(changes)
		batch := changes[:n]
		for doc, diagnostics := range mdingest.Read(ctx, files, options) {
			next := slices.IndexFunc(batch, func(c change) bool { return c.file != nil })
			if err := r.removeAll(writer, batch[:next]); err != nil {
				return err
			}
			c, skipped := batch[next], r.summary.Skipped
			batch = batch[next+1:]
			if err := r.write(writer, c, doc, diagnostics); err != nil {
				return err
			}
			progress.Path, progress.Skipped = c.file.Path, r.summary.Skipped > skipped
			progress.Files, progress.Bytes = progress.Files+1, progress.Bytes+c.file.Size
			r.Progress(progress)
		}
		if err := context.Cause(ctx); err != nil {
			return err
		}
		if err := r.removeAll(writer, batch); err != nil {
			return err
		}
		changes = changes[n:]
	}
	return nil
}

// nextBatch returns how many of the changes can be read under the same options, and their files.
func (r *run) nextBatch(changes []change) (n int, files []mdingest.File, options mdingest.Options) {
	var first *foundFile
	for ; n < len(changes); n++ {
		file := changes[n].file
		if file == nil {
			continue
		}
		if first == nil {
			first, options = file, r.reading(file.folder, file.rules)
		} else if file.folder != first.folder || file.rules.fingerprint() != first.rules.fingerprint() || file.rules.MaxFileSize != first.rules.MaxFileSize {
			break
		}
		files = append(files, file.File)
	}
	return n, files, options
}

func (r *run) removeAll(writer func() (*store.Writer, error), changes []change) error {
	for _, c := range changes {
		w, err := writer()
		if err == nil {
			err = w.Remove(c.old.ID)
		}
		if err != nil {
			return err
		}
		r.summary.Removed++
	}
	return nil
}

// write stores what was read of a file. doc is nil if it was skipped, and then
// a fresh index would not have it either.
func (r *run) write(writer func() (*store.Writer, error), c change, doc *columnar.Document, diagnostics []mdingest.Diagnostic) error {
	r.report(diagnostics...)
	r.note(c.file.location(), diagnostics...)
	if doc == nil {
		r.dropped = append(r.dropped, c.file.location())
		if c.old == nil || slices.ContainsFunc(diagnostics, func(d mdingest.Diagnostic) bool { return d.Code == unreadable }) {
			return nil
		}
		return r.removeAll(writer, []change{c})
	}
	w, err := writer()
	if err != nil {
		return err
	}
	doc.Path, doc.Hash = c.path, doc.Hash^c.file.rules.fingerprint()
	var count *int
	switch {
	case c.old == nil:
		count, err = &r.summary.Added, w.Add(doc, c.file.stamp)
	case c.old.Hash == doc.Hash:
		count, err = &r.summary.Unchanged, w.Touch(c.old.ID, doc, c.file.stamp)
	default:
		count, err = &r.summary.Updated, w.Replace(c.old.ID, doc, c.file.stamp)
	}
	if refusal, ok := errors.AsType[*pagefile.Error](err); ok && errors.Is(err, pagefile.ErrTooLarge) {
		return r.write(writer, c, nil, []mdingest.Diagnostic{{Path: c.file.Path, Code: "file-too-large", Message: refusal.Detail, Skipped: true}})
	}
	*count++
	return err
}
