package mqdb

import (
	"context"
	"errors"
	"fmt"

	"mqdb/internal/sql"
)

// current returns the DB's open transaction, locked, or nil.
func (db *DB) current() *transaction {
	tx := db.tx.Load()
	if tx == nil {
		return nil
	}
	if tx.mu.Lock(); tx.ended {
		tx.mu.Unlock()
		return nil
	}
	return tx
}

// control runs a statement about the transaction, or a SET.
func (db *DB) control(ctx context.Context, c *sql.Control) error {
	tx := db.current()
	if tx != nil {
		defer tx.mu.Unlock()
	}
	switch starts := c.Verb == sql.Begin || c.Verb == sql.Set; {
	case starts && tx != nil:
		return fmt.Errorf("%s cannot be used inside a transaction", c.Verb)
	case c.Verb == sql.Begin:
		return db.begin(ctx, c)
	case c.Verb == sql.Set && db.options.ReadOnly:
		return ErrReadOnly
	case c.Verb == sql.Set:
		return db.store.Set(c.Name, c.Value)
	case tx == nil:
		return fmt.Errorf("%s needs a transaction, and none is open", c.Verb)
	case c.Name != "":
		return tx.toSavepoint(c)
	}
	defer db.tx.CompareAndSwap(tx, nil)
	if c.Verb == sql.Commit {
		return tx.commit(ctx)
	}
	tx.end()
	return nil
}

func (db *DB) begin(ctx context.Context, c *sql.Control) (err error) {
	tx := &transaction{database: db.database, explicit: true, readOnly: c.ReadOnly || db.options.ReadOnly}
	if c.Immediate && !tx.readOnly {
		if err = tx.becomeWriter(ctx); err == nil {
			_, err = tx.lockStore(ctx)
		}
	}
	if err == nil && !db.tx.CompareAndSwap(nil, tx) {
		err = errors.New("BEGIN cannot be used inside a transaction")
	}
	if err != nil {
		tx.end()
		return err
	}
	db.open.Store(tx, true)
	return nil
}

// abandon rolls back the DB's transaction, if it has one.
func (db *DB) abandon() {
	if tx := db.tx.Swap(nil); tx != nil {
		tx.abandon()
	}
}

// abandon reports whether there were changes to drop.
func (tx *transaction) abandon() bool {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	defer tx.end()
	return !tx.ended && tx.base != nil && tx.tables != tables{tx.base.snapshot.Catalog(), tx.base.session}
}
