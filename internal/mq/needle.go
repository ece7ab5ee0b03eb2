package mq

import (
	"iter"
	"slices"
	"strings"
)

const (
	shortestNeedle = 3
	longestNeedle  = 63
)

// needle tells, without parsing, when Markdown cannot have a word in the text of any node.
//
// A node's text is pieces of its source in order, and markup only cuts between
// words: "de**pre**cated" has the word in three. So the word must be the end of
// a word of the source, then some whole words, then the start of one. That is
// searched for with a bit for each length of the word's start that has been seen.
type needle struct {
	// places has bit k set for the word's byte k, in either case.
	places [256]uint64
	// between is all ones for the bytes that are no letter or digit.
	between [256]uint64
	whole   uint64
}

func isWordByte(r rune) bool { return '0' <= r && r <= '9' || 'a' <= r|0x20 && r|0x20 <= 'z' }

// newNeedle looks for the longest ASCII word of text. It returns nil if that would not pay, or not be safe.
func newNeedle(text string) *needle {
	words := append(strings.FieldsFunc(text, func(r rune) bool { return !isWordByte(r) }), "")
	word := strings.ToLower(slices.MaxFunc(words, func(a, b string) int { return len(a) - len(b) }))
	if word = word[:min(len(word), longestNeedle)]; len(word) < shortestNeedle {
		return nil
	}
	// The text of a bare address starts with a scheme that its source lacks.
	for _, scheme := range []string{"http", "mailto"} {
		for end := range len(scheme) {
			if strings.HasSuffix(word, scheme[:end+1]) || strings.Contains(scheme, word) {
				return nil
			}
		}
	}
	n := &needle{whole: 1 << len(word)}
	for c := range n.between {
		if !isWordByte(rune(c)) {
			n.between[c] = ^uint64(0)
		}
	}
	upper := strings.ToUpper(word)
	for k := range len(word) {
		n.places[word[k]] |= 1 << k
		n.places[upper[k]] |= 1 << k
	}
	return n
}

// disguises are the entities that spell ASCII letters, and the letters that a label's case folding makes ASCII.
var disguises = [...]string{"&#", "&fjlig;", "\u0130", "\u0131", "\u017f", "\u212a"}

// mayBeIn reports whether the nodes of some sources, taken together, may have the word.
func (n *needle) mayBeIn(sources iter.Seq[string]) bool {
	var atWordEnds uint64
	for source := range sources {
		running, ever, ends := atWordEnds, uint64(0), atWordEnds
		for i := range len(source) {
			c := source[i]
			ends |= running & n.between[c]
			running = (running|1)&n.places[c]<<1 | ends&n.between[c]
			ever |= running
		}
		atWordEnds = ends | running
		if ever&n.whole != 0 || slices.ContainsFunc(disguises[:], func(s string) bool { return strings.Contains(source, s) }) {
			return true
		}
	}
	return false
}
