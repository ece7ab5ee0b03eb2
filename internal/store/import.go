package store

import (
	"context"

	"mqdb/internal/store/catalog"
)

// Import replaces the store, or makes it, with the documents of another store's
// snapshot and the tables and views of a catalog.
func (s *Store) Import(ctx context.Context, from *Snapshot, tables *catalog.Catalog) error {
	return s.Update(ctx, Rebuild, func(tx *Tx) error {
		pages, err := tx.lock.Replace()
		if err != nil {
			return err
		}
		tx.writer = newWriter(pages)
		c := &copier{from: from, to: tx.writer}
		if err = tx.writer.SetTables(tables); err == nil {
			err = c.copySurvey()
		}
		for i := 0; err == nil && i < len(from.segments); i++ {
			err = c.fromSegment(ctx, from.segments[i])
		}
		return err
	})
}
