package mdingest_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"mqdb/columnar"
	"mqdb/mdingest"
)

func TestMain(m *testing.M) {
	// Defaults, which the command line overrides.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func drawMarkdown(t *rapid.T) string {
	marker := rapid.SampledFrom([]string{"- ", "1. ", "> ", ">", "  ", "    ", "\t", "-\t", "[^n]: "})
	body := rapid.SampledFrom([]string{
		"", "", "café *au* lait", "# Été", "### `x`", "```", "---", "===", "+++", "a: 1", "| a | é |", "|-|-|",
		"<div>", "<!--", "-->", "$$", "[x]: /u", "[x]", "[ ] task",
	})
	var source strings.Builder
	for range rapid.IntRange(0, 20).Draw(t, "lines") {
		source.WriteString(strings.Join(rapid.SliceOfN(marker, 0, 3).Draw(t, "markers"), "") + body.Draw(t, "body") + "\n")
	}
	return source.String()
}

// checkDocument returns the first way in which source's document breaks the block model.
func checkDocument(source []byte) error {
	return errors.Join(checkDocumentAs("a.md", source), checkDocumentAs("a.mdx", source))
}

func checkDocumentAs(name string, source []byte) error {
	doc, diagnostics := mdingest.Parse(name, source, mdingest.Options{})
	for _, d := range diagnostics {
		if d.Code == "parser-panic" || d.Skipped != (doc == nil) {
			return fmt.Errorf("%+v", d)
		}
	}
	if doc == nil {
		return nil
	}
	var open []columnar.Block
	clock := uint32(1)
	closeFinished := func() {
		for ; len(open) > 0 && open[len(open)-1].Post == clock; clock++ {
			open = open[:len(open)-1]
		}
	}
	for _, b := range doc.Blocks {
		if closeFinished(); b.Pre != clock {
			return fmt.Errorf("want pre %d: %+v", clock, b)
		}
		if err := checkBlock(doc, b, open); err != nil {
			return err
		}
		open = append(open, b)
		clock++
	}
	if closeFinished(); len(open) > 0 {
		return fmt.Errorf("intervals do not nest: %+v", open)
	}
	return nil
}

func checkBlock(doc *columnar.Document, b columnar.Block, ancestors []columnar.Block) error {
	start := func(b columnar.Block) uint64 { return uint64(b.Span.StartLine)<<32 | uint64(b.Span.StartCol) }
	end := func(b columnar.Block) uint64 { return uint64(b.Span.EndLine)<<32 | uint64(b.Span.EndCol) }
	if b.Span.StartLine == 0 || b.Span.StartCol == 0 || start(b) > end(b) {
		return fmt.Errorf("bad span: %+v", b)
	}
	for _, outer := range ancestors {
		if start(b) < start(outer) || (outer.Type != columnar.Heading && end(b) > end(outer)) {
			return fmt.Errorf("%+v lies outside %+v", b, outer)
		}
	}
	if !utf8.ValidString(b.Content+textOf(doc, b)) || !utf8.Valid(columnar.AppendJSON(nil, b.Properties)) {
		return fmt.Errorf("not UTF-8: %+v", b)
	}
	return nil
}

func TestIntervalsAndSpansNest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		source := drawMarkdown(t)
		if err := checkDocument([]byte(source)); err != nil {
			t.Fatalf("%q: %v", source, err)
		}
	})
}

func TestEveryEncodingGivesTheSameBlocks(t *testing.T) {
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	}
	rapid.Check(t, func(t *rapid.T) {
		source := drawMarkdown(t)
		ended := strings.ReplaceAll(source, "\n", rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "line end"))
		saved, err := rapid.SampledFrom(encodings).Draw(t, "encoding").NewEncoder().Bytes([]byte(ended))
		if err != nil {
			t.Fatal(err)
		}
		want, _ := mdingest.Parse("a.md", []byte(source), mdingest.Options{})
		got, _ := mdingest.Parse("a.md", saved, mdingest.Options{})
		if describe(got, nil) != describe(want, nil) {
			t.Fatalf("got:\n%swant:\n%s", describe(got, nil), describe(want, nil))
		}
	})
}
