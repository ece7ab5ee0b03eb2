package mqdb_test

import (
	"database/sql"
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"mqdb"
)

func counterStore(t *testing.T) *mqdb.DB {
	t.Chdir(t.TempDir())
	writeFile(t, "docs/a.md", "# A")
	index(t, "store.mq-db", mqdb.IndexOptions{})
	db, err := mqdb.Open("store.mq-db", mqdb.Options{BusyTimeout: 20 * time.Millisecond})
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	rowsOf(t, db, "CREATE TABLE counter AS SELECT 0 AS n")
	return db
}

func requireCount(t *testing.T, db *mqdb.DB, want string) {
	t.Helper()
	if got := strings.Join(rowsOf(t, db, "SELECT n FROM counter"), ","); got != want {
		t.Errorf("the counter is %s, want %s", got, want)
	}
}

func TestATransactionIsSeenByNoOtherAndSeesNoOther(t *testing.T) {
	const increment = "UPDATE counter SET n = n + 1"
	db := counterStore(t)
	// One shares the DB's writer, and the other only the store's lock, as another process would.
	for _, other := range []*mqdb.DB{db.Session(), open(t, "store.mq-db")} {
		rowsOf(t, db, "UPDATE counter SET n = 0")
		rowsOf(t, other, "BEGIN")
		rowsOf(t, other, increment)
		requireCount(t, db, "0")
		if _, err := db.Query(t.Context(), increment); !errors.Is(err, mqdb.ErrBusy) {
			t.Errorf("a second writer: %v", err)
		}
		rowsOf(t, other, "COMMIT")
		rowsOf(t, other, "BEGIN")
		requireCount(t, other, "1")
		rowsOf(t, db, increment)
		requireCount(t, other, "1")
		if _, err := other.Query(t.Context(), increment); !errors.Is(err, mqdb.ErrConflict) || !other.InTransaction() {
			t.Errorf("a write after a stale read: %v", err)
		}
		rowsOf(t, db, increment)
		rowsOf(t, other, "ROLLBACK")
		requireCount(t, other, "3")
	}
}

func TestTransactRollsBackUnlessItsWorkSucceeds(t *testing.T) {
	db, failure := counterStore(t), errors.New("no")
	set := func(then func() error) error {
		return db.Transact(t.Context(), func(tx *mqdb.DB) error {
			rowsOf(t, tx, "UPDATE counter SET n = n + 5")
			return then()
		})
	}
	if err := set(func() error { return failure }); !errors.Is(err, failure) {
		t.Error(err)
	}
	func() {
		defer func() { _ = recover() }()
		must(t, set(func() error { panic(failure) }))
	}()
	must(t, set(func() error { return nil }))
	requireCount(t, db, "5")
}

func TestConcurrentTransactionsOfTheDriverLoseNoUpdate(t *testing.T) {
	db := counterStore(t)
	pool, err := sql.Open("mqdb", "store.mq-db?busy_timeout=1m")
	must(t, err)
	defer pool.Close()
	var all sync.WaitGroup
	for worker := range 4 {
		all.Go(func() {
			for range 10 {
				var n int
				tx, err := pool.Begin()
				if err == nil {
					err = tx.QueryRow("SELECT n FROM counter").Scan(&n)
				}
				if err == nil {
					_, err = tx.Exec("UPDATE counter SET n = ?", n+1)
				}
				if err == nil {
					err = map[bool]func() error{true: tx.Rollback, false: tx.Commit}[worker == 0]()
				}
				if err != nil {
					t.Error(err)
					return
				}
			}
		})
	}
	all.Wait()
	requireCount(t, db, "30")

	result, err := pool.Exec("CREATE TABLE t (id INTEGER PRIMARY KEY); INSERT INTO t VALUES (6), (NULL); REPLACE INTO t VALUES (6)")
	must(t, err)
	id, _ := result.LastInsertId()
	if affected, _ := result.RowsAffected(); id != 7 || affected != 4 {
		t.Errorf("the id is %d, and %d rows were affected", id, affected)
	}
}
