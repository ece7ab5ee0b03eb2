package mqdb_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"mqdb"
)

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	must(t, errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)))
}

func index(t *testing.T, store string, options mqdb.IndexOptions) mqdb.Summary {
	t.Helper()
	options.Recursive = true
	summary, err := mqdb.Index(t.Context(), store, []string{"docs"}, options, mqdb.Options{})
	must(t, err)
	return summary
}

func open(t *testing.T, store string) *mqdb.DB {
	t.Helper()
	db, err := mqdb.Open(store, mqdb.Options{})
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

func requireSound(t *testing.T, store string) {
	t.Helper()
	faults, err := mqdb.Check(t.Context(), store, mqdb.Options{})
	must(t, errors.Join(append(faults, err)...))
}

// editAtRandom adds, changes, touches, renames, spoils or removes one file.
func editAtRandom(t *testing.T, r *rand.Rand) {
	name := func() string { return fmt.Sprintf("docs/%d/%d.md", r.IntN(3), r.IntN(8)) }
	switch path := name(); r.IntN(8) {
	case 0:
		_ = os.Remove(path)
	case 1:
		_ = os.Rename(path, name())
	case 2:
		_ = os.Chtimes(path, time.Time{}, time.Unix(r.Int64N(1<<30), 0))
	case 3:
		writeFile(t, path, pick(r, "", "binary \x00\x00\x00\x00"))
	default:
		var text strings.Builder
		fmt.Fprintf(&text, "---\ntags: [%s]\n---\n", pick(r, "a", "b"))
		// The long ones make segments split and merge.
		for range pick(r, 1, 5, 40, 40, 3000, 5000) {
			form := pick(r, "%s #x", "# %s", "## %s", "- [ ] %s", "```go\n%s\n```", fmt.Sprintf("[%%s](../%d/%d.md#usage)", r.IntN(3), r.IntN(8)))
			fmt.Fprintf(&text, form+"\n\n", pick(r, someTexts...))
		}
		writeFile(t, path, text.String())
	}
}

// answersWithoutIDs are queries whose results do not depend on the order in which files were indexed.
var answersWithoutIDs = []string{
	"SELECT path, title, tags, front_matter, block_count, size, modified FROM documents ORDER BY path",
	`SELECT path, md5(group_concat(concat_ws('|', block_type, content, post - pre, id - parent_id, properties, heading_path, start_line)))
		FROM blocks GROUP BY path ORDER BY path`,
	"SELECT count(*), max(id), max(post), count(DISTINCT pre) FROM blocks",
	"SELECT path, count(*) FROM blocks WHERE content = 'Usage' AND depth = 2 GROUP BY path ORDER BY path",
	"SELECT h.path, count(*) FROM blocks h JOIN blocks b ON under(b.pre, b.post, h.pre, h.post) WHERE b.lang = 'go' GROUP BY 1 ORDER BY 1",
	"SELECT l.path, status, d.path, count(*), sum(line) FROM links l LEFT JOIN documents d ON d.id = target_document_id GROUP BY 1, 2, 3 ORDER BY 1, 2, 3",
	"SELECT path, tag, source FROM tags ORDER BY 1, 2, 3",
	"SELECT path, count(*), max(line) FROM tasks GROUP BY 1 ORDER BY 1",
	"SELECT path, count(*), max(score(content, 'usage 設計')) FROM blocks WHERE match(content, 'usage') GROUP BY 1 ORDER BY 1",
	"SELECT * FROM diagnostics",
}

func TestAnySequenceOfEditsAnswersLikeAFreshIndex(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "docs/first.md", "# First\n")
	index(t, "kept.mq-db", mqdb.IndexOptions{})
	r, kept, ids := rand.New(rand.NewPCG(3, 3)), open(t, "kept.mq-db"), map[string]string{}
	for round := range 40 {
		for range 1 + r.IntN(4) {
			editAtRandom(t, r)
		}
		if round%2 == 0 {
			index(t, "kept.mq-db", mqdb.IndexOptions{Prune: true})
		} else {
			_, err := kept.Refresh(t.Context(), mqdb.Observer{})
			must(t, err)
		}
		if round%16 == 15 {
			rowsOf(t, kept, "VACUUM")
		}
		fresh, _, err := mqdb.Load(t.Context(), []string{"docs"}, mqdb.IndexOptions{Recursive: true}, mqdb.Options{})
		must(t, err)
		for _, query := range answersWithoutIDs {
			if got, want := rowsOf(t, kept, query), rowsOf(t, fresh, query); !slices.Equal(got, want) {
				t.Fatalf("round %d: %s\ngot  %.500q\nwant %.500q", round, query, got, want)
			}
		}
		must(t, fresh.Close())
		requireSound(t, "kept.mq-db")
		before := ids
		ids = map[string]string{}
		for _, row := range rowsOf(t, kept, "SELECT path, id FROM documents") {
			path, id, _ := strings.Cut(row, " | ")
			if ids[path] = id; before[path] != "" && before[path] != id {
				t.Fatalf("round %d: %s had id %s, and now has %s", round, path, before[path], id)
			}
		}
	}
}

