package document

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"mqdb/internal/mdnode"
)

func parse(t testing.TB, markdown string) []*mdnode.Node {
	t.Helper()
	d, err := Parse(markdown)
	if err != nil {
		t.Skip(err)
	}
	return d.Nodes()
}

// dump spells out all that nodes mean, and where their paragraphs start.
func dump(out *strings.Builder, nodes []*mdnode.Node, depth int) *strings.Builder {
	for i, n := range nodes {
		starts := n.IsInline() && (i == 0 || nodes[i-1].Origin != n.Origin)
		number := n.Start + n.Index
		if !n.Ordered {
			number = 0
		}
		fmt.Fprintln(out, strings.Repeat("  ", depth), n.Kind, starts, n.Level, number, n.Task, n.Row, n.Column,
			fmt.Sprintf("%q", []string{n.Value, n.Label, n.URL, n.Title}))
		dump(out, n.Children(), depth+1)
	}
	return out
}

// writer makes documents of blocks and inlines that nest, and of text that looks like markup.
type writer struct{ *rand.Rand }

func (w writer) pick(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w writer) inlines(depth int) string {
	text := w.inline(depth)
	for range w.IntN(4) {
		text += w.pick(" ", " ", ", ", " and ") + w.inline(depth)
	}
	return text
}

func (w writer) inline(depth int) string {
	if depth > 0 && w.IntN(3) == 0 {
		opener, closer, _ := strings.Cut(w.pick("* *", "** **", "_ _", "~~ ~~", "[ ](u)", `[ ](<a\ b>)`, `[ ](a\)b)`, "[ ][ref]"), " ")
		return opener + "a " + w.inlines(depth-1) + " z" + closer
	}
	return w.pick("word", "日本", "snake_case", `\*`, `\_x\_`, "\\`", `\[x\]`, `\\`, `1\.`, `\#`, `\-`, `\>`, `\<b>`, "a < b", "&amp;amp;", "&copy;", `\$`, `\|`,
		"`code`", "`` a`b ``", "` `", "$x^2$", "<i>", "![alt *e*](s \"t\\\"\")", "![a][ref]", "[ref]", `[ref]\(x)`, `\![ref]`, "[^n]", "[[Page]]", "![[p.png]]",
		"***both***", "**_in_**", "*a*_b_")
}

func (w writer) paragraph() string {
	text := "P " + w.inlines(2)
	for range w.IntN(3) {
		text += w.pick("\n", "\n", "  \n", "\\\n") + w.pick("w", `\#`, `\- x`, `2\) x`, `\===`, "https://h.example/a_b", "<m@h.example>") + " " + w.inlines(1)
	}
	return text
}

func (w writer) blocks(depth int) string {
	blocks := make([]string, 1+w.IntN(3))
	for i := range blocks {
		blocks[i] = w.block(depth)
	}
	return strings.Join(blocks, "\n\n")
}

func (w writer) block(depth int) string {
	nested := func(marker, margin string) string {
		return marker + strings.ReplaceAll(w.paragraph()+w.pick("\n\n", "\n\n", "\n***\n")+w.blocks(depth-1), "\n", "\n"+margin)
	}
	switch kind := w.IntN(5 + 3*min(depth, 1)); kind {
	case 0:
		return w.pick("# ", "### ") + w.inlines(1) + w.pick("", ` \#`)
	case 1:
		return w.pick("```\ncode\n\n  more\n```", "~~~go x=`1`\n```\n~~~", "````\n```\n````", "$$\nx\n$$", "<div>\n*raw*\n</div>", "___", "Two\nlines\n---")
	case 2:
		return fmt.Sprintf("| h | %s |\n|:-|-:|\n| `a\\|b` | %s |\n| short |", w.inlines(1), w.inlines(0))
	case 5:
		return nested(w.pick("> ", "> [!NOTE] Title\n> "), "> ")
	case 6:
		return nested(w.pick("- ", "- [x] "), "  ") + "\n" + nested("- ", "  ")
	case 7:
		return nested("9. ", "   ") + "\n" + nested("10. ", "    ") + "\n\nEnd"
	default:
		return w.paragraph()
	}
}

func TestParseRenderParseIsStable(t *testing.T) {
	for seed := range uint64(1500) {
		source := writer{rand.New(rand.NewPCG(seed, 0))}.blocks(3) + "\n\n[ref]: <r s> 'T'\n\n[^n]: Note\n\n    more\n"
		if problem := instability(t, source); problem != "" {
			t.Fatalf("seed %d: %s\nin\n%s", seed, problem, source)
		}
	}
}

// instability describes the first thing that changes when a document is written and read again.
func instability(t *testing.T, source string) string {
	describe := func(nodes []*mdnode.Node) []string {
		return strings.Split(dump(new(strings.Builder), nodes, 0).String()+string(mdnode.AppendDocument(nil, nodes)), "\n")
	}
	first := parse(t, source)
	before, after := describe(first), describe(parse(t, string(mdnode.AppendDocument(nil, first))))
	for i := range min(len(before), len(after)) {
		if before[i] != after[i] {
			return fmt.Sprintf("%.200s becomes %.200s", before[i], after[i])
		}
	}
	return ""
}

func FuzzNodes(f *testing.F) {
	for seed := range uint64(20) {
		f.Add(writer{rand.New(rand.NewPCG(seed, 0))}.blocks(1) + "\n\n[ref]: r\n[^n]: www.a.example, m@a.example")
	}
	f.Fuzz(func(t *testing.T, markdown string) {
		nodes := parse(t, markdown)
		for _, written := range [][]byte{mdnode.AppendDocument(nil, nodes), mdnode.AppendHTML(nil, nodes), mdnode.New(mdnode.Fragment, nodes...).AppendMarkdown(nil)} {
			if !utf8.Valid(written) {
				t.Fatalf("%q is written as %q", markdown, written)
			}
		}
	})
}
