package mqdb_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mqdb"
)

var (
	someTexts = []string{"Intro", "intro", "Usage", "naïve 設計", "a", "deprecated API", "a text that is well over sixteen bytes long"}
	someLangs = []string{"go", "rust", "sh", ""}
	someTypes = []string{"heading", "paragraph", "code", "list", "blockquote", "table_cell", "yaml", "no such type"}
)

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// indexRandomDocuments writes a store of several segments, one of them a single document longer than a batch.
func indexRandomDocuments(t *testing.T) (store string) {
	r, folder := rand.New(rand.NewPCG(7, 7)), t.TempDir()
	for n := range 120 {
		var text strings.Builder
		if r.IntN(3) == 0 {
			fmt.Fprintf(&text, "---\ntitle: %s\n---\n", pick(r, someTexts...))
		}
		blocks := r.IntN(300)
		if n == 50 {
			blocks = 9000
		}
		for range blocks {
			form := pick(r, "%s", "%s", "# %s", "## %s", "## %s", "### %s", "- %s", "- a\n  - %s", "> %s", "| %s |\n|-|", "```"+pick(r, someLangs...)+"\n%s\n```")
			fmt.Fprintf(&text, form+"\n\n", pick(r, pick(r, someTexts...), fmt.Sprint("text ", r.IntN(2000))))
		}
		must(t, os.WriteFile(filepath.Join(folder, fmt.Sprintf("%03d.md", n)), []byte(text.String()), 0o644))
	}
	store = filepath.Join(folder, "random.mq-db")
	_, err := mqdb.Index(t.Context(), store, []string{folder}, mqdb.IndexOptions{}, mqdb.Options{})
	must(t, err)
	return store
}

func randomPredicate(r *rand.Rand, table string, depth int) string {
	column := func(name string) string { return table + "." + name }
	if depth > 0 && r.IntN(3) > 0 {
		form := pick(r, "(%s AND %s)", "(%s AND %s)", "(%s AND %s)", "(%s OR %s)", "(%s AND NOT %s)")
		return fmt.Sprintf(form, randomPredicate(r, table, depth-1), randomPredicate(r, table, depth-1))
	}
	operator, position := pick(r, "=", "<", "<=", ">", ">=", "<>"), r.IntN(70000)-100
	return pick(r,
		fmt.Sprintf("%s = '%s'", column("block_type"), pick(r, someTypes...)),
		fmt.Sprintf("%s IN ('%s', '%s', NULL)", column("block_type"), pick(r, someTypes...), pick(r, someTypes...)),
		fmt.Sprintf("%s = '%s'", column("content"), pick(r, someTexts...)),
		fmt.Sprintf("%s IN ('%s', 'text %d')", column("content"), pick(r, someTexts...), r.IntN(2000)),
		fmt.Sprintf("%s LIKE '%%%s%%'", column("content"), pick(r, "INTRO", "t 1", "設")),
		fmt.Sprintf("%s = '%s'", column("lang"), pick(r, someLangs...)),
		fmt.Sprintf("match(%s, '%s')", column("content"), pick(r, "INTRO", "text 12", "設", "設計", "api deprecated", "nowhere", "")),
		fmt.Sprintf("score(%s, '%s') > %d", column("content"), pick(r, "usage intro", "text 12", "計 NAÏVE"), r.IntN(4)),
		fmt.Sprintf("MATCH (%s) AGAINST ('%s' IN BOOLEAN MODE)", column("content"), pick(r, "+text -12", `"a text" intro`, `+a -"well over"`, "-a")),
		column("lang")+pick(r, " IS NULL", " IS NOT NULL", " = NULL"),
		fmt.Sprintf("%s %s %d", column("depth"), operator, r.IntN(5)),
		fmt.Sprintf("%d %s %s", r.IntN(125), operator, column("document_id")),
		fmt.Sprintf("%s %s %d", column(pick(r, "id", "pre", "post")), operator, position),
		fmt.Sprintf("%s BETWEEN %d AND %d.5", column(pick(r, "id", "pre", "post")), position, max(0, position+r.IntN(9000))),
		fmt.Sprintf("under(%s, %s, %d, %d)", column("pre"), column("post"), position, position+r.IntN(20000)),
		fmt.Sprintf("under(%d, %d, %s, %s)", position, position+1, column("pre"), column("post")),
	)
}

