package mqdb_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"mqdb"
)

func TestASectionsMarkdownReadsAsItsBlocks(t *testing.T) {
	t.Chdir(t.TempDir())
	r := rand.New(rand.NewPCG(9, 9))
	for n := range 200 {
		text := "# Top\n"
		for range 12 {
			form := pick(r, "%s *a*", "## %s `b`", "%s\n---", "- %s", "- [x] %s\n  - b", "3. %s\n\n   c", "> %s\n> - d", "    %s", "~~~go x\n```\n%s\n~~~",
				"| %s |\n|:-|\n| e |", "$$\n%s\n$$", "<p>%s</p>", "[%s]: /u 't'", "[^f]: %s", "!!! tip \"t\"\n\n    %s", "***\n%s")
			text += "\n" + fmt.Sprintf(form, pick(r, someTexts...)) + "\n"
		}
		writeFile(t, fmt.Sprintf("docs/%03d.md", n), text)
	}
	const blocks = "SELECT path, block_type, content, depth, lang, post - pre FROM blocks"
	index(t, "store.mq-db", mqdb.IndexOptions{})
	db := open(t, "store.mq-db")
	want := rowsOf(t, db, blocks)
	for row, err := range db.Rows(t.Context(), "SELECT path, markdown FROM sections WHERE depth = 1") {
		must(t, err)
		writeFile(t, row.Text(0), row.Text(1))
	}
	if summary := index(t, "store.mq-db", mqdb.IndexOptions{}); summary.Updated != 200 {
		t.Fatalf("not every file was written from its section: %+v", summary)
	}
	for i, got := range rowsOf(t, db, blocks) {
		if i >= len(want) || got != want[i] {
			t.Fatalf("got %s\nat the end of\n%s", got, strings.Join(slices.Clip(want[max(i-3, 0):min(i+1, len(want))]), "\n"))
		}
	}
	if got := rowsOf(t, db, blocks); len(got) != len(want) {
		t.Errorf("got %d blocks, want %d", len(got), len(want))
	}
}
