package mqdb

import (
	"context"
	"errors"
	"fmt"

	"github.com/apache/arrow/go/v17/arrow"

	"mqdb/exec"
	"mqdb/internal/sql"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

// ConstraintError is the cause of a statement's failure to keep NOT NULL, UNIQUE, PRIMARY KEY, CHECK or FOREIGN KEY.
type ConstraintError = catalog.ConstraintError

// pendingChange is a statement that writes, once it is bound.
type pendingChange struct {
	statement *sql.Statement
	view      *view
	command   *sql.Command
	resources exec.Options
	result    *Result
}

func noRows() *Result { return newResult(arrow.NewSchema(nil, nil)) }

// change runs a statement that writes, in the open transaction or one of its own. If it fails, nothing has changed.
func (db *DB) change(ctx context.Context, statement *sql.Statement, params []vec.Value) (*Result, error) {
	tx := db.current()
	if tx != nil {
		defer tx.mu.Unlock()
	} else {
		tx = &transaction{database: db.database, readOnly: db.options.ReadOnly}
		defer tx.end()
	}
	if tx.readOnly {
		return nil, statement.Blame(ErrReadOnly)
	}
	c := &pendingChange{statement: statement, result: noRows()}
	wasWriter := tx.isWriter
	err := db.bindChange(ctx, tx, c, params)
	if err == nil {
		tx.hasRead = true
		err = db.applyChange(ctx, tx, c)
	} else if !wasWriter && tx.lock == nil {
		tx.stopWriting()
	}
	if c.view != nil {
		c.view.release()
	}
	if err == nil && !tx.explicit {
		err = tx.commit(ctx)
	}
	if err != nil {
		return nil, err
	}
	if db.lastAffected.Store(c.result.affected); c.result.firstSerial != 0 {
		db.lastInsertID.Store(c.result.firstSerial)
	}
	return c.result, nil
}

// bindChange takes the store's lock only if binding shows that it is written, since a temporary table must not need it.
func (db *DB) bindChange(ctx context.Context, tx *transaction, c *pendingChange, params []vec.Value) (err error) {
	if err := tx.becomeWriter(ctx); err != nil {
		return err
	}
	for again := true; again && err == nil; {
		if c.view != nil {
			c.view.release()
		}
		c.view = tx.newView()
		if c.command, c.resources, err = db.prepare(ctx, c.view, c.statement, params); err != nil {
			return err
		}
		if err := db.permit(tx, c.command); err != nil {
			return c.statement.Blame(err)
		}
		if again = c.command.Saves || c.command.WriteBack != nil && db.options.DryRun == nil; again {
			again, err = tx.lockStore(ctx)
		}
	}
	return err
}

// permit returns why the options or the transaction do not allow a command, if they do not.
func (db *DB) permit(tx *transaction, command *sql.Command) error {
	switch editsFiles := command.WriteBack != nil; {
	case (editsFiles || command.Manage != nil) && db.options.NoFiles:
		return ErrNoFiles
	case editsFiles && !db.options.WriteBack:
		return ErrNoWriteBack
	case editsFiles && db.inMemory():
		return errors.New("a database in memory cannot write back: index the files to a store")
	case editsFiles && tx.explicit:
		return errors.New("edits of files cannot be rolled back, and so cannot be made inside a transaction")
	case command.Manage != nil && tx.explicit:
		return fmt.Errorf("%s cannot be used inside a transaction", command.Manage.Verb)
	case command.Saves && db.options.DryRun != nil:
		return errors.New("a dry run cannot change the store's tables")
	default:
		return nil
	}
}

func (db *DB) applyChange(ctx context.Context, tx *transaction, c *pendingChange) (err error) {
	if c.command.Manage != nil {
		if err := db.manage(ctx, c.command.Manage); err != nil {
			return c.statement.Blame(err)
		}
		tx.unsaved = db.session.Load()
		return nil
	}
	var rows []*vec.Vector
	if c.command.Query != nil {
		if rows, err = exec.Collect(ctx, *c.command.Query, c.resources); err != nil {
			return err
		}
	}
	if c.command.WriteBack != nil {
		return db.writeBack(ctx, tx.lock, c, rows)
	}
	outcome, err := c.command.Apply(rows)
	if err == nil {
		c.result.affected, c.result.firstSerial = outcome.Affected, outcome.FirstSerial
		tx.adopt(c.view.catalog, outcome.Catalog, c.command.Saves)
	}
	return err
}

func (db *DB) manage(ctx context.Context, m *sql.Management) (err error) {
	switch {
	case m.Verb == sql.Attach:
		err = db.attach(ctx, m.Path, m.Name)
	case m.Verb == sql.Detach:
		err = db.detach(m.Name)
	case !db.inMemory():
		_, _, err = db.store.Vacuum(ctx)
	}
	return err
}
