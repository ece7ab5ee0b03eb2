package mqdb_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"mqdb"
	"mqdb/columnar"
)

func buildFrom(t *testing.T, sources ...mqdb.Source) *mqdb.DB {
	db, err := mqdb.Build(t.Context(), sources, mqdb.Options{})
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

func printedRows(t *testing.T, db *mqdb.DB, query string) string {
	var rows []mqdb.Row
	for row, err := range db.Rows(t.Context(), query) {
		must(t, err)
		rows = append(rows, row)
	}
	return fmt.Sprint(rows)
}

func TestBuildSaveAndOpen(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("file.md", []byte("# File\n"), 0o600))
	built := buildFrom(t, mqdb.Text("", "# Text\n\nBody\n"), mqdb.File("./file.md"))
	for _, err := range built.Script(t.Context(), "CREATE TABLE t AS SELECT 7 AS n; CREATE VIEW v AS SELECT n FROM t; CREATE TEMP TABLE gone (n INT)") {
		must(t, err)
	}
	const everything = "SELECT b.*, path, start_line, n FROM blocks b, v ORDER BY id"
	from := built
	for _, path := range []string{"a.mq-db", "b.mq-db"} {
		must(t, from.Save(t.Context(), path))
		must(t, from.Save(t.Context(), path))
		if faults, err := mqdb.Check(t.Context(), path, mqdb.Options{}); err != nil || len(faults) > 0 {
			t.Fatal(path, faults, err)
		}
		saved, err := mqdb.Open(path, mqdb.Options{})
		must(t, err)
		defer saved.Close()
		if got, want := printedRows(t, saved, everything), printedRows(t, built, everything); got != want {
			t.Errorf("%s holds %s, want %s", path, got, want)
		}
		if failureOf(t.Context(), saved, "SELECT * FROM gone") == nil {
			t.Errorf("%s holds a temporary table", path)
		}
		from = saved
	}
	if err := built.Save(t.Context(), "file.md"); err == nil {
		t.Error("Save overwrote a file that is not a store")
	}
	must(t, os.WriteFile("file.md", []byte("# Changed\n"), 0o600))
	_, err := from.Refresh(t.Context(), mqdb.Observer{})
	must(t, err)
	if got := printedRows(t, from, "SELECT path, title FROM documents"); got != "[[<nil> Text] [file.md Changed]]" {
		t.Errorf("after a refresh: %s", got)
	}
}

