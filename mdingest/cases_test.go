package mdingest_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mqdb/columnar"
	"mqdb/mdingest"
)

var update = flag.Bool("update", false, "rewrite the expected blocks in testdata")

const separator = "-- blocks --\n"

// A blockCase is "== name", Markdown, the separator, and a line for each block
// and diagnostic. The name may end in ", in FILE" or ", with gfm".
type blockCase struct{ name, input, want string }

func caseFiles(t testing.TB) []string {
	t.Helper()
	files, err := filepath.Glob("testdata/*.cases")
	if err != nil || len(files) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	return files
}

func readCases(t testing.TB, file string) []blockCase {
	t.Helper()
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	var cases []blockCase
	for _, text := range strings.Split("\n"+string(data), "\n== ")[1:] {
		name, body, _ := strings.Cut(text, "\n")
		input, want, _ := strings.Cut(body, separator)
		cases = append(cases, blockCase{name, input, strings.TrimRight(want, "\n") + "\n"})
	}
	return cases
}

func TestCases(t *testing.T) {
	for _, file := range caseFiles(t) {
		var rewritten []string
		for _, c := range readCases(t, file) {
			_, path, _ := strings.Cut(c.name, ", in ")
			got := describe(mdingest.Parse(cmp.Or(path, "a.md"), []byte(c.input), mdingest.Options{GFM: strings.HasSuffix(c.name, ", with gfm")}))
			rewritten = append(rewritten, "== "+c.name+"\n"+c.input+separator+got)
			if got != c.want && !*update {
				t.Errorf("%s: %s\ngot:\n%swant:\n%s", file, c.name, got, c.want)
			}
		}
		if *update {
			if err := os.WriteFile(file, []byte(strings.Join(rewritten, "\n")), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func describe(doc *columnar.Document, diagnostics []mdingest.Diagnostic) string {
	var out strings.Builder
	for _, d := range diagnostics {
		fmt.Fprintf(&out, "%s %s\n", d.Code, d)
	}
	if doc == nil {
		return out.String()
	}
	for _, b := range doc.Blocks {
		fmt.Fprintf(&out, "%d-%d %d:%d-%d:%d %s %q", b.Pre, b.Post,
			b.Span.StartLine, b.Span.StartCol, b.Span.EndLine, b.Span.EndCol, b.Type, b.Content)
		if len(b.Properties) > 0 {
			fmt.Fprintf(&out, " %s", columnar.AppendJSON(nil, b.Properties))
		}
		if text := textOf(doc, b); text != b.Content {
			fmt.Fprintf(&out, " text %q", text)
		}
		out.WriteByte('\n')
	}
	return out.String()
}

func textOf(doc *columnar.Document, b columnar.Block) string {
	return string(mdingest.AppendText(nil, b.Type, b.Content, func(label string) bool {
		return slices.ContainsFunc(doc.Blocks, func(other columnar.Block) bool {
			return other.Type == columnar.Definition && other.Content == label
		})
	}))
}
