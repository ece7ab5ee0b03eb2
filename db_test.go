package mqdb_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/apache/arrow/go/v17/arrow"

	"mqdb"
)

const endless = "SELECT count(*) FROM generate_series(1, 1000000) a, generate_series(1, 1000000) b WHERE a.value + b.value < 0"

func openEmpty(t testing.TB, options mqdb.Options) *mqdb.DB {
	db, err := mqdb.Open(mqdb.Memory, options)
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

// failureOf returns a query's error, whether it comes before its rows or among them.
func failureOf(ctx context.Context, db *mqdb.DB, query string, args ...any) error {
	result, err := db.Query(ctx, query, args...)
	if err == nil {
		_, err = readRows(result)
	}
	return err
}

func TestParameters(t *testing.T) {
	db := openEmpty(t, mqdb.Options{})
	when := time.Date(2024, 3, 1, 12, 0, 0, 0, time.FixedZone("", 3600))
	got := rowsOf(t, db, "SELECT ?, ?, ?, '?', ?, ? -> 'a', trim(LEADING ? FROM ?), ? LIMIT ?",
		nil, uint8(7), "it's", when, json.RawMessage(`{"a": 1.5}`), "x", "xa", true, 1)
	if want := []string{"NULL | 7 | it's | ? | 2024-03-01T11:00:00 | 1.5 | a | true"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	for want, args := range map[string][]any{
		"was given 2": {1, 2}, "was given 0": nil, "no type for a []int": {[]int{1}}, "overflows": {^uint64(0)}, "UTF-8": {"\xff"},
	} {
		if err := failureOf(t.Context(), db, "SELECT ?", args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("with %v: got %v, want %q", args, err, want)
		}
	}
}

func TestResultSchema(t *testing.T) {
	result, err := openEmpty(t, mqdb.Options{}).Query(t.Context(), `SELECT COUNT( * ), 1.5 /* c */ +1, 1 = 1 AS "A b", max(b.content),
		CAST(NULL AS DATE), NULL::DATETIME, NULL::TIMESTAMP, NULL, '1'::JSON -> '$', b.Lang FROM blocks b GROUP BY lang`)
	must(t, err)
	defer result.Release()
	got := strings.Join(collect(result.Schema().Fields(), func(f arrow.Field) string { return f.Name + ": " + f.Type.String() }), "\n")
	want := `COUNT( * ): int64
1.5 /* c */ +1: float64
A b: bool
max(b.content): utf8
CAST(NULL AS DATE): date32
NULL::DATETIME: timestamp[us]
NULL::TIMESTAMP: timestamp[us, tz=UTC]
NULL: null
'1'::JSON -> '$': utf8
Lang: utf8`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func collect[T, R any](list []T, f func(T) R) (out []R) {
	for _, element := range list {
		out = append(out, f(element))
	}
	return out
}

// TestErrorsArePlaced marks with ¦ where each caret should be, mostly after forms that the token pass rewrites.
func TestErrorsArePlaced(t *testing.T) {
	db := openEmpty(t, mqdb.Options{})
	for _, marked := range []string{
		"SELECT CAST(1 AS INTEGER) == 1, ¦nope",
		"SELECT '設計' -> 'a' IS DISTINCT FROM ¦nope",
		"-- note\r\nSELECT count(*) FILTER (WHERE depth > 1)\r\n\tFROM blocks a FULL JOIN blocks b ON ¦c.id = 1",
		"SELECT trim(LEADING 'x' FROM ¦lenght('a'))",
		"SELECT 1 FROM (VALUES (1)) t (a) ORDER BY a NULLS LAST, ¦2",
		"SELECT 1 AS key FROM blocks WHERE depth = ¦= 1",
		"SELECT depth, lower(¦content) FROM blocks GROUP BY depth",
		"SELECT 1 FROM blocks, ¦documnets",
		"SELECT 1::¦INTEGR",
		"SELECT 1, ¦9223372036854775807 + value FROM generate_series(1, 2)",
		"SELECT 1 +¦",
		"SELECT 1; ¦SELECT 2",
		"SELECT ¦FROM t WHERE a IN (" + strings.Repeat("1, ", 2000) + "1)",
	} {
		before, after, _ := strings.Cut(marked, "¦")
		line := before[strings.LastIndex(before, "\n")+1:]
		fault, ok := errors.AsType[*mqdb.SQLError](failureOf(t.Context(), db, before+after))
		if !ok || fault.Line != 1+strings.Count(before, "\n") || fault.Column != 1+len([]rune(line)) {
			t.Errorf("%.80s: got %v", marked, fault)
		}
	}
	got := failureOf(t.Context(), db, "SELECT '設計', nope").Error()
	if want := "unknown column nope\n  at line 1, column 14:\n  SELECT '設計', nope\n                 ^"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestLimits(t *testing.T) {
	db := openEmpty(t, mqdb.Options{})
	nest := func(open, closing string, n int) string {
		return "SELECT " + strings.Repeat(open, n) + "1" + strings.Repeat(closing, n)
	}
	for _, query := range []string{
		nest("(", ")", 1000), nest("abs(", ")", 990), nest("", " + 0", 990), nest("(SELECT ", ")", 990),
		"SELECT 1 FROM generate_series(1, 1) WHERE value = 1" + strings.Repeat(" OR value = 2", 5000),
		"SELECT 1" + strings.Repeat(" UNION SELECT 1", 3000),
	} {
		if got := rowsOf(t, db, query); !slices.Equal(got, []string{"1"}) {
			t.Errorf("%.40s: got %q", query, got)
		}
	}
	for query, want := range map[string]string{
		nest("(", ")", 1001):      "limit of 1000",
		nest("", " + 0", 1100):    "limit of 1000",
		nest("NOT ", "", 1<<20+1): "limit of 1000",
		nest(" ", "", 16<<20):     "limit of 16 MiB",
		"SELECT " + strings.Repeat("nullif(", 40) + "id" + strings.Repeat(", 1)", 40) + " FROM blocks": "too large",
	} {
		if err := failureOf(t.Context(), db, query); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", query, err, want)
		}
	}
}

func TestAQueryCanBeStopped(t *testing.T) {
	t.Run("timeout", func(t *testing.T) {
		err := failureOf(t.Context(), openEmpty(t, mqdb.Options{Timeout: 20 * time.Millisecond}), endless)
		if !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), "timeout of 20ms") {
			t.Errorf("got %v", err)
		}
	})
	for name, want := range map[string]error{"context": context.Canceled, "close": mqdb.ErrClosed} {
		t.Run(name, func(t *testing.T) {
			db := openEmpty(t, mqdb.Options{})
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			result, err := db.Query(ctx, endless)
			must(t, err)
			if name == "close" {
				must(t, db.Close())
			}
			cancel()
			if _, err := readRows(result); !errors.Is(err, want) {
				t.Errorf("got %v, want %v", err, want)
			}
		})
	}
	t.Run("release", func(t *testing.T) {
		result, err := openEmpty(t, mqdb.Options{}).Query(t.Context(), "SELECT * FROM generate_series(1, 1000000000000)")
		must(t, err)
		if !result.Next() {
			t.Fatal(result.Err())
		}
		if result.Release(); result.Next() {
			t.Error("a released result has more rows")
		}
	})
}

func TestReadersSeeWholeInserts(t *testing.T) {
	db := openEmpty(t, mqdb.Options{})
	rowsOf(t, db, "CREATE TABLE t (n INTEGER PRIMARY KEY)")
	var all sync.WaitGroup
	for worker := range 4 {
		all.Go(func() {
			for i := 1; i <= 100; i++ {
				n := worker*100 + i
				err := failureOf(t.Context(), db, "INSERT INTO t VALUES (?), (?)", n, -n)
				if got := rowsOf(t, db, "SELECT sum(n), (SELECT n FROM t WHERE n = ?) FROM t", n); err != nil || got[0] != fmt.Sprint("0 | ", n) {
					t.Errorf("after inserting %d: %v, %v", n, got, err)
				}
			}
		})
	}
	all.Wait()
	if got := rowsOf(t, db, "SELECT count(*) FROM t"); got[0] != "800" {
		t.Errorf("the table has %s rows", got[0])
	}
}

func TestExplainAnalyze(t *testing.T) {
	db, err := mqdb.Open(indexRandomDocuments(t), mqdb.Options{})
	must(t, err)
	defer db.Close()
	want := rowsOf(t, db, "SELECT block_count FROM documents WHERE id = 3")[0]
	lines := rowsOf(t, db, "EXPLAIN ANALYZE SELECT max(content) FROM blocks WHERE document_id = 3")
	top, scan := strings.Split(lines[0], " | "), strings.Split(lines[len(lines)-1], " | ")
	if top[1] != "1" || scan[1] != want || scan[3] != "119" || scan[4] == "0" {
		t.Errorf("want a scan of %s rows that skips 119 documents and reads some pages:\n%s", want, strings.Join(lines, "\n"))
	}
}

func TestAClosedStoreHasNoSize(t *testing.T) {
	db := openEmpty(t, mqdb.Options{})
	must(t, db.Close())
	if size, err := db.Size(t.Context()); !errors.Is(err, mqdb.ErrClosed) {
		t.Errorf("got %d, %v", size, err)
	}
}

func TestOpeningAMissingStore(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent.mq-db")
	if _, err := mqdb.Open(path, mqdb.Options{}); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v", err)
	}
}
