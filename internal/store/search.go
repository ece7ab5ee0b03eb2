package store

import (
	"slices"

	"mqdb/internal/fulltext"
	"mqdb/internal/store/codec"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

// search is a query that has been looked up in every segment's dictionary.
type search struct {
	*fulltext.Scorer
	// places has, for each segment that could match, where each term's postings are.
	places map[*segment][]postingsPlace
	// having is the most rows that have any one term.
	having int64
}

type postingsPlace struct{ start, end int }

// dictionary is the packed form of a [fulltext.Dictionary].
type dictionary struct{ terms, texts, ends *codec.Ints }

// Searches reports whether a column has the term index.
func (*blocksTable) Searches(column int) bool { return column == col.Content }

// WithScore returns the table with one more column, which holds each block's score for a query.
func (t *blocksTable) WithScore(_ int, q *fulltext.Query) (table.Table, *fulltext.Scorer, error) {
	s := &search{places: map[*segment][]postingsPlace{}}
	among := fulltext.Statistics{Texts: t.store.blockCount, Having: make([]int64, len(q.Terms))}
	for _, segment := range t.store.segments {
		r := t.store.newReader(segment)
		places := r.findTerms(q.Terms, among.Having)
		err := r.err
		if r.close(nil); err != nil {
			return nil, nil, err
		}
		among.Tokens += segment.tokens
		if q.CouldMatch(func(term int) bool { return places[term].end > places[term].start }) {
			s.places[segment] = places
		}
	}
	s.Scorer, s.having = q.Scorer(among), slices.Max(append(among.Having, 0))
	scored := *t
	scored.searches = append(slices.Clip(t.searches), s)
	scored.columns = append(slices.Clip(t.columns), table.Column{Name: "score", Type: vec.Float, Hidden: true})
	return &scored, s.Scorer, nil
}

// findTerms returns where the terms' postings are, and adds to having how many rows each has.
func (r *reader) findTerms(terms []fulltext.Term, having []int64) []postingsPlace {
	d := fetch(r, part(secTerms), func() (*dictionary, int) {
		data := r.bytes(secTerms)
		c := codec.NewCursor(data)
		d := &dictionary{c.Ints(r.terms), c.Ints(r.terms), c.Ints(r.terms)}
		r.require(secTerms, c.Err() == nil)
		return d, len(data)
	})
	places := make([]postingsPlace, len(terms))
	for i := 0; r.err == nil && i < len(terms); i++ {
		at := fulltext.Seek(terms[i], r.terms, d.terms.At)
		if at == r.terms || d.terms.At(at) != terms[i] {
			continue
		}
		start, end := int64(0), d.ends.At(at)
		if at > 0 {
			start = d.ends.At(at - 1)
		}
		if r.require(secTerms, 0 <= start && start <= end && end <= int64(r.bounds[secPostings+1]-r.bounds[secPostings])) {
			places[i], having[i] = postingsPlace{int(start), int(end)}, having[i]+d.texts.At(at)
		}
	}
	return places
}

// ranking is a segment's rows that may match a search.
type ranking struct {
	fulltext.Ranking
	// settled holds the score of each of the Rows whose content has been read, and -1 for the others.
	settled []float64
}

// ranking returns that of a search. The reader keeps it.
func (r *reader) ranking(s *search) *ranking {
	if known := r.rankings[s]; known != nil {
		return known
	}
	found := &ranking{}
	if places := s.places[r.segment]; places != nil {
		r.postings = slices.Grow(r.postings[:0], len(places))[:len(places)]
		for i, place := range places {
			r.require(secPostings, r.postings[i].Decode(r.postingBytes(place), r.blocks))
		}
		if lengths := r.ints(secTokens); r.err == nil {
			found.Ranking = s.Rank(r.postings, lengths.At)
		}
	}
	if r.rankings == nil {
		r.rankings = map[*search]*ranking{}
	}
	if found.settled = found.Scores; found.Scores == nil {
		found.settled = slices.Repeat([]float64{-1}, len(found.Rows))
	}
	r.rankings[s] = found
	return found
}

func (r *reader) postingBytes(place postingsPlace) []byte {
	if r.cached != nil {
		all := *fetch(r, part(secPostings), func() (*[]byte, int) {
			data := r.bytes(secPostings)
			return &data, len(data)
		})
		return all[min(place.start, len(all)):min(place.end, len(all))]
	}
	data := vec.Alloc[byte](r.home(), place.end-place.start)
	if r.read(r.store.derived.ReadExtent(data, r.extent, r.bounds[secPostings]+place.start)); r.err != nil {
		return nil
	}
	return data
}

// scores returns the scores of some rows: from the postings where they settle it, and else from the content of the candidates.
func (r *reader) scores(a *vec.Arena, s *search, rows []int32) *vec.Vector {
	ranking, out := r.ranking(s), vec.New(a, vec.Float, count(rows, r.blocks))
	var places, unsure []int32
	at := 0
	for i := range out.Floats {
		row := int32(rowAt(rows, i))
		// Rows mostly ascend, and are often the candidates themselves.
		found := at < len(ranking.Rows) && ranking.Rows[at] == row
		if !found {
			at, found = slices.BinarySearch(ranking.Rows, row)
		}
		if out.Floats[i] = 0; found && ranking.settled[at] >= 0 {
			out.Floats[i] = ranking.settled[at]
		} else if found || ranking.Everything {
			places, unsure = append(places, int32(i)), append(unsure, row)
		}
		at += int(vec.Bit(found))
	}
	if unsure == nil {
		return out
	}
	content, matcher := r.blockColumn(a, col.Content, unsure), s.NewMatcher(a)
	for i := 0; content != nil && i < len(places); i++ {
		out.Floats[places[i]] = s.Score(matcher, content.Text(i))
		if at, found := slices.BinarySearch(ranking.Rows, unsure[i]); found {
			ranking.settled[at] = out.Floats[places[i]]
		}
	}
	return out
}

// scoreBound is a condition that a search's score is above a value.
type scoreBound struct {
	*search
	above float64
}

func (r *reader) keepScored(a *vec.Arena, bound scoreBound) {
	if !r.hasRows() || bound.above < 0 {
		return
	}
	ranking := r.ranking(bound.search)
	if !ranking.Everything {
		r.rows.KeepAny(ranking.Rows)
	}
	if r.hasRows() && (ranking.Scores == nil || bound.above > 0) {
		scores := r.scores(a, bound.search, r.rows.Rows())
		r.rows.KeepIf(func(i int, _ int32) bool { return scores.Floats[i] > bound.above })
	}
}
