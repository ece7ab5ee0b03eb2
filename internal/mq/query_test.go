package mq_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"mqdb"
)

// corpus has several morsels, and one document that is longer than a batch.
func corpus() (documents []string) {
	const page = "# Page %[1]d [ref]\n\nText *e* [l%[1]d](u) www.a.example `c` <b>\n\n- item\n  - ```go\n    in%[1]d\n    ```\n\n  ```go\n  after\n  ```\n" +
		"- [ ] > ## Deep\n\n> ## Quoted **s**\n\n|a|\n|-|\n|[ref] ![i](s)|\n\n<p>\n\n[ref]: r\n\n"
	for i := range 40 {
		var text strings.Builder
		for j := range 30 + 700*(i%20/19) {
			fmt.Fprintf(&text, page, 1000*i+j)
		}
		documents = append(documents, text.String())
	}
	return documents
}

func TestNeitherPushdownNorThreadsChangeResults(t *testing.T) {
	documents := corpus()
	parallel, serial := load(t, mqdb.Options{Threads: 4, CacheBytes: -1}, documents...), load(t, mqdb.Options{Threads: 1}, documents...)
	for _, program := range []string{
		".h1", ".h(2) | to_text", `.code("go")`, `select(.code.lang == "go")`, ".link.url", ".link_ref", ".html", ".todo", ".[1][]",
		"select(.h1 || .image)", "select(is_em())", ".h1 | type", ".h.depth |= 3", ".blockquote .strong",
	} {
		got, err := texts(parallel.MQ(t.Context(), program, mqdb.MQOptions{}))
		// A first step that lets everything through turns the pushdown off.
		want, wantErr := texts(serial.MQ(t.Context(), "self | "+program, mqdb.MQOptions{}))
		if err != nil || wantErr != nil || len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s: %d rows, %v; without pushdown %d rows, %v", program, len(got), err, len(want), wantErr)
		}
	}
}

func TestRowsBeforeAFailureComeFirst(t *testing.T) {
	db := load(t, mqdb.Options{Threads: 4}, corpus()...)
	rows, err := texts(db.MQ(t.Context(), `.h1 | if (contains("30000")): error("stop") else: self`, mqdb.MQOptions{}))
	if fault, ok := errors.AsType[*mqdb.MQError](err); !ok || fault.Column != 31 || len(rows) != 30*30+700 {
		t.Errorf("got %d rows and %v", len(rows), err)
	}
}

func TestEndlessProgramsEndByTheTimeout(t *testing.T) {
	db := load(t, mqdb.Options{Timeout: 30 * time.Millisecond}, "# a")
	for _, program := range []string{
		"loop: 1;", "while (true): try: error(1) catch: continue;", "def f(n): if (n > 0): f(n - 1) + f(n - 1); | f(99)",
		"var a = [] | foreach (i, 1..90): a = [a, a] | 0; | a == a", ".h | loop: 1;",
	} {
		if _, err := texts(db.MQ(t.Context(), program, mqdb.MQOptions{})); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: %v", program, err)
		}
		if _, err := texts(db.Query(t.Context(), "SELECT mq(?, content) FROM blocks", program)); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("in SQL, %s: %v", program, err)
		}
	}
}

func TestDeepProgramsEndInAnError(t *testing.T) {
	db := load(t, mqdb.Options{})
	const many = 100_000
	for program, want := range map[string]string{
		strings.Repeat("(", many):                          "nested deeper",
		strings.Repeat("!", many):                          "nested deeper",
		"1" + strings.Repeat(" + 1", many):                 "nested deeper",
		"self" + strings.Repeat("[0]", many):               "nested deeper",
		"let " + strings.Repeat("[", many):                 "nested deeper",
		strings.Repeat(`s"${`, many):                       "nested deeper",
		"if (1): 1" + strings.Repeat(" elif (1): 1", many): "nested deeper",
		"def f(): " + strings.Repeat("[", 900) + "f()" + strings.Repeat("]", 900) + "; | f": "depth limit",
	} {
		if _, err := texts(db.MQ(t.Context(), program, mqdb.MQOptions{NullInput: true})); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: %v", program, err)
		}
	}
}

func TestSQLFunction(t *testing.T) {
	var warnings atomic.Int64
	db := load(t, mqdb.Options{MemoryLimit: testMemory, Warn: func(string) { warnings.Add(1) }}, "```md\n# A\n## B\n```\n\n```md\ntext\n```")
	for query, want := range map[string]string{
		"SELECT mq('.h | to_text', content) FROM blocks":                              "A\nB,(null)",
		"SELECT mq(CASE id WHEN 0 THEN '.h2' ELSE 'upcase' END, content) FROM blocks": "## B,TEXT",
		"SELECT mq(NULL, content) || mq('.h', NULL) FROM blocks":                      "(null),(null)",
		"SELECT mq('.text | stderr(\"seen\")', content) FROM blocks WHERE id = 1":     "text",
		"SELECT mq('nope()', content) FROM blocks WHERE false":                        "unknown function nope",
		"SELECT mq('repeat(1e9)', content) FROM blocks":                               "the query needs more than the memory limit",
	} {
		rows, err := texts(db.Query(t.Context(), query))
		if got := strings.Join(rows, ","); err == nil && got != want || err != nil && !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s = %q, %v", query, got, err)
		}
	}
	if warnings.Load() != 1 {
		t.Errorf("stderr gave %d warnings", warnings.Load())
	}
}

func TestTheSearchForAWordSeesThroughMarkup(t *testing.T) {
	hidden := []string{
		"# ket**t**le", "- k`ett`<!-- -->\n- ket[shown](tle)", "- ke\n\n  ```\n  ttle\n  ```", "> ket\n> - tle", "&#107;ettle", "[a][KETTLE]", "[\u212aettle]",
		"[kettle]: kettle", "|a|\n|-|\n|*ket*tle|", "**ket[[x|tle]]**", "- other\n- next\n- kettle", "*kettle@a.example*",
	}
	db := load(t, mqdb.Options{}, strings.Join(hidden, "\n\nket tle\n\n"))
	for word, least := range map[string]int{"kettle": len(hidden), "mailto": 1, "a kettle.": 0} {
		program := fmt.Sprintf("select(contains(%q)) | .index ?? self", word)
		got, err := texts(db.MQ(t.Context(), program, mqdb.MQOptions{}))
		want, wantErr := texts(db.MQ(t.Context(), "self | "+program, mqdb.MQOptions{}))
		if err != nil || wantErr != nil || len(want) < least || !slices.Equal(got, want) {
			t.Errorf("%s: %q, %v; without the search %q, %v", word, got, err, want, wantErr)
		}
	}
}
