package mqdb_test

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"mqdb"
)

func openPool(t *testing.T, source string) *sql.DB {
	pool, err := sql.Open("mqdb", source)
	must(t, err)
	t.Cleanup(func() { must(t, pool.Close()) })
	return pool
}

func TestDriverTypes(t *testing.T) {
	noon, seven := time.Date(2024, 2, 29, 12, 0, 0, 0, time.UTC), 7
	rows, err := openPool(t, mqdb.Memory).Query("SELECT ?, ?, ?, ?, ?, ?, CAST('2024-02-29' AS DATE), ?",
		&seven, 1.5, true, sql.NullString{String: "é", Valid: true}, json.RawMessage(`{"a": 1}`), noon, nil)
	must(t, err)
	defer rows.Close()
	columns, err := rows.ColumnTypes()
	must(t, err)
	if got := strings.Join(collect(columns, (*sql.ColumnType).DatabaseTypeName), " "); got != "INTEGER DOUBLE BOOLEAN TEXT JSON TIMESTAMP DATE " {
		t.Errorf("the types are %q", got)
	}
	var got struct {
		I         int
		F         float64
		B         bool
		S, J      string
		Time, Day time.Time
		Null      sql.NullInt64
	}
	rows.Next()
	must(t, rows.Scan(&got.I, &got.F, &got.B, &got.S, &got.J, &got.Time, &got.Day, &got.Null))
	if want := `{7 1.5 true é {"a":1} 2024-02-29 12:00:00 +0000 UTC 2024-02-29 00:00:00 +0000 UTC {0 false}}`; fmt.Sprint(got) != want || rows.Next() {
		t.Errorf("got %v, want %s alone", got, want)
	}
}

func TestDriverWritesAndReadsManyBatches(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s.mq-db")
	must(t, buildFrom(t).Save(t.Context(), path))
	pool := openPool(t, path)
	_, err := pool.Exec("CREATE TABLE t (n INT); INSERT INTO t VALUES (0)")
	must(t, err)
	insert, err := pool.Prepare("INSERT INTO t SELECT value FROM generate_series(1, ?)")
	must(t, err)
	defer insert.Close()
	done, err := insert.Exec(20_000)
	must(t, err)
	if n, _ := done.RowsAffected(); n != 20_000 {
		t.Errorf("inserted %d rows", n)
	}

	reader := openPool(t, path+"?read_only=true&threads=1")
	rows, err := reader.Query("SELECT n FROM t")
	must(t, err)
	count := 0
	for n := 0; rows.Next(); count++ {
		if must(t, rows.Scan(&n)); n != count {
			t.Fatalf("row %d holds %d", count, n)
		}
	}
	if rows.Err() != nil || count != 20_001 {
		t.Errorf("read %d rows: %v", count, rows.Err())
	}
	if _, err := reader.Exec("DROP TABLE t"); !errors.Is(err, mqdb.ErrReadOnly) {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestDriverErrors(t *testing.T) {
	pool := openPool(t, mqdb.Memory+"?timeout=1ms")
	if _, err := pool.Exec(endless); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("past the timeout: %v", err)
	}
	if _, err := pool.Prepare("SELEC 1"); !errors.As(err, new(*mqdb.SQLError)) {
		t.Errorf("Prepare: %v", err)
	}
	if _, err := pool.Exec("SELECT ?", sql.Named("n", 1)); err == nil {
		t.Error("a named parameter was taken")
	}
	if _, err := sql.Open("mqdb", mqdb.Memory+"?readonly=1"); err == nil || !strings.Contains(err.Error(), "read_only") {
		t.Errorf("an unknown option: %v", err)
	}
}
