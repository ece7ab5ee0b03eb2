package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
)

// generateCorpus writes the same design documents on every machine: about 40 MB
// in 4,000 files, with a natural spread of sizes, words and kinds of block.
func generateCorpus(folder string) error {
	const documents = 4000
	g := newGenerator()
	for n := range documents {
		name := filepath.Join(folder, fmt.Sprint("area", n%40), fmt.Sprintf("design-%04d.md", n))
		if err := writeFile(name, []byte(g.document(n))); err != nil {
			return err
		}
	}
	return nil
}

type generator struct {
	*rand.Rand
	words []string
	rank  *rand.Zipf
	out   strings.Builder
}

func newGenerator() *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(1, 2)), words: strings.Fields("the a of to is and in that for with be this")}
	syllables := strings.Fields("ka ri mo ten sul ver pa lo din es con tra bi un ex")
	for len(g.words) < 8000 {
		word := ""
		for range 1 + g.IntN(3) {
			word += g.pick(syllables...)
		}
		g.words = append(g.words, word)
	}
	g.words[700], g.words[900], g.words[1100] = "deprecated", "naïve", "設計"
	g.rank = rand.NewZipf(g.Rand, 1.1, 2, uint64(len(g.words)-1))
	return g
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) phrase(length int) string {
	words := make([]string, length)
	for i := range words {
		words[i] = g.words[g.rank.Uint64()]
	}
	return strings.Join(words, " ")
}

func (g *generator) printf(format string, args ...any) { fmt.Fprintf(&g.out, format, args...) }

func (g *generator) document(n int) string {
	g.out.Reset()
	if g.IntN(2) == 0 {
		g.printf("---\ntitle: Design %d\nweight: %d\ntags: [%s, %s]\n---\n\n", n, g.IntN(100), g.phrase(1), g.phrase(1))
	}
	g.printf("# %s\n\n", g.phrase(4))
	for range 1 + int(g.ExpFloat64()*13) {
		title := g.phrase(1 + g.IntN(4))
		if g.IntN(3) == 0 {
			title = g.pick("Summary", "Motivation", "Architecture", "Drawbacks", "Alternatives", "Examples", "Open questions")
		}
		g.printf("%s %s\n\n", g.pick("##", "##", "##", "###", "###", "####"), title)
		for range 1 + g.IntN(5) {
			g.block()
			g.printf("\n")
		}
	}
	return g.out.String()
}

func (g *generator) block() {
	switch kind := g.IntN(40); {
	case kind < 6:
		for i := range 2 + g.IntN(6) {
			g.printf("%s- %s\n", strings.Repeat("  ", min(i, g.IntN(3))), g.phrase(3+g.IntN(14)))
		}
	case kind < 12:
		g.printf("```%s\n", g.pick("rust", "rust", "go", "python", "yaml", "sh", ""))
		for range 1 + g.IntN(14) {
			g.printf("    %s(%s);\n", g.phrase(1), g.phrase(3))
		}
		g.printf("```\n")
	case kind == 12:
		g.printf("| name | meaning | size |\n|---|---|--:|\n")
		for range 2 + g.IntN(7) {
			g.printf("| `%s` | %s | %d |\n", g.phrase(1), g.phrase(5), g.IntN(999))
		}
	case kind == 13:
		g.printf("> %s\n", g.phrase(20))
	default:
		for range 1 + g.IntN(5) {
			link := fmt.Sprintf("[%%s](design-%04d.md)", g.IntN(4000))
			g.printf("%s "+g.pick("%s", "%s", "%s", "`%s`", "`%s`", "**%s**", link)+" %s.\n", g.phrase(7), g.phrase(2), g.phrase(6))
		}
	}
}
