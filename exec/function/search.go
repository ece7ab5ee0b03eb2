package function

import (
	"math"

	"mqdb/internal/fulltext"
	"mqdb/internal/vec"
)

// The binder gives match and score to the term index where it can, and otherwise to [Search].
func searchFunctions() []Function {
	queries := compilerOf(1, func(text string) (*fulltext.Query, error) { return fulltext.Parse(text, fulltext.Boolean), nil })
	return []Function{
		{Name: "match", Usage: "match(text, words)", Help: "Whether every word occurs, in any letter case or width."},
		{Name: "score", Usage: "score(text, words)", Help: "The BM25 relevance of the text to any of the words, or 0 if it has none."},
		{
			Name: "fts_snippet", Usage: "fts_snippet(text, query, before, after, context)",
			Help:      "The first match of a boolean query with so many characters on either side, and each match between two marks.",
			overloads: []Overload{queries.overload(types(vec.Text, vec.Text, vec.Text, vec.Text, vec.Int), vec.Text, snippet)},
		},
	}
}

func snippet(s *scratch, query func(int) (*fulltext.Query, error)) Kernel {
	matchers := map[*fulltext.Query]*fulltext.Matcher{}
	return textKernel(vec.Text, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
		q, err := query(i)
		if err != nil {
			return nil, err
		}
		if matchers[q] == nil {
			matchers[q] = q.NewMatcher(s.arena)
		}
		text, before, after, context := args[0].Text(i), args[2].Text(i), args[3].Text(i), min(max(args[4].Ints[i], 0), math.MaxInt32)
		s.arena.Afford((min(int64(len(text)), context) + 1) * int64(len(before)+len(after)))
		return matchers[q].AppendSnippet(dst, text, before, after, int(context)), nil
	})
}

// Search returns the kernel that scores a text for a query, given the way to a query's scorer.
func Search(scorerOf func(query string) (*fulltext.Scorer, error)) Kernel {
	return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		var query string
		var scorer *fulltext.Scorer
		var matcher *fulltext.Matcher
		return rowKernel(vec.Float, func(args []*vec.Vector, i int) (_ float64, err error) {
			if scorer == nil || args[1].Text(i) != query {
				query = args[1].Text(i)
				if scorer, err = scorerOf(query); err != nil {
					return 0, err
				}
				matcher = scorer.NewMatcher(a)
			}
			return scorer.Score(matcher, args[0].Text(i)), nil
		})(a, n, args)
	}
}
