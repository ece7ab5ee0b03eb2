package fulltext

import (
	"slices"
	"strings"
	"unicode"
)

// Mode says how the text of a query is read.
type Mode uint8

// The modes.
const (
	// All matches a text that has every word.
	All Mode = iota
	// Natural matches a text that has any term.
	Natural
	// Boolean reads +required, -excluded and "phrases". With nothing required, any other will do.
	Boolean
)

// Query is a parsed search.
type Query struct {
	// Terms are the different terms of all the items.
	Terms []Term
	items []item
	mode  Mode
	// places finds a term in Terms.
	places map[Term]int
}

type role uint8

const (
	optional role = iota
	required
	excluded
)

// item is terms that must follow one another, or a single character of an unspaced script, anywhere in a run.
type item struct {
	role role
	// terms are places in Query.Terms.
	terms     []int
	overlaps  []bool
	character rune
}

// Parse reads a query. Any text is one, though it may match nothing.
func Parse(text string, mode Mode) *Query {
	q := &Query{mode: mode, places: map[Term]int{}}
	if mode == Boolean {
		q.parseBoolean(text)
		return q
	}
	for tokens := tokensOf(text); len(tokens) > 0; {
		n, as := 1, optional
		if mode == All {
			// The pairs of one run are one word.
			for as = required; n < len(tokens) && tokens[n].overlaps; {
				n++
			}
		}
		q.add(as, tokens[:n])
		tokens = tokens[n:]
	}
	return q
}

// Terms returns the term of each of a text's tokens.
func Terms(text string) (terms []Term) {
	(&scanner{emit: func(t token) { terms = append(terms, t.term) }}).scan(text)
	return terms
}

func tokensOf(text string) (tokens []token) {
	(&scanner{emit: func(t token) { tokens = append(tokens, t) }}).scan(text)
	return tokens
}

func (q *Query) parseBoolean(text string) {
	for {
		if text = strings.TrimLeftFunc(text, unicode.IsSpace); text == "" {
			return
		}
		as := optional
		if sign := strings.IndexByte("+-", text[0]); sign >= 0 {
			as, text = [...]role{required, excluded}[sign], text[1:]
		}
		var words string
		if phrase, quoted := strings.CutPrefix(text, `"`); quoted {
			words, text, _ = strings.Cut(phrase, `"`)
		} else if end := strings.IndexFunc(text, unicode.IsSpace); end >= 0 {
			words, text = text[:end], text[end:]
		} else {
			words, text = text, ""
		}
		q.add(as, tokensOf(words))
	}
}

func (q *Query) add(as role, tokens []token) {
	if len(tokens) == 0 {
		return
	}
	added := item{role: as}
	fresh := false
	for i, t := range tokens {
		place, known := q.places[t.term]
		if !known {
			place, q.places[t.term], q.Terms, fresh = len(q.Terms), len(q.Terms), append(q.Terms, t.term), true
		}
		added.terms, added.overlaps = append(added.terms, place), append(added.overlaps, i > 0 && t.overlaps)
	}
	if len(tokens) == 1 {
		added.character = tokens[0].single
	}
	// A word that is given twice counts once.
	if fresh || !slices.ContainsFunc(q.items, func(other item) bool { return other.role == as && slices.Equal(other.terms, added.terms) }) {
		q.items = append(q.items, added)
	}
}

// isPlain reports whether how often each term occurs is all that matching needs to know.
func (q *Query) isPlain() bool {
	return !slices.ContainsFunc(q.items, func(it item) bool { return len(it.terms) > 1 || it.character != 0 })
}
