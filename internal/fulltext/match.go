package fulltext

// Matcher finds a query's items in one text after another. It serves one goroutine.
type Matcher struct {
	query   *Query
	scanner scanner
	// length is the number of tokens in the text, hits those of the query's terms, and counts how many each term has.
	length int
	hits   []hit
	counts []int32
	// characters holds the places of the characters that items ask for.
	characters map[rune][]span
}

type span struct{ start, end int }

type hit struct {
	span
	term, position int
	overlaps       bool
}

// NewMatcher returns a Matcher for the query.
func (q *Query) NewMatcher() *Matcher {
	m := &Matcher{query: q, counts: make([]int32, len(q.Terms)), characters: map[rune][]span{}}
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
			m.hits = append(m.hits, hit{span{t.start, t.end}, place, m.length, t.overlaps})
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
	m.length, m.hits = 0, m.hits[:0]
	clear(m.counts)
	for r, places := range m.characters {
		m.characters[r] = places[:0]
	}
	m.scanner.scan(text)
}

// eachPlace visits the places of an item in the text that was read, until visit returns false.
func (m *Matcher) eachPlace(it *item, visit func(span) bool) {
	if it.character != 0 {
		for _, place := range m.characters[it.character] {
			if !visit(place) {
				return
			}
		}
		return
	}
	for first := 0; m.counts[it.terms[0]] > 0 && first+len(it.terms) <= len(m.hits); first++ {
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