func TestASnapshotOutlastsCommitsAndThenItsPagesAreReused(t *testing.T) {
	t.Chdir(t.TempDir())
	write := func(word string) {
		for n := range 8 {
			writeFile(t, fmt.Sprintf("docs/%d.md", n), strings.Repeat(word+"\n\n", 5000))
		}
		index(t, "store.mq-db", mqdb.IndexOptions{})
	}
	size := func() int64 {
		info, err := os.Stat("store.mq-db")
		must(t, err)
		return info.Size()
	}
	write("old")
	first := size()
	reader, err := mqdb.Open("store.mq-db", mqdb.Options{Threads: 1, CacheBytes: -1})
	must(t, err)
	defer reader.Close()
	held, err := reader.Query(t.Context(), "SELECT content FROM blocks")
	must(t, err)
	for _, word := range []string{"one", "two", "new"} {
		write(word)
	}
	if got := rowsOf(t, reader, "SELECT DISTINCT content FROM blocks"); !slices.Equal(got, []string{"new"}) {
		t.Errorf("a later statement sees %q", got)
	}
	rows, err := readRows(held)
	if must(t, err); len(rows) != 40000 || !slices.Equal(slices.Compact(rows), []string{"old"}) {
		t.Errorf("the earlier statement saw %d rows of %q", len(rows), rows[0])
	}
	// The DB is still open, and must not hold anything back between statements.
	grown := size()
	for _, word := range []string{"six", "ten", "end"} {
		write(word)
	}
	if grown < 3*first || size() > grown {
		t.Errorf("the store went from %d bytes to %d, and then to %d", first, grown, size())
	}
}

func TestWritersTakeTurnsWhileReadersGoOn(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "docs/a.md", "# A\n")
	index(t, "store.mq-db", mqdb.IndexOptions{})
	rowsOf(t, open(t, "store.mq-db"), "CREATE TABLE t (n INTEGER PRIMARY KEY, pad TEXT)")
	var all sync.WaitGroup
	for worker := range 4 {
		db, err := mqdb.Open("store.mq-db", mqdb.Options{BusyTimeout: time.Minute, CacheBytes: int64(worker%2) - 1})
		must(t, err)
		all.Go(func() {
			defer db.Close()
			for i := 1; i <= 40; i++ {
				// Each statement reads the last commit, so no number is taken twice.
				statement := "INSERT INTO t SELECT (count(n) + 1) * sign, repeat('x', 40000) FROM (VALUES (1), (-1)) s (sign) LEFT JOIN t ON n > 0 GROUP BY sign"
				if worker == 0 && i%10 == 0 {
					statement = "VACUUM"
				}
				err := failureOf(t.Context(), db, statement)
				if got := rowsOf(t, db, "SELECT sum(n), count(*) = 2 * max(n), min(length(pad)) FROM t"); err != nil || got[0] != "0 | true | 40000" {
					t.Errorf("got %v, %v", got, err)
				}
			}
		})
	}
	all.Wait()
	requireSound(t, "store.mq-db")
	if got := rowsOf(t, open(t, "store.mq-db"), "SELECT max(n) FROM t"); got[0] != "156" {
		t.Errorf("%s of 156 commits are there", got[0])
	}
}

func TestAReaderDoesNotWaitForAWriterThatAnotherWriterDoes(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "docs/a.md", "# A\n")
	index(t, "store.mq-db", mqdb.IndexOptions{})
	writeFile(t, "docs/b.md", "# B\n")
	other, err := mqdb.Open("store.mq-db", mqdb.Options{BusyTimeout: time.Millisecond})
	must(t, err)
	defer other.Close()
	var seen []string
	var refusal error
	index(t, "store.mq-db", mqdb.IndexOptions{Observer: mqdb.Observer{Progress: func(mqdb.Progress) {
		rowsOf(t, other, "CREATE OR REPLACE TEMP TABLE seen AS SELECT title FROM documents")
		seen, refusal = rowsOf(t, other, "SELECT * FROM seen"), failureOf(t.Context(), other, "CREATE TABLE t (n INT)")
	}}})
	if !slices.Equal(seen, []string{"A"}) || !errors.Is(refusal, mqdb.ErrBusy) || !strings.Contains(refusal.Error(), "store.mq-db.lock") {
		t.Errorf("during indexing, a reader saw %q and a writer got %v", seen, refusal)
	}
}

func TestWatchFollowsTheFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "docs/a.md", "# A\n")
	index(t, "store.mq-db", mqdb.IndexOptions{})
	db := open(t, "store.mq-db")
	steps := []struct {
		edit func()
		want string
	}{
		{func() { writeFile(t, "docs/new/deep/b.md", "# B\n") }, "A B"},
		{func() { writeFile(t, "docs/new/deep/b.md", "# C\n") }, "A C"},
		{func() { must(t, os.RemoveAll("docs/new")) }, "A"},
	}
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	steps[0].edit()
	err := db.Watch(ctx, mqdb.Observer{}, func(_ mqdb.Summary, err error) {
		if must(t, err); strings.Join(rowsOf(t, db, "SELECT title FROM documents"), " ") != steps[0].want {
			return
		}
		if steps = steps[1:]; len(steps) == 0 {
			stop()
		} else {
			steps[0].edit()
		}
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("%d steps were not seen: %v", len(steps), err)
	}
}
