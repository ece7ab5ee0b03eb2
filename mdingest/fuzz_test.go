package mdingest_test

import (
	"strings"
	"testing"
	"unicode/utf8"

	"mqdb/columnar"
	"mqdb/mdingest"
	"mqdb/mdingest/internal/inline"
)

func fuzzDocuments(f *testing.F, before, after string) {
	f.Helper()
	f.Fuzz(func(t *testing.T, source string) {
		if err := checkDocument([]byte(before + source + after)); err != nil {
			t.Fatal(err)
		}
	})
}

func FuzzMarkdown(f *testing.F) {
	for _, file := range caseFiles(f) {
		for _, c := range readCases(f, file) {
			f.Add(c.input)
		}
	}
	f.Add("\xff\xfe#\x00 \x00a\x00\r\x00")
	fuzzDocuments(f, "", "")
}

func FuzzYAML(f *testing.F) {
	f.Add("a: &x [1, 2.5, {b: ~}]\nc: *x\n<<: {d: !!binary aGk=}\ne: |\n  \"\\xff\"")
	fuzzDocuments(f, "---\n", "\n---\n")
}

func FuzzTOML(f *testing.F) {
	f.Add("a.b = [1, -nan, {c = 2024-01-02}]\n[d]\ne = \"\\u00e9\"\n[[d.f]]")
	fuzzDocuments(f, "+++\n", "\n+++\n")
}

func FuzzAppendText(f *testing.F) {
	f.Add("| *a* [b](<c> 'd') ![e][f] `g\n h` <i j=\"k\"> ~~l~~ &amp; \\| é  \nm |")
	f.Fuzz(func(t *testing.T, content string) {
		if !utf8.ValidString(content) {
			t.Skip()
		}
		// Short markup is never too costly, so giving up on it means a hidden panic.
		if _, resolved := inline.AppendText(nil, content, nil); !resolved && len(content) < 1000 {
			t.Fatal("left as written")
		}
		for _, kind := range []columnar.BlockType{columnar.List, columnar.TableRow} {
			text := mdingest.AppendText([]byte(" kept "), kind, content, func(label string) bool { return label == "f" })
			if !utf8.Valid(text) || !strings.HasPrefix(string(text), " kept ") {
				t.Fatalf("%s: %q", kind, text)
			}
		}
	})
}
