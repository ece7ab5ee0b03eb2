package cli

import (
	"context"
	"io"
	"os"
	"path/filepath"

	"mqdb"
	"mqdb/internal/render"
)

// declareWriteBackFlags adds the flags of a command whose SQL may edit the Markdown files.
func (s *source) declareWriteBackFlags() {
	s.flags.BoolVar(&s.options.WriteBack, "write-back", false, "let INSERT, UPDATE and DELETE on blocks and tasks edit the Markdown files")
	s.flags.BoolVar(&s.dryRun, "dry-run", false, "print those edits as a unified diff, and change nothing")
}

// diffWriter passes a diff on exactly, except to a terminal.
type diffWriter struct{ *app }

func (w diffWriter) Write(diff []byte) (int, error) {
	if !w.screen.Terminal {
		return w.stdout.Write(diff)
	}
	_, err := io.WriteString(w.stdout, render.Lines(string(diff)))
	return len(diff), err
}

// openScratch indexes files to a store that lasts as long as the command, since one in memory cannot follow their edits.
func (s *source) openScratch(ctx context.Context, a *app, paths []string) (*mqdb.DB, mqdb.Summary, error) {
	folder, err := os.MkdirTemp("", "mqdb-")
	if err != nil {
		return nil, mqdb.Summary{}, err
	}
	a.scratch = append(a.scratch, folder)
	store := filepath.Join(folder, defaultStore)
	summary, err := mqdb.Index(ctx, store, paths, s.files, s.options)
	if err != nil {
		return nil, summary, err
	}
	db, err := mqdb.Open(store, s.options)
	return db, summary, err
}

func (a *app) removeScratch() {
	for _, folder := range a.scratch {
		if err := os.RemoveAll(folder); err != nil {
			a.console.warning(err.Error())
		}
	}
}
