package mqdb

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"mqdb/internal/store"
	"mqdb/internal/vfs/crashfs"
)

// commits are scripts that each commit once.
var commits = []string{
	`BEGIN; CREATE TABLE a (id INT PRIMARY KEY, body TEXT, FULLTEXT (body)); CREATE TABLE b (id INT REFERENCES a ON DELETE CASCADE);
		INSERT INTO a WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 300) SELECT i, md5(i) FROM n; COMMIT`,
	"BEGIN; INSERT INTO b VALUES (1), (2); SAVEPOINT s; DROP TABLE b; ROLLBACK TO s; UPDATE a SET body = 'new' WHERE id = 7; COMMIT",
	"ALTER TABLE a ADD n INT DEFAULT 3, ADD UNIQUE (body)",
	"SET checkpoint_tx_threshold = 1; DELETE FROM a WHERE id = 1",
	"BEGIN; ALTER TABLE a MODIFY n TEXT; RENAME TABLE b TO c; COMMIT",
}

func openOn(system *crashfs.FS) *DB {
	return newDB(store.New("store", store.Options{FS: system}), Options{})
}

func runScript(db *DB, script string) error {
	for _, err := range db.Script(context.Background(), script) {
		if err != nil {
			return err
		}
	}
	return nil
}

func emptyStore(t *testing.T) *crashfs.FS {
	system := crashfs.New()
	db := openOn(system)
	if err := errors.Join(db.store.Update(t.Context(), store.EditOrCreate, func(tx *store.Tx) error {
		_, err := tx.Writer(t.Context())
		return err
	}), db.Close()); err != nil {
		t.Fatal(err)
	}
	return system.Restarted()
}

// tablesOn returns the definitions and rows of a store that passes its check.
func tablesOn(t *testing.T, system *crashfs.FS) (state string) {
	db := openOn(system)
	defer db.Close()
	if faults, err := db.store.Check(t.Context()); err != nil || len(faults) > 0 {
		t.Fatal(faults, err)
	}
	for _, query := range []string{"SHOW CREATE TABLE a", "SELECT * FROM a", "SELECT * FROM b", "SELECT * FROM c"} {
		for row, err := range db.Rows(t.Context(), query) {
			state += fmt.Sprintf("%#v %v\n", row, err)
		}
	}
	return state
}

func TestACrashLeavesATransactionWholeOrAbsent(t *testing.T) {
	system := emptyStore(t)
	db, states := openOn(system), []string{tablesOn(t, system)}
	for _, script := range commits {
		if err := runScript(db, script); err != nil {
			t.Fatal(err)
		}
		states = append(states, tablesOn(t, system))
	}
	random, inDoubt := rand.New(rand.NewPCG(2, 2)), 0
	for at, failed := 1, true; failed; at++ {
		system := emptyStore(t)
		system.FailAt(at, true)
		db, done := openOn(system), 0
		for ; done < len(commits) && !system.Failed(); done++ {
			if err := runScript(db, commits[done]); err != nil {
				inDoubt += map[bool]int{true: 1}[errors.Is(err, ErrInDoubt)]
				break
			}
		}
		failed = system.Failed()
		for _, after := range []*crashfs.FS{system.Restarted(), system.AfterPowerLoss(random, 0), system.AfterPowerLoss(random, 0.6)} {
			if state := slices.Index(states, tablesOn(t, after)); state != done && state != done+1 {
				t.Fatalf("a crash at change %d, after %d commits, left state %d", at, done, state)
			}
		}
	}
	if inDoubt < len(commits) {
		t.Errorf("%d commits were reported as in doubt, and each has a sync that can fail", inDoubt)
	}
}
