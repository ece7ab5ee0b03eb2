package mqdb_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"mqdb"
	"mqdb/internal/vec"
)

// numbered repeats a form, with each %[1]d in it counting from 0.
func numbered(form string, n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, form, i)
	}
	return text.String()
}

func loadText(t *testing.T, markdown string, options mqdb.Options) *mqdb.DB {
	t.Chdir(t.TempDir())
	writeFile(t, "a.md", markdown)
	db, _, err := mqdb.Load(t.Context(), []string{"a.md"}, mqdb.IndexOptions{}, options)
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

// Each file is small, and stands for far more than the memory limit or would take hours in quadratic time.
func TestOddFilesAreReadInLittleMemory(t *testing.T) {
	for _, c := range []struct{ name, markdown, query, want string }{
		{
			"references to a long URL", "[r]: #" + strings.Repeat("u", 1<<20) + "\n\n" + strings.Repeat("[r] ", 20_000),
			"SELECT count(*), min(status), max(length(url)) FROM links", "20000 | missing_anchor | 1048577",
		},
		{
			"addresses written with entities", strings.Repeat("www.a.b/&amp;c\n", 40_000) + "[d](e)",
			"SELECT count(*), sum(kind = 'autolink') FROM links", "40001 | 40000",
		},
		{
			"addresses with no space between", strings.Repeat("www.a.b&#93;(", 40_000),
			"SELECT count(*), max(url) FROM links", "40000 | http://www.a.b",
		},
		{
			"definitions far from their uses", numbered("[r%[1]d] #t\n\n", 10_000) + numbered("[r%[1]d]: /%[1]d\n", 10_000),
			"SELECT count(*), sum(url = '/' || block_id), (SELECT count(*) FROM tags) FROM links", "10000 | 10000 | 1",
		},
		{
			"sections that span batches", strings.Repeat("# a\n"+strings.Repeat("## b\nc\n", 3000), 3),
			"SELECT max(word_count), sum(word_count), sum(end_line - start_line), max(length(markdown)) FROM sections", "6001 | 36003 | 27000 | 27003",
		},
		{
			"tables with no column in common", numbered("|c%[1]d|\n|-|\n|%[1]d|\n\n", 6000),
			"SELECT count(*), count(c0), sum(c5999), max(line) FROM md_table('*')", "6000 | 1 | 5999 | 23999",
		},
		{
			"cells padded with no-break spaces", "|\u00a0a\u00a0|\n|-|\n|\u00a01\u00a0|\n|\u00a0|\n",
			"SELECT sum(a), count(a) FROM md_table('*')", "1 | 1",
		},
		{
			"a header that repeats one name", strings.Repeat("|a", 10_000) + "|\n" + strings.Repeat("|-", 10_000) + "|\n" + numbered("|%d", 10_000) + "|\n",
			"SELECT a, a_2, a_10000 FROM md_table('*')", "0 | 1 | 9999",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			db := loadText(t, c.markdown, mqdb.Options{MemoryLimit: 64 << 20})
			if got := rowsOf(t, db, c.query); !slices.Equal(got, []string{c.want}) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestDerivedTablesKeepToTheMemoryLimit(t *testing.T) {
	for query, markdown := range map[string]string{
		"SELECT heading_path FROM sections":  "# " + strings.Repeat("a", 70_000) + "\n" + strings.Repeat("## b\n", 4000),
		"SELECT count(*) FROM links":         strings.Repeat("a@b.c ", 100_000),
		"SELECT count(*) FROM md_table('*')": "|a|\n|-|\n" + strings.Repeat("|1|\n", 50_000),
	} {
		err := failureOf(t.Context(), loadText(t, markdown, mqdb.Options{MemoryLimit: 8 << 20}), query)
		if _, refused := errors.AsType[*vec.MemoryLimitError](err); !refused {
			t.Errorf("%s: got %v, want the memory limit", query, err)
		}
	}
}

func TestSortsHoldNoTextThatOnlyTheirKeysUse(t *testing.T) {
	db := loadText(t, strings.Repeat(strings.Repeat("a", 4000)+"\n\n", 10_000), mqdb.Options{MemoryLimit: 64 << 20, CacheBytes: -1, Threads: 1})
	for query, want := range map[string]string{
		"SELECT max(total) FROM (SELECT sum(length(content)) OVER (ORDER BY pre) AS total FROM blocks)": "40000000",
		"SELECT count(id) FROM (SELECT id FROM blocks ORDER BY length(content) LIMIT 9000 OFFSET 10)":   "9000",
	} {
		if got := rowsOf(t, db, query); !slices.Equal(got, []string{want}) {
			t.Errorf("%s: got %q, want %q", query, got, want)
		}
	}
}

func TestRepeatedTextLeavesInRecordsOfBoundedSize(t *testing.T) {
	const links = 100
	db := loadText(t, "[r]: "+strings.Repeat("u", 1<<20)+"\n\n"+strings.Repeat("[r]\n", links), mqdb.Options{})
	result, err := db.Query(t.Context(), "SELECT line, url FROM links")
	must(t, err)
	defer result.Release()
	seen := 0
	for result.Next() {
		record := result.Record()
		if first := record.Column(0).ValueStr(0); record.NumRows() > 16 || first != fmt.Sprint(seen+3) {
			t.Errorf("after %d rows came a record of %d MiB that starts at line %s", seen, record.NumRows(), first)
		}
		seen += int(record.NumRows())
	}
	if must(t, result.Err()); seen != links {
		t.Errorf("got %d rows, want %d", seen, links)
	}
}

func TestAStoppedQueryLeavesLinksWholeForTheNext(t *testing.T) {
	db := loadText(t, numbered("# h%[1]d\n[a](#h%[1]d)\n", 5000), mqdb.Options{})
	const query = "SELECT count(*) FROM links WHERE status = 'ok'"
	for patience := time.Microsecond; ; patience *= 2 {
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		err := failureOf(ctx, db, query)
		if cancel(); err == nil {
			break
		} else if !errors.Is(err, context.DeadlineExceeded) || patience > time.Minute {
			t.Fatal(err)
		}
	}
	if got := rowsOf(t, db, query); got[0] != "5000" {
		t.Errorf("got %s links, want 5000", got[0])
	}
}

func TestEachWikilinkFindsTheNearestOfManyNamesakes(t *testing.T) {
	const folders = 300
	t.Chdir(t.TempDir())
	for i := range folders {
		writeFile(t, fmt.Sprintf("docs/%d/note.md", i), "")
		writeFile(t, fmt.Sprintf("docs/%d/sub/from.md", i), fmt.Sprintf("[[Note]] [[%d/note]] [[none/note]]", i))
	}
	index(t, "store.mq-db", mqdb.IndexOptions{})
	got := rowsOf(t, open(t, "store.mq-db"), `SELECT count(*), count(d.id), sum(d.path = replace(l.path, 'sub/from', 'note'))
		FROM links l LEFT JOIN documents d ON d.id = l.target_document_id`)
	if want := "900 | 600 | 600"; got[0] != want {
		t.Errorf("got %s, want %s", got[0], want)
	}
}

func TestAnEndlessChainIsRefusedBeforeItsEndIsRead(t *testing.T) {
	err := failureOf(t.Context(), openEmpty(t, mqdb.Options{}), "SELECT "+strings.Repeat("~", 1<<20+2)+"'never closed")
	if err == nil || !strings.Contains(err.Error(), "nested deeper than the limit") {
		t.Errorf("got %v", err)
	}
}