func TestBuildRefusesWhatItCannotRead(t *testing.T) {
	if _, err := mqdb.Build(t.Context(), []mqdb.Source{mqdb.File(filepath.Join(t.TempDir(), "a.md"))}, mqdb.Options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file: %v", err)
	}
	for want, sources := range map[string][]mqdb.Source{
		"two sources": {mqdb.Text("a.md", ""), mqdb.Text("./a.md", "")},
		"binary":      {mqdb.Text("a.md", "\x00\x01\x00\x00")},
	} {
		if _, err := mqdb.Build(t.Context(), sources, mqdb.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestBlockQuery(t *testing.T) {
	db := buildFrom(t,
		mqdb.Text("a.md", "# A\n## It's\none\n### It's\ntwo\n```go\nthree\n```\n## Other\nfour\n"),
		mqdb.Text("b.md", "# It's\nfive\n"))
	// Extending one query in two ways must not mix them up.
	under := db.Blocks().UnderHeading("It's", 0).OfType(columnar.Paragraph, columnar.Code).Filter(func(mqdb.Block) bool { return true })
	var all sync.WaitGroup
	for want, q := range map[string]mqdb.BlockQuery{
		"one two three five": under,
		"one two three":      under.UnderHeading("A", 1),
		"two three":          under.UnderHeading("It's", 3),
		"three":              under.Filter(func(b mqdb.Block) bool { return b.Lang == "go" }),
		"It's five":          db.Blocks().Documents(func(o mqdb.Outline) bool { return o.MaxDepth == 1 }),
		"":                   under.Documents(func(mqdb.Outline) bool { return false }).OfType(),
	} {
		all.Go(func() {
			var got []string
			for b, err := range q.All(t.Context()) {
				if got = append(got, b.Content); err != nil {
					t.Error(err)
				}
			}
			if strings.Join(got, " ") != want {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
	all.Wait()
}

func TestOutline(t *testing.T) {
	db := buildFrom(t, mqdb.Text("a.md", "---\ntags: x, y\n---\n# A b\n### 2\n```go\n```\n```go\n```\n```\n```\n"))
	want := mqdb.Outline{
		Document: mqdb.Document{Path: "a.md", Title: "A b", Tags: []string{"x", "y"}, FrontMatter: []byte(`{"tags":"x, y"}`), Blocks: 6},
		Headings: []string{"A b", "2"}, Slugs: []string{"a-b", "2"}, MaxDepth: 3, Languages: []string{"go"},
	}
	var got mqdb.Outline
	for _, err := range db.Blocks().Documents(func(o mqdb.Outline) bool { got = o; return true }).All(t.Context()) {
		must(t, err)
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestLeavingALoopStopsItsStatement(t *testing.T) {
	db := openEmpty(t, mqdb.Options{})
	for row, err := range db.Rows(t.Context(), "SELECT a.value FROM generate_series(1, 1000000) a, generate_series(1, 1000000) b") {
		if err != nil || row.Int(0) < 1 {
			t.Error(row, err)
		}
		break
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var errs []error
	for _, err := range db.Rows(ctx, endless) {
		errs = append(errs, err)
	}
	if len(errs) != 1 || !errors.Is(errs[0], context.Canceled) {
		t.Errorf("a cancelled loop gave %v", errs)
	}
}

func TestRestrictions(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("data.csv", []byte("n\n1\n"), 0o600))
	built := buildFrom(t)
	must(t, failureOf(t.Context(), built, "CREATE VIEW data AS SELECT * FROM read_csv('data.csv')"))
	must(t, built.Save(t.Context(), "s.mq-db"))
	for _, c := range []struct {
		options mqdb.Options
		want    error
		refused []string
		allowed string
	}{
		{mqdb.Options{ReadOnly: true}, mqdb.ErrReadOnly,
			[]string{"CREATE TEMP TABLE t (n INT)", "DROP VIEW data", "VACUUM", "ATTACH 's.mq-db' AS again", "DETACH other"}, "SELECT * FROM data"},
		{mqdb.Options{NoFiles: true}, mqdb.ErrNoFiles,
			[]string{"SELECT * FROM data", "SELECT * FROM other.data", "DESC data", "EXPLAIN SELECT * FROM read_json('data.csv')",
				"CREATE TABLE t AS SELECT * FROM data", "VACUUM", "ATTACH 's.mq-db' AS again", "DETACH other"}, "CREATE TABLE t (n INT)"},
	} {
		db, err := mqdb.Open("s.mq-db", c.options)
		must(t, err)
		must(t, db.Attach(t.Context(), "s.mq-db", "other"))
		for _, statement := range c.refused {
			if err := failureOf(t.Context(), db, statement); !errors.Is(err, c.want) {
				t.Errorf("%s: got %v, want %v", statement, err, c.want)
			}
		}
		must(t, errors.Join(failureOf(t.Context(), db, c.allowed), db.Close()))
	}
}

func TestLintRefusesBadRules(t *testing.T) {
	db := buildFrom(t, mqdb.Text("a.md", "---\nstate: draft\n---\n"))
	for query, want := range map[string]string{
		"CREATE TABLE t (n INT)":                       "must be a query",
		"SELECT 'a' AS path, 1 AS line":                "column message",
		"SELECT 'a' AS path, '1' AS line, 'b' message": "column line",
	} {
		if _, err := db.Lint(t.Context(), mqdb.Rule{Name: "mine", Query: query}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", query, err, want)
		}
	}
	got, err := db.Lint(t.Context(), mqdb.Rule{Name: "state", Query: "SELECT front_matter -> 'state' AS Message, NULL AS line, path FROM documents"})
	if want := []mqdb.Finding{{Path: "a.md", Rule: "state", Message: "draft"}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}
