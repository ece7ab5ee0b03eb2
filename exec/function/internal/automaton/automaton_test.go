package automaton

import (
	"math/rand/v2"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

type pollCounter struct{ calls int }

func (p *pollCounter) Poll() { p.calls++ }

func drawPattern(t *rapid.T, depth int) string {
	if depth == 0 {
		return rapid.SampledFrom([]string{"a", "b", "ab", "é", "K", " ", ".", `\w`, `\s`, "[^a]", "^", "$", `\b`, `\B`, `\z`, ""}).Draw(t, "atom")
	}
	form := rapid.SampledFrom([]string{"XY", "XY", "XY", "X|Y", "(X)*", "(X)*?", "(X)+", "(X)+?", "(X)?", "(X)??", "(X){1,2}", "(?i:X)", "(?m:X)", "(?s:X)"}).Draw(t, "form")
	return strings.NewReplacer("X", drawPattern(t, depth-1), "Y", drawPattern(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))).Replace(form)
}

func compare(t interface{ Fatalf(string, ...any) }, pattern string, poller Poller, texts ...string) {
	tree, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		t.Fatalf("%q: %v", pattern, err)
	}
	e, err := Compile(tree)
	if err != nil {
		t.Fatalf("%q: %v", pattern, err)
	}
	model := regexp.MustCompile(pattern)
	for _, text := range texts {
		var got []int
		for start, end := range e.Matches(text, poller) {
			got = append(got, start, end)
		}
		want := slices.Concat(model.FindAllStringIndex(text, -1)...)
		if found := e.Match(text, poller); !slices.Equal(got, want) || found != (len(want) > 0) {
			t.Fatalf("%q in %.80q: got %v and %v, want %v", pattern, text, found, got, want)
		}
	}
}

func TestAgreesWithRegexp(t *testing.T) {
	texts := rapid.SliceOfN(rapid.StringOfN(rapid.RuneFrom([]rune("aabbAéÉk\u212a \n")), 0, 12, -1), 20, 20)
	rapid.Check(t, func(t *rapid.T) {
		compare(t, drawPattern(t, rapid.IntRange(0, 4).Draw(t, "depth")), &pollCounter{}, texts.Draw(t, "texts")...)
	})
}

func TestForgetsStatesAndPolls(t *testing.T) {
	random, text := rand.New(rand.NewPCG(1, 1)), make([]byte, 30000)
	for i := range text {
		text[i] = "ab"[random.IntN(2)]
	}
	// The pattern has a state for each way that its last 17 characters can go.
	poller := &pollCounter{}
	compare(t, "a[ab]{16}c", poller, string(text)+"abbbbbbbbbbbbbbbbc")
	if fit := mostBytes / (4 * rowSize); poller.calls < 2*fit {
		t.Errorf("%d polls, where %d states fit", poller.calls, fit)
	}
}
