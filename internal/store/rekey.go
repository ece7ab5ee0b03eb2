package store

import (
	"cmp"
	"context"
	"fmt"
)

// Rekey writes the store anew, as Vacuum does, under a key from a new passphrase. It keeps no copy of the old file.
func (s *Store) Rekey(ctx context.Context) error {
	// The old passphrase is proved before the new one is asked for, and neither holds up other writers.
	_, release, err := s.file(ctx)
	if err != nil {
		return err
	}
	release()
	if err := s.pager.PrepareRekey(); err != nil {
		return err
	}
	lock, err := s.lock(ctx)
	if err != nil {
		return err
	}
	defer lock.Release()
	lock.Rekey()
	tx := &Tx{store: s, lock: lock}
	if tx.file, tx.release, err = lock.Snapshot(); err != nil {
		return err
	}
	defer tx.end()
	if err := tx.rewrite(ctx); err != nil {
		return err
	}
	if tx.salvaged {
		_, at, damage := tx.file.Directory()
		return fmt.Errorf("%w; a rekey would lose its tables for good, so run `mqdb vacuum` first", cmp.Or(damage, tx.file.Damaged(at, "the directory does not decode")))
	}
	return tx.writer.commitPages()
}
