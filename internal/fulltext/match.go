package fulltext

import "mqdb/internal/vec"

// Matcher finds a query's items in one text after another. It serves one goroutine.
type Matcher struct {
	query   *Query
	arena   *vec.Arena
	scanner scanner
	// length is the number of tokens in the text, hits those of the query's terms, and counts how many each term has.
	length int
	hits   []hit
	counts []int32
	// latest holds the last hit of each term that has one.
	latest []int32
	// characters holds the places of the characters that items ask for.
	characters map[rune][]span
}

type span struct{ start, end int }

type hit struct {
	span
	term, position int
	// previous is the hit of the same term before it, if there is one.
	previous int32
	overlaps bool
}

// NewMatcher returns a Matcher for the query. It gives up when the arena's statement is stopped.
func (q *Query) NewMatcher(a *vec.Arena) *Matcher {
	m := &Matcher{query: q, arena: a, counts: make([]int32, len(q.Terms)), latest: make([]int32, len(q.Terms)), characters: map[rune][]span{}}
	// One bit for each term spares most tokens the map.
	var filter uint64
	for _, term := range q.Terms {
		filter |= 1 << (term & 63)
	}
	m.scanner.emit = func(t token) {
		if m.length++; filter&(1<<(t.term&63)) == 0 {
			return
		}
		if place, wanted := q.places[t.term]; wanted {
			m.counts[place]++
			m.hits = append(m.hits, hit{span{t.start, t.end}, place, m.length, m.latest[place], t.overlaps})
			m.latest[place] = int32(len(m.hits) - 1)
		}
	}
	for _, it := range q.items {
		if it.character != 0 {
			m.characters[it.character], m.scanner.character = nil, m.noteCharacter
		}
	}
	return m
}

func (m *Matcher) noteCharacter(r rune, start, end int) {
	if places, wanted := m.characters[r]; wanted {
		m.characters[r] = append(places, span{start, end})
	}
}

func (m *Matcher) read(text string) {
	m.arena.Poll()
	m.length, m.hits = 0, m.hits[:0]
	clear(m.counts)
	for r, places := range m.characters {
		m.characters[r] = places[:0]
	}
	m.scanner.scan(text)
}

// eachPlace visits the places of an item in the text that was read, in no order, until visit returns false.
func (m *Matcher) eachPlace(it *item, visit func(span) bool) {
	if it.character != 0 {
		for _, place := range m.characters[it.character] {
			if !visit(place) {
				return
			}
		}
		return
	}
	// A phrase is tried only where its rarest term is.
	rarest := 0
	for i, term := range it.terms {
		if m.counts[term] < m.counts[it.terms[rarest]] {
			rarest = i
		}
	}
	for left, at := m.counts[it.terms[rarest]], m.latest[it.terms[rarest]]; left > 0; left, at = left-1, m.hits[at].previous {
		first := int(at) - rarest
		if first < 0 || first+len(it.terms) > len(m.hits) {
			continue
		}
		m.arena.Poll()
		run, n := m.hits[first:first+len(it.terms)], 0
		for n < len(run) && run[n].term == it.terms[n] && (n == 0 || run[n].position == run[0].position+n && run[n].overlaps == it.overlaps[n]) {
			n++
		}
		if n == len(run) && !visit(span{run[0].start, run[n-1].end}) {
			return
		}
	}
}

// occurrences returns how often an item occurs.
func (m *Matcher) occurrences(it *item) (n int32) {
	if len(it.terms) == 1 && it.character == 0 {
		return m.counts[it.terms[0]]
	}
	m.eachPlace(it, func(span) bool {
		n++
		return true
	})
	return n
}
