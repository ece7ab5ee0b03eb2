package mdingest_test

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"

	"mqdb/mdingest"
)

func TestReadKeepsOrder(t *testing.T) {
	tree := map[string]string{}
	var files []mdingest.File
	for i := range 600 {
		name := fmt.Sprintf("%d.md", i)
		tree[name] = strconv.Itoa(i)
		// Claimed sizes make the bound on bytes come into play, too.
		files = append(files, mdingest.File{Path: name, Size: int64(i % 100 / 99 * (5 << 20))})
	}
	enterTree(t, tree)
	for _, threads := range []int{1, 4} {
		read := 0
		for doc, diagnostics := range mdingest.Read(t.Context(), files, mdingest.Options{Threads: threads}) {
			if doc == nil || doc.Blocks[0].Content != strconv.Itoa(read) {
				t.Fatalf("file %d: %s", read, describe(doc, diagnostics))
			}
			read++
		}
		if read != len(files) {
			t.Errorf("%d threads read %d files", threads, read)
		}
	}
}

func TestReadGoesOnAfterABadFile(t *testing.T) {
	enterTree(t, map[string]string{"grown.md": "eleven long"})
	files := []mdingest.File{{Path: "gone.md"}, {Path: "grown.md", Size: 1}, {Path: "-"}}
	var got []string
	for doc, diagnostics := range mdingest.Read(t.Context(), files, mdingest.Options{MaxFileSize: 10, Stdin: strings.NewReader("piped")}) {
		if doc != nil {
			got = append(got, doc.Blocks[0].Content)
		} else {
			got = append(got, codes(diagnostics))
		}
	}
	if fmt.Sprint(got) != "[unreadable file-too-large piped]" {
		t.Errorf("got %v", got)
	}
}

func TestReadStopsWhileStdinIsSilent(t *testing.T) {
	enterTree(t, map[string]string{"a.md": "a"})
	stdin, writer := io.Pipe()
	defer writer.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	read := 0
	for range mdingest.Read(ctx, []mdingest.File{{Path: "a.md"}, {Path: "-"}}, mdingest.Options{Stdin: stdin}) {
		read++
		cancel()
	}
	if read != 1 {
		t.Errorf("read %d files", read)
	}
}
