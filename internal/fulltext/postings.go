package fulltext

import (
	"encoding/binary"
	"slices"
)

// Postings is the texts that have a term, in order, and how often each has it.
type Postings struct{ Rows, Counts []int32 }

// Decode fills the postings from what [Indexer.Finish] wrote: for each text, in
// varints, twice its distance from the last plus 1 if a count follows, and then
// that count. It reports whether they are well formed, and of rows below limit.
func (p *Postings) Decode(data []byte, limit int) bool {
	p.Rows, p.Counts = p.Rows[:0], p.Counts[:0]
	for row := int64(-1); len(data) > 0; {
		step, size := uint64(data[0]), 1
		if step >= 0x80 {
			step, size = binary.Uvarint(data)
		}
		count, more := uint64(1), 0
		if size > 0 && step&1 == 1 {
			count, more = binary.Uvarint(data[size:])
		}
		if row += int64(step >> 1); size <= 0 || more < 0 || step < 2 || step>>1 > uint64(limit) || row >= int64(limit) || count == 0 || count>>31 > 0 {
			return false
		}
		p.Rows, p.Counts, data = append(p.Rows, int32(row)), append(p.Counts, int32(count)), data[size+more:]
	}
	return true
}

// Ranking is the texts, of those in an index, that may match a query.
type Ranking struct {
	Rows []int32
	// Scores, unless nil, holds the score of each, and then all of them do match.
	Scores []float64
	// Everything says that the index could rule nothing out.
	Everything bool
}

// Rank finds a query in an index, given each of its Terms' postings and each text's number of tokens.
func (s *Scorer) Rank(postings []Postings, lengthOf func(row int) int64) (r Ranking) {
	if r = s.Candidates(postings); r.Everything || len(r.Rows) == 0 || !s.isPlain() {
		return r
	}
	r.Scores = make([]float64, len(r.Rows))
	for i, it := range s.items {
		if it.role == excluded {
			continue
		}
		list := postings[it.terms[0]]
		eachCommon(r.Rows, list.Rows, func(at, in int) { r.Scores[at] += s.gain(i, list.Counts[in], lengthOf(int(r.Rows[at]))) })
	}
	return r
}

// Candidates returns the texts that may match, given the Rows of each of the query's Terms.
func (q *Query) Candidates(postings []Postings) (r Ranking) {
	narrowed := false
	for _, it := range q.items {
		for i := 0; it.role == required && it.character == 0 && i < len(it.terms); i++ {
			if rows := postings[it.terms[i]].Rows; narrowed {
				r.Rows = intersect(r.Rows, rows)
			} else {
				r.Rows, narrowed = slices.Clone(rows), true
			}
		}
	}
	for _, it := range q.items {
		switch {
		case narrowed || it.role == excluded:
		case it.character != 0:
			return Ranking{Everything: true}
		default:
			rows := slices.Clone(postings[it.terms[0]].Rows)
			for _, term := range it.terms[1:] {
				rows = intersect(rows, postings[term].Rows)
			}
			r.Rows = unite(r.Rows, rows)
		}
	}
	for _, it := range q.items {
		if it.role == excluded && len(it.terms) == 1 {
			const gone = -1
			eachCommon(r.Rows, postings[it.terms[0]].Rows, func(at, _ int) { r.Rows[at] = gone })
			r.Rows = slices.DeleteFunc(r.Rows, func(row int32) bool { return row == gone })
		}
	}
	return r
}

// CouldMatch reports whether any text of an index can match, given only whether each term occurs in it at all.
func (q *Query) CouldMatch(occurs func(term int) bool) (could bool) {
	for _, it := range q.items {
		found := it.character != 0 || !slices.ContainsFunc(it.terms, func(term int) bool { return !occurs(term) })
		if it.role == required && !found {
			return false
		}
		could = could || found && it.role != excluded
	}
	return could
}

// eachCommon visits the places in two ascending lists of the rows that both have.
func eachCommon(a, b []int32, visit func(i, j int)) {
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case a[i] < b[j]:
			i++
		case a[i] > b[j]:
			j++
		default:
			visit(i, j)
			i, j = i+1, j+1
		}
	}
}

// intersect keeps, in place, the rows of a that b has.
func intersect(a, b []int32) []int32 {
	kept := a[:0]
	eachCommon(a, b, func(i, _ int) { kept = append(kept, a[i]) })
	return kept
}

func unite(a, b []int32) []int32 {
	if len(a) == 0 {
		return b
	}
	all := make([]int32, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		row := min(a[0], b[0])
		if all = append(all, row); a[0] == row {
			a = a[1:]
		}
		if b[0] == row {
			b = b[1:]
		}
	}
	return append(append(all, a...), b...)
}