// TestIndexesAndThreadsChangeNoAnswer runs random predicates, in queries of
// several shapes, with and without indexes, threads and the cache.
func TestIndexesAndThreadsChangeNoAnswer(t *testing.T) {
	store := indexRandomDocuments(t)
	var dbs []*mqdb.DB
	for _, options := range []mqdb.Options{{Threads: 1, CacheBytes: -1}, {Threads: 4, CacheBytes: -1}, {Threads: 1}, {Threads: 4, CacheBytes: 1 << 20}} {
		db, err := mqdb.Open(store, options)
		must(t, err)
		defer db.Close()
		dbs = append(dbs, db)
	}
	// No condition can pass a LIMIT, so none reaches an index.
	const unindexed = "(SELECT * FROM blocks LIMIT ALL)"
	shapes := []string{
		"SELECT b.id, b.content, b.lang FROM $blocks b WHERE $b",
		"SELECT b.block_type, b.lang, count(*), count(DISTINCT b.content), min(b.pre), length(group_concat(b.id)) FROM $blocks b WHERE $b GROUP BY 1, 2",
		"SELECT b.id FROM $blocks b WHERE $b ORDER BY b.content DESC LIMIT 20",
		"SELECT h.id, count(*), max(b.content) FROM $blocks h JOIN $blocks b ON under(b.pre, b.post, h.pre, h.post) WHERE $h AND $b GROUP BY 1 ORDER BY 1",
		"SELECT h.id, b.id FROM $blocks h LEFT JOIN $blocks b ON b.pre = h.pre + 1 AND $b WHERE $h ORDER BY 1",
		"SELECT h.id FROM $blocks h WHERE $h AND h.document_id IN (SELECT b.document_id FROM $blocks b WHERE $b) ORDER BY 1",
		"SELECT h.id FROM $blocks h WHERE $h AND NOT EXISTS (SELECT 1 FROM $blocks b WHERE under(b.pre, b.post, h.pre, h.post) AND $b) ORDER BY 1",
	}
	const rounds = 140
	r, indexed, answered := rand.New(rand.NewPCG(1, 1)), 0, 0
	for round := range rounds {
		shape := strings.NewReplacer("$blocks", "$blocks", "$b", randomPredicate(r, "b", 2), "$h", randomPredicate(r, "h", 1)).Replace(shapes[round%len(shapes)])
		query, plain := strings.ReplaceAll(shape, "$blocks", "blocks"), strings.ReplaceAll(shape, "$blocks", unindexed)
		if usesIndex(t, dbs[0], plain) {
			t.Fatalf("the reference uses an index: %s", plain)
		}
		want := rowsOf(t, dbs[0], plain)
		for i, db := range dbs {
			if got := rowsOf(t, db, query); !slices.Equal(got, want) {
				t.Fatalf("configuration %d gives %d rows, and a plain scan %d:\n%s", i, len(got), len(want), query)
			}
		}
		if usesIndex(t, dbs[0], query) {
			indexed++
		}
		answered += min(len(want), 1)
	}
	if indexed < rounds/2 || answered < rounds/3 {
		t.Errorf("of %d queries, only %d used an index and %d had rows", rounds, indexed, answered)
	}
}

func usesIndex(t tester, db *mqdb.DB, query string) bool {
	return strings.Contains(strings.Join(rowsOf(t, db, "EXPLAIN "+query), "\n"), " index (")
}

func rowsOf(t tester, db *mqdb.DB, query string, args ...any) []string {
	t.Helper()
	result, err := db.Query(context.Background(), query, args...)
	must(t, err)
	rows, err := readRows(result)
	must(t, err)
	return rows
}
