package mqdb

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"mqdb/internal/store"
	"mqdb/pagefile"
)

// The causes of errors about an encrypted store, for use with [errors.Is].
var (
	// ErrNoPassphrase means that [Options.Passphrase] is nil, or gave an error or an empty string.
	ErrNoPassphrase    = pagefile.ErrNoPassphrase
	ErrWrongPassphrase = pagefile.ErrWrongPassphrase
	// ErrTampered names a page that was altered or swapped. Such an error is also an [ErrDamaged].
	ErrTampered = pagefile.ErrTampered
	// ErrRekeyed is the error of each statement on a DB that was opened before a [Rekey].
	ErrRekeyed = pagefile.ErrRekeyed
)

// Rekey writes the store at a path anew, atomically, under a new key. It asks
// [Options.Passphrase] for the old passphrase, unless the store is plain, and
// then for the new one. It warns of each older copy that lies beside the store.
func Rekey(ctx context.Context, path string, opts Options) error {
	opts.Encrypt = false
	return withStore(path, opts, func(s *store.Store) error {
		err := s.Rekey(ctx)
		if err == nil {
			warnOfOldCopies(s.Location(), opts.withDefaults().Warn)
		}
		return err
	})
}

// warnOfOldCopies names what a conversion or a recovery has set aside, which only its owner may remove.
func warnOfOldCopies(location string, warn func(string)) {
	folder, name := filepath.Split(location)
	entries, err := os.ReadDir(folder)
	if err != nil {
		warn(fmt.Sprintf("could not look for older copies of the store: %v", err))
	}
	for _, entry := range entries {
		suffix, beside := strings.CutPrefix(entry.Name(), name+".")
		if beside && (strings.Contains("."+suffix, ".bak") || strings.HasPrefix(suffix, "wal.quarantine.")) {
			warn(folder + entry.Name() + " holds the store's data, and the new passphrase does not protect it; remove it once it is not needed")
		}
	}
}
