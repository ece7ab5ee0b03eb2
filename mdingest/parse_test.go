package mdingest_test

import (
	"fmt"
	"strings"
	"testing"

	"mqdb/columnar"
	"mqdb/mdingest"
)

func codes(diagnostics []mdingest.Diagnostic) string {
	var all []string
	for _, d := range diagnostics {
		all = append(all, d.Code)
	}
	return strings.Join(all, " ")
}

func numbered(format string, n int) string {
	var out strings.Builder
	for i := range n {
		fmt.Fprintf(&out, format, i, i+1)
	}
	return out.String()
}

func TestLimits(t *testing.T) {
	const skipped = -1
	repeat := strings.Repeat
	for name, c := range map[string]struct {
		source, codes string
		blocks        int
	}{
		"128 containers":     {repeat("> - ", 64) + "a", "", 128},
		"129 containers":     {repeat("> - ", 64) + "> a", "nesting-too-deep", skipped},
		"long front matter":  {"---\n" + repeat("# comment\n", 110_000) + "---\n", "front-matter-too-large", skipped},
		"alias bomb":         {"---\na0: &a0 x\n" + numbered("a%[2]d: &a%[2]d [*a%[1]d, *a%[1]d]\n", 60) + "---\n", "front-matter-too-large", skipped},
		"deep TOML":          {"+++\n" + repeat("a.", 200) + "b = 1\n+++\n", "nesting-too-deep", skipped},
		"many TOML keys":     {"+++\n" + numbered("k%d=%d\n", 60_000) + "+++\n", "", 1},
		"binary":             {"\x89PNG\r\n\x1a\n\x00\x00", "binary-file", skipped},
		"equal headings":     {repeat("# a\n", 70_000), "", 70_000},
		"many definitions":   {numbered("[%d]: %d\n", 50_000), "", 50_000},
		"sparse table":       {repeat("|a", 5000) + "\n" + repeat("|-", 5000) + repeat("\nx", 5000), "", 15_002},
		"many honest links":  {numbered("**[%d](u)** `%d` [r]\n", 5000), "", 1},
		"unclosed links":     {repeat("[q](", 20_000), "complex-inline", 1},
		"unclosed brackets":  {"- " + repeat("[q](<", 20_000), "complex-inline", 1},
		"unmatched emphasis": {"# " + repeat("*a_ ", 20_000), "complex-inline", 1},
		"unmatched ticks":    {repeat("\\``", 20_000), "complex-inline", 1},
		"deep emphasis":      {repeat("*", 500_000) + "a" + repeat("*", 500_000), "complex-inline", 1},
	} {
		t.Run(name, func(t *testing.T) {
			doc, diagnostics := mdingest.Parse("a.md", []byte(c.source), mdingest.Options{})
			blocks := skipped
			if doc != nil {
				blocks = len(doc.Blocks)
			}
			if blocks != c.blocks || codes(diagnostics) != c.codes {
				t.Fatalf("got %d blocks and %v, want %d and %q", blocks, diagnostics, c.blocks, c.codes)
			}
			if c.codes == "complex-inline" && !strings.HasSuffix(strings.TrimSpace(c.source), textOf(doc, doc.Blocks[0])) {
				t.Error("the text is not as written")
			}
		})
	}
}

func TestEncodings(t *testing.T) {
	for name, c := range map[string]struct{ source, encoding, want, codes string }{
		"guessed":               {"caf\xe9", "", "café", "bad-encoding"},
		"named":                 {"\x93\x8c\x8b\x9e", "Shift_JIS", "東京", ""},
		"UTF-8 beside a named":  {"東京", "latin-1", "東京", ""},
		"a mark beats the name": {"\xff\xfea\x00", "gbk", "a", ""},
		"UTF-16 without a mark": {"a\x00b\x00", "utf-16le", "ab", ""},
		"damaged UTF-8":         {"\xef\xbb\xbfé\xff", "", "é\uFFFD", "bad-encoding"},
		"a late NUL":            {strings.Repeat("\n", 9000) + "a\x00", "", "a\uFFFD", ""},
	} {
		doc, diagnostics := mdingest.Parse("a.md", []byte(c.source), mdingest.Options{Encoding: c.encoding})
		if doc == nil || doc.Blocks[0].Content != c.want || codes(diagnostics) != c.codes {
			t.Errorf("%s: got %s", name, describe(doc, diagnostics))
		}
	}
}

func TestParseLeavesItsSourceAlone(t *testing.T) {
	source := []byte("one\r\ntwo")
	doc, _ := mdingest.Parse("./x/../a.md", source, mdingest.Options{NoSpans: true})
	if string(source) != "one\r\ntwo" {
		t.Errorf("the source became %q", source)
	}
	clear(source)
	if b := doc.Blocks[0]; b.Content != "one\ntwo" || b.Span != (columnar.Span{}) || doc.Path != "a.md" || doc.Size != 8 {
		t.Errorf("got %+v", doc)
	}
}
