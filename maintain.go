package mqdb

import (
	"context"
	"errors"

	"mqdb/internal/store"
	"mqdb/pagefile"
)

// The causes of errors about a store, for use with [errors.Is].
var (
	ErrNotStore   = pagefile.ErrNotStore
	ErrVersion    = pagefile.ErrVersion
	ErrDamaged    = pagefile.ErrDamaged
	ErrDamagedLog = pagefile.ErrDamagedLog
	ErrBusy       = pagefile.ErrBusy
	// ErrInDoubt means that a commit was written but could not be synced. Look at the store before repeating it.
	ErrInDoubt = pagefile.ErrInDoubt
)

// LogReport says what a write-ahead log holds.
type LogReport = pagefile.LogReport

// The functions in this file take a path and not a DB, since they must work on a store that does not open.

// Check reads the whole store at a path, and returns every fault that it finds.
// The error says why it could not look.
func Check(ctx context.Context, path string, opts Options) (faults []error, err error) {
	err = withStore(path, opts, func(s *store.Store) (err error) {
		faults, err = s.Check(ctx)
		return err
	})
	return faults, err
}

// Vacuum writes the store at a path anew, with no free pages and with all that
// is derived from the blocks rebuilt. It returns its length in pages before and after.
func Vacuum(ctx context.Context, path string, opts Options) (before, after int, err error) {
	err = withStore(path, opts, func(s *store.Store) (err error) {
		before, after, err = s.Vacuum(ctx)
		return err
	})
	return before, after, err
}

// Backup copies the last committed state of the store at a path to a single
// file, while others go on writing. It overwrites nothing but another store.
func Backup(ctx context.Context, path, destination string, opts Options) error {
	return withStore(path, opts, func(s *store.Store) error { return s.Backup(ctx, destination) })
}

// InspectLog reads the write-ahead log of the store at a path, or else the file
// at logPath, and changes nothing. Damage is part of the report, and no error.
func InspectLog(path, logPath string, opts Options) (report LogReport, err error) {
	s := store.New(path, opts.store())
	report, err = s.InspectLog(logPath)
	return report, errors.Join(err, s.Close())
}

func withStore(path string, opts Options, use func(*store.Store) error) error {
	if path == Memory {
		return errNoFile
	}
	if err := requireFile(path); err != nil {
		return err
	}
	opts.CacheBytes = -1
	s := store.New(path, opts.store())
	return errors.Join(use(s), s.Close())
}
