package fulltext

import "math"

// BM25's usual constants: how soon repeats stop counting, and how much a long text is marked down.
const (
	saturation   = 1.2
	lengthWeight = 0.75
)

// Statistics describe the texts that a query is ranked among.
type Statistics struct {
	Texts, Tokens int64
	// Having is the number of texts that have each of the query's Terms.
	Having []int64
	// TooMany, unless 0, is the number of texts from which a term counts for nothing in a natural query.
	TooMany int64
}

// Add counts one more text.
func (s *Statistics) Add(m *Matcher, text string) {
	m.read(text)
	s.Texts, s.Tokens = s.Texts+1, s.Tokens+int64(m.length)
	for term, count := range m.counts {
		s.Having[term] += int64(min(count, 1))
	}
}

// Scorer ranks texts for a query. It is safe for concurrent use.
type Scorer struct {
	*Query
	// weights holds the rarity of each item: the sum of that of its terms.
	weights       []float64
	averageLength float64
}

// Scorer returns the query's scorer among some texts. With no statistics, every term weighs the same.
func (q *Query) Scorer(among Statistics) *Scorer {
	s := &Scorer{Query: q, averageLength: float64(max(among.Tokens, 1)) / float64(max(among.Texts, 1))}
	for _, it := range q.items {
		weight := 0.0
		for _, term := range it.terms {
			having := 0.0
			if among.Having != nil {
				having = float64(among.Having[term])
			}
			if q.mode == Natural && among.TooMany > 0 && having >= float64(among.TooMany) {
				continue
			}
			weight += math.Log1p((max(float64(among.Texts)-having, 0) + 0.5) / (having + 0.5))
		}
		s.weights = append(s.weights, weight)
	}
	return s
}

// gain is what an item adds to the score of a text of some length, in which it occurs so often.
func (s *Scorer) gain(item int, count int32, length int64) float64 {
	// The conversions forbid fused operations, so that an index and a scan agree to the last bit.
	norm := float64(saturation * (1 - lengthWeight + float64(lengthWeight*float64(length))/s.averageLength))
	return float64(s.weights[item]*float64(count)) * (saturation + 1) / (float64(count) + norm)
}

// Score returns a text's score, which is above 0 just if it matches.
func (s *Scorer) Score(m *Matcher, text string) (score float64) {
	m.read(text)
	for i := range s.items {
		switch it, count := &s.items[i], m.occurrences(&s.items[i]); {
		case count == 0 && it.role == required, count > 0 && it.role == excluded:
			return 0
		case count > 0:
			score += s.gain(i, count, int64(m.length))
		}
	}
	return score
}
