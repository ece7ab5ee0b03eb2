package writeback

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"mqdb/columnar"
	"mqdb/mdingest"
)

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// randomMarkdown returns lines of blocks, whose texts all differ.
func randomMarkdown(r *rand.Rand, depth int) (lines []string) {
	for n := range 1 + r.IntN(4) {
		if n > 0 {
			lines = append(lines, "")
		}
		forms := []string{"é$ *a*", "$\n$  ", "## $ `b`", "# $ #", "$\n===", "```go x\n$\n\n  $\n```", "~~~\n~~~", "| $ | $ |\n|-|-|\n| $ ||", "***", "<div>$</div>"}
		if depth < 2 {
			forms = append(forms, "- $", "* [ ] $\n* [x] $", "10. $", "> $")
		}
		form := pick(r, forms...)
		for strings.Contains(form, "$") {
			form = strings.Replace(form, "$", fmt.Sprint("w", r.Uint32()), 1)
		}
		lines = append(lines, linesOf(form)...)
		if indent := map[string]string{"- ": "  ", "10": "    ", "> ": "> "}[form[:2]]; indent != "" {
			for _, line := range append([]string{"", "### w" + fmt.Sprint(r.Uint32()), ""}, randomMarkdown(r, depth+1)...) {
				lines = append(lines, indented(indent, line))
			}
		}
	}
	return lines
}

func randomEdit(r *rand.Rand, blocks []columnar.Block) Edit {
	edit := Edit{Verb: pick(r, Update, Update, Delete, Insert), Block: r.IntN(len(blocks))}
	if edit.Type = blocks[edit.Block].Type; edit.Verb == Insert {
		edit.Type = pick(r, columnar.Heading, columnar.Paragraph, columnar.List, columnar.Code)
	}
	texts := []string{"new", "naïve 設計 *text*"}
	switch edit.Type {
	case columnar.Heading:
		edit.Depth = new(1 + r.IntN(6))
	case columnar.Code:
		texts, edit.Lang = append(texts, "", "a\n\n\tb\n```\n~~~"), new(pick(r, "go", "rust"))
	case columnar.List, columnar.Blockquote:
		texts = append(texts, "two\n\nparagraphs")
	case columnar.Paragraph:
		texts = append(texts, "on\nthree\nlines")
	}
	if edit.Verb == Update && edit.Type != columnar.TableCell {
		texts = append(texts, blocks[edit.Block].Content+"x")
	}
	edit.Content = new(pick(r, texts...))
	return edit
}

// listing gives each block's type and content, apart from table rows, which repeat their cells.
func listing(blocks []columnar.Block) (entries []string) {
	for _, b := range blocks {
		if b.Type == columnar.TableRow {
			b.Content = ""
		}
		entries = append(entries, b.Type.String()+" "+b.Content)
	}
	return entries
}

func TestARandomEditChangesTheChosenBlockAndNoOther(t *testing.T) {
	const rounds = 4000
	r, done := rand.New(rand.NewPCG(5, 5)), 0
	for range rounds {
		lines, newline := append([]string{""}, randomMarkdown(r, 0)...), pick(r, "\n", "\r\n", "\r")
		encode := pick(r, unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.BigEndian, unicode.UseBOM))
		source, _ := encode.NewEncoder().Bytes([]byte(strings.Join(lines, newline) + pick(r, newline, "")))
		before, _ := mdingest.Parse("a.md", source, mdingest.Options{})
		edit := randomEdit(r, before.Blocks)
		revision, err := revise(File{Path: "a.md", Source: source}, []Edit{edit})
		chosen := before.Blocks[edit.Block]
		if err != nil {
			if edit.Verb == Update && slices.Contains([]columnar.BlockType{columnar.Paragraph, columnar.Heading, columnar.List, columnar.Code, columnar.TableCell}, chosen.Type) {
				t.Fatalf("%v\n%s", err, strings.Join(lines, "\n"))
			}
			continue
		}
		done++
		after, _ := mdingest.Parse("a.md", revision.Edited, mdingest.Options{})
		want, got := listing(before.Blocks), listing(after.Blocks)
		switch entry := edit.Type.String() + " " + *edit.Content; {
		case edit.Verb == Update:
			want[edit.Block] = entry
		case edit.Verb == Insert:
			head, _ := commonEnds(want, got)
			want = slices.Insert(want, max(head, edit.Block+1), entry)
		case chosen.Type == columnar.TableCell:
			want[edit.Block] = "table_cell "
		case chosen.Type == columnar.TableRow:
			want = slices.Delete(want, edit.Block, edit.Block+3)
		case len(got) < len(want)-1:
			// The paragraphs after it have become part of their container's text.
			joined := func(entries []string) []string {
				return []string{strings.NewReplacer("paragraph ", "", "\n\n", "").Replace(strings.Join(entries, ""))}
			}
			got, want = joined(got), joined(slices.Delete(want, edit.Block, edit.Block+1))
		default:
			want = slices.Delete(want, edit.Block, edit.Block+1)
		}
		text, _ := encode.NewDecoder().Bytes(revision.Edited)
		if !slices.Equal(got, want) || !keepsOtherLines(lines, strings.Split(string(text), newline), chosen.Span, edit.Verb) {
			t.Fatalf("verb %d on block %d of\n%s\ngave\n%q", edit.Verb, edit.Block, strings.Join(lines, "\n"), text)
		}
	}
	if done < rounds*3/4 {
		t.Errorf("only %d of %d edits were made", done, rounds)
	}
}

// keepsOtherLines reports whether all lines outside a span are still there, in order. A deletion may take a blank one.
func keepsOtherLines(before, after []string, edited columnar.Span, verb Verb) bool {
	for i, text := range before {
		if number := uint32(i + 1); verb != Insert && edited.StartLine <= number && number <= edited.EndLine || verb == Delete && (&line{text: text}).isBlank() {
			continue
		}
		at := slices.Index(after, text)
		if at < 0 {
			return false
		}
		after = after[at+1:]
	}
	return true
}

func FuzzRevise(f *testing.F) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 12 {
		f.Add(strings.Join(randomMarkdown(r, 0), "\n"), "new\ntext", uint8(i), uint8(i), uint8(i/3))
	}
	f.Fuzz(func(t *testing.T, source, content string, verb, block, kind uint8) {
		edit := Edit{Verb: Verb(verb % 3), Block: int(block), Type: columnar.BlockType(kind % 8), Content: &content}
		if verb&4 != 0 {
			edit.Depth = new(int(kind % 8))
		} else if verb&8 != 0 {
			edit.Lang = &content
		}
		if _, err := revise(File{Path: "a.md", Source: []byte(source)}, []Edit{edit}); err != nil && !strings.HasPrefix(err.Error(), "a.md") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
