package store

import (
	"context"
	"errors"
	"math"

	"mqdb/columnar"
	"mqdb/internal/store/catalog"
	"mqdb/pagefile"
)

// Vacuum writes the store anew with no free pages, and returns its length in
// pages before and after. The chains and the derived pages each stand in for
// the other's lists, so it mends damage to any page but a chain's or a table's.
func (s *Store) Vacuum(ctx context.Context) (before, after int, err error) {
	lock, err := s.lock(ctx)
	if err != nil {
		return 0, 0, err
	}
	defer lock.Release()
	tx := &Tx{store: s, lock: lock}
	if tx.file, tx.release, err = lock.Snapshot(); err != nil {
		return 0, 0, err
	}
	defer tx.end()
	if err := tx.rewrite(ctx); err != nil {
		return 0, 0, err
	}
	if err := tx.commit(ctx); err != nil {
		return 0, 0, err
	}
	file, release, err := lock.Snapshot()
	if err != nil {
		return 0, 0, err
	}
	defer release()
	return tx.file.Pages(), file.Pages(), nil
}

// rewrite starts a new file that holds all that the old one does.
func (tx *Tx) rewrite(ctx context.Context) error {
	pages, err := tx.lock.Replace()
	if err != nil {
		return err
	}
	tx.writer = newWriter(pages)
	old, err := tx.copyTables()
	if err != nil {
		return err
	}
	tx.writer.origin, tx.writer.nextID = old.origin, old.nextID
	c := &copier{from: &Snapshot{chains: tx.file, derived: tx.file, manifest: old}, to: tx.writer}
	if err := c.copySurvey(); err != nil {
		return err
	}
	if old.list.First == 0 {
		return c.fromCatalog(ctx, 0, math.MaxUint32)
	}
	list, err := readSegments(tx.file, tx.file, old.list)
	if errors.Is(err, pagefile.ErrDamaged) {
		return c.fromCatalog(ctx, 0, math.MaxUint32)
	}
	for i := 0; err == nil && i < len(list.segments); i++ {
		err = c.fromSegment(ctx, list.segments[i])
	}
	return err
}

// copyTables gives a new file the old one's tables and views. It returns the old manifest, if there is one to be had.
func (tx *Tx) copyTables() (old manifest, err error) {
	tables := catalog.New(nil)
	if !tx.file.HasDirectory() {
		entries, err := tx.file.Catalog()
		if err != nil {
			return old, err
		}
		tables, err = tables.WithLegacy(entries.Legacy)
		if err != nil {
			return old, err
		}
	} else if old, err = decodeManifest(tx.file, tx.file.SalvageDirectory); errors.Is(err, pagefile.ErrDamaged) {
		tx.salvaged = true
	} else if err != nil {
		return old, err
	} else if tables, err = tables.Load(tx.file, old.tables, nil); err != nil {
		return old, err
	}
	return old, tx.writer.SetTables(tables)
}

// copier moves documents from an old file to a new one.
type copier struct {
	from    *Snapshot
	to      *Writer
	catalog *pagefile.Catalog // nil until it is needed
}

// copySurvey drops one that is damaged, since the next index makes it again.
func (c *copier) copySurvey() error {
	data, err := c.from.surveyBytes()
	if data == nil || errors.Is(err, pagefile.ErrDamaged) {
		return nil
	} else if err != nil {
		return err
	}
	return c.to.SetSurvey(data)
}

func (c *copier) fromSegment(ctx context.Context, s *segment) error {
	o, err := c.from.outlineOf(s)
	if errors.Is(err, pagefile.ErrDamaged) {
		return c.fromCatalog(ctx, uint32(s.zone.Documents.Min), uint32(s.zone.Documents.Max))
	} else if err != nil {
		return err
	}
	records, err := o.fill(c.from.chains)
	for i := 0; err == nil && i < len(records); i++ {
		err = c.to.Replace(records[i].id, records[i].Document, records[i].stamp)
	}
	return errors.Join(err, context.Cause(ctx))
}

// fromCatalog copies documents whose sizes, times and stamps are lost, until the next index reads their files again.
func (c *copier) fromCatalog(ctx context.Context, first, last uint32) (err error) {
	if c.catalog == nil {
		if c.catalog, err = c.from.chains.Catalog(); err != nil {
			return err
		}
	}
	return c.catalog.EachDocument(first, last, func(id uint32, doc *columnar.Document, _ *pagefile.Chain) error {
		doc.Size = unknownSize
		return errors.Join(c.to.Replace(id, doc, 0), context.Cause(ctx))
	})
}
