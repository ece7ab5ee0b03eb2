package fulltext

import (
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"
)

// FuzzIndexAgreesWithScan indexes the lines of a text, and looks a query up both ways.
func FuzzIndexAgreesWithScan(f *testing.F) {
	const text = "The borrow checker\nborrow, borrow\n東京タワー\n京\nＡｂ straße ㍿\n\n\xff\u0301"
	for i, query := range []string{"borrow checker", "東京 京", `+borrow -"borrow checker"`, "ab STRASSE", "株式", `"タワー" -京`} {
		f.Add(text, query, uint8(i))
	}
	f.Fuzz(func(t *testing.T, text, query string, mode uint8) {
		lines, q := strings.Split(text, "\n"), Parse(query, Mode(mode%3))
		var indexer Indexer
		var lengths []int64
		matcher, among := q.NewMatcher(nil), Statistics{Having: make([]int64, len(q.Terms))}
		for _, line := range lines {
			lengths = append(lengths, int64(indexer.Add(line)))
			among.Add(matcher, line)
		}
		var d Dictionary
		data, postings := indexer.Finish(nil, &d), make([]Postings, len(q.Terms))
		for i, term := range q.Terms {
			if at, found := slices.BinarySearch(d.Terms, term); found && !postings[i].Decode(data[append([]int64{0}, d.Ends...)[at]:d.Ends[at]], len(lines)) {
				t.Fatal("the postings do not decode")
			}
		}
		scorer := q.Scorer(among)
		ranking := scorer.Rank(postings, func(row int) int64 { return lengths[row] })
		for row, line := range lines {
			score := scorer.Score(matcher, line)
			at, listed := slices.BinarySearch(ranking.Rows, int32(row))
			if score > 0 && !listed && !ranking.Everything || listed && ranking.Scores != nil && (score == 0 || ranking.Scores[at] != score) {
				t.Errorf("%q scores %v for %q, and the index gives %+v", line, score, query, ranking)
			}
			if whole := matcher.AppendSnippet(nil, line, "", "", len(line)); utf8.ValidString(line) && string(whole) != line {
				t.Errorf("the snippet of all of %q is %q", line, whole)
			}
		}
	})
}

func FuzzPostings(f *testing.F) {
	f.Add([]byte{2, 5, 3, 0x80, 1})
	f.Fuzz(func(t *testing.T, data []byte) {
		const limit = 100
		var p Postings
		if p.Decode(data, limit) && len(p.Rows) > 0 && (!slices.IsSorted(p.Rows) || p.Rows[0] < 0 || slices.Max(p.Rows) >= limit || slices.Min(p.Counts) < 1) {
			t.Errorf("accepted %+v", p)
		}
	})
}

// Stores keep the hashes, so a change to them would hide every word of an older store.
func TestTermsNeverChange(t *testing.T) {
	if got, want := Parse("Word 東京 Ünï", Natural).Terms, []Term{209164741684868, 181860541820285, 23577754639217}; !slices.Equal(got, want) {
		t.Errorf("got %#v, want %#v", got, want)
	}
}

func TestCharactersThatSkipNormalizationNeedNone(t *testing.T) {
	for r := range rune(unicode.MaxRune) {
		if p := norm.NFKC.PropertiesString(string(r)); !mayChange(r) && (!p.BoundaryBefore() || !norm.NFKC.IsNormalString(string(r))) {
			t.Errorf("%U can change, or join the character before it", r)
		}
	}
}

func TestSeekAgreesWithBinarySearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		anyTerm := rapid.Int64Range(0, 1<<48-1)
		terms := rapid.SliceOfDistinct(anyTerm, rapid.ID).Draw(t, "terms")
		slices.Sort(terms)
		for _, term := range append(slices.Clone(terms), anyTerm.Draw(t, "another")) {
			want, _ := slices.BinarySearch(terms, term)
			if got := Seek(term, len(terms), func(i int) Term { return terms[i] }); got != want {
				t.Fatalf("%d is at %d, not %d", term, want, got)
			}
		}
	})
}
