package mqdb

import (
	"context"
	"errors"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"

	"mqdb/exec"
	"mqdb/internal/sql"
	"mqdb/internal/store"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

// change runs a statement that writes. If it fails, nothing has changed.
func (db *DB) change(ctx context.Context, statement *sql.Statement, params []vec.Value) (*Result, error) {
	if db.options.ReadOnly {
		return nil, statement.Blame(ErrReadOnly)
	}
	db.writer.Lock()
	defer db.writer.Unlock()
	v, err := db.newView(ctx)
	if err != nil {
		return nil, err
	}
	defer v.release()
	// Only binding tells whether the store is written, and a temporary table must not need its lock.
	c := &pendingChange{statement: statement, params: params, result: newResult(arrow.NewSchema(nil, nil))}
	if c.command, c.resources, err = db.prepare(ctx, v, statement, params); err != nil {
		return nil, err
	}
	var changed *catalog.Catalog
	switch {
	case c.command.Manage != nil:
		return c.result, db.manage(ctx, statement, c.command.Manage)
	case c.command.WriteBack != nil:
		return c.result, db.writeBack(ctx, v, c)
	case c.command.Saves && db.options.DryRun != nil:
		return nil, statement.Blame(errors.New("a dry run cannot change the store's tables"))
	case !c.command.Saves || db.inMemory():
		changed, err = c.apply(ctx)
	default:
		err = db.update(ctx, v, c, func(tx *store.Tx) (err error) {
			if changed, err = c.apply(ctx); err != nil || !c.command.Saves {
				return err
			}
			return save(ctx, tx, changed.ToSave(v.catalog, tx.Base.Catalog()))
		})
	}
	if err != nil {
		return nil, err
	}
	db.keepUnsaved(changed)
	return c.result, nil
}

// update runs work under the write lock, with the change bound again if another has committed meanwhile.
func (db *DB) update(ctx context.Context, v *view, c *pendingChange, work func(*store.Tx) error) error {
	// The lock takes over, and where pins have no generations this one would stop all reuse of pages.
	v.releaseStore()
	return db.store.Update(ctx, store.Edit, func(tx *store.Tx) (err error) {
		if tx.Base != v.snapshot {
			v.moveTo(tx.Base)
			if c.command, c.resources, err = db.prepare(ctx, v, c.statement, c.params); err != nil {
				return err
			}
		}
		return work(tx)
	})
}

type pendingChange struct {
	statement *sql.Statement
	params    []vec.Value
	command   *sql.Command
	resources exec.Options
	result    *Result
}

// apply returns the catalog as the statement leaves it.
func (c *pendingChange) apply(ctx context.Context) (changed *catalog.Catalog, err error) {
	var rows []*vec.Vector
	if c.command.Query != nil {
		if rows, err = exec.Collect(ctx, *c.command.Query, c.resources); err != nil {
			return nil, err
		}
		c.result.affected = int64(rows[0].Len)
	}
	if changed, err = c.command.Apply(rows); err != nil {
		return nil, c.statement.Blame(err)
	}
	return changed, nil
}

func save(ctx context.Context, tx *store.Tx, tables *catalog.Catalog) error {
	w, err := tx.Writer(ctx)
	if err != nil {
		return err
	}
	return w.SetTables(tables)
}

func (db *DB) keepUnsaved(changed *catalog.Catalog) {
	next := *db.session.Load()
	next.unsaved = slices.DeleteFunc(changed.Entries(), func(e catalog.Entry) bool {
		return e.Builtin != nil || !e.Temporary && !db.inMemory()
	})
	db.session.Store(&next)
}

func (db *DB) manage(ctx context.Context, statement *sql.Statement, m *sql.Management) (err error) {
	if db.options.NoFiles {
		return statement.Blame(ErrNoFiles)
	}
	switch m.Verb {
	case sql.Attach:
		err = db.attach(ctx, m.Path, m.Name)
	case sql.Detach:
		err = db.detach(m.Name)
	case sql.Vacuum:
		if !db.inMemory() {
			_, _, err = db.store.Vacuum(ctx)
		}
	}
	if err != nil {
		return statement.Blame(err)
	}
	return nil
}
