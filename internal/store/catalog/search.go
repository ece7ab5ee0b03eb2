package catalog

import (
	"math"
	"slices"

	"mqdb/internal/fulltext"
	"mqdb/internal/store/lsm"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// addTerms adds a key for each different term of a row's text: the term, in as many bytes as an id, and the id.
func (x *Index) addTerms(keys *lsm.Keys, rows Rows, row int, sign int64) {
	text := rows.Columns[x.Columns[0]]
	if text.IsNull(row) {
		return
	}
	terms := fulltext.Terms(text.Text(row))
	x.texts, x.tokens = x.texts+sign, x.tokens+sign*int64(len(terms))
	slices.Sort(terms)
	for _, term := range slices.Compact(terms) {
		keys.Data = appendID(appendID(keys.Data, term), rows.IDs[row])
		keys.End()
	}
}

// search is a query that has been looked up in a full-text index.
type search struct {
	*fulltext.Scorer
	index *Index
	// candidates are the ids of the rows that may match, unless anyRow may.
	candidates []int64
	anyRow     bool
}

func (t *Table) fulltextIndex(column int) *Index {
	for i := range t.schema.Indexes {
		if x := &t.schema.Indexes[i]; x.Kind == Fulltext && x.Columns[0] == column {
			return x
		}
	}
	return nil
}

// Searches reports whether a column has a full-text index.
func (t *Table) Searches(column int) bool { return t.fulltextIndex(column) != nil }

// WithScore returns the table with one more column, which holds each row's score in a column that it Searches.
func (t *Table) WithScore(column int, q *fulltext.Query) (table.Table, *fulltext.Scorer, error) {
	const million = 1e6
	x := t.fulltextIndex(column)
	among, postings := fulltext.Statistics{Texts: x.texts, Tokens: x.tokens}, make([]fulltext.Postings, len(q.Terms))
	if x.StopFilter {
		among.TooMany = x.texts*int64(x.StopRatio)/million + 1
	}
	f := t.finder(x)
	for i, term := range q.Terms {
		for _, id := range f.appendIDs(nil, appendID(nil, term)) {
			postings[i].Rows = append(postings[i].Rows, int32(id))
		}
		among.Having = append(among.Having, int64(len(postings[i].Rows)))
	}
	found := q.Candidates(postings)
	s := &search{Scorer: q.Scorer(among), index: x, anyRow: found.Everything || t.lastID > math.MaxInt32}
	for _, id := range found.Rows {
		s.candidates = append(s.candidates, int64(id))
	}
	scored := *t
	scored.searches = append(slices.Clip(t.searches), s)
	return &scored, s.Scorer, f.Err()
}

// scores reads the text of only those rows that may match.
func (s *search) scores(a *vec.Arena, r *runReader, rows []int32) (*vec.Vector, error) {
	ids, err := r.Load(a, len(r.columns), rows)
	if err != nil {
		return nil, err
	}
	texts, err := r.Load(a, s.index.Columns[0], rows)
	if err != nil {
		return nil, err
	}
	out, matcher := vec.New(a, vec.Float, ids.Len), s.NewMatcher(a)
	for i, id := range ids.Ints {
		_, found := slices.BinarySearch(s.candidates, id)
		if out.Floats[i] = 0; texts.IsNull(i) {
			out.SetNull(a, i)
		} else if found || s.anyRow {
			out.Floats[i] = s.Score(matcher, texts.Text(i))
		}
	}
	return out, nil
}
