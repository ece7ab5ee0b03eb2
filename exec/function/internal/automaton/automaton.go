// Package automaton matches regular expressions with one table lookup a byte,
// which is about ten times faster than package regexp. It gives the same
// matches, but not their groups.
//
// A state is the list of instructions that regexp's simulation would have in
// hand. States are made as the text calls for them, and forgotten when they
// grow too many, so time stays linear in the text and memory bounded.
package automaton

import (
	"iter"
	"regexp/syntax"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

// Expression is a compiled regular expression. It is safe for concurrent use.
type Expression struct {
	// A match's end is found going forward, and then its start going back.
	forward, backward *syntax.Prog
	// prefix is what every match starts with.
	prefix string
	idle   sync.Pool
}

// Compile compiles a parsed expression.
func Compile(tree *syntax.Regexp) (*Expression, error) {
	forward, err := syntax.Compile(tree.Simplify())
	if err != nil {
		return nil, err
	}
	backward, err := syntax.Compile(reversed(tree).Simplify())
	prefix, _ := forward.Prefix()
	return &Expression{forward: forward, backward: backward, prefix: prefix}, err
}

// reversed returns the expression that matches the same texts written backwards.
func reversed(tree *syntax.Regexp) *syntax.Regexp {
	out := &syntax.Regexp{Op: tree.Op, Flags: tree.Flags, Rune: tree.Rune, Min: tree.Min, Max: tree.Max, Cap: tree.Cap}
	for _, sub := range tree.Sub {
		out.Sub = append(out.Sub, reversed(sub))
	}
	switch tree.Op {
	case syntax.OpConcat:
		slices.Reverse(out.Sub)
	case syntax.OpLiteral:
		out.Rune = slices.Clone(tree.Rune)
		slices.Reverse(out.Rune)
	case syntax.OpBeginLine, syntax.OpEndLine:
		out.Op = syntax.OpBeginLine + syntax.OpEndLine - tree.Op
	case syntax.OpBeginText, syntax.OpEndText:
		out.Op = syntax.OpBeginText + syntax.OpEndText - tree.Op
	}
	return out
}

// Poller is asked, during slow work, whether to go on. It stops the work by panicking.
type Poller interface{ Poll() }

// searcher is the states that one goroutine has made of an expression.
type searcher struct {
	forward, backward machine
	prefix            string
}

func (e *Expression) borrow(poller Poller) *searcher {
	s, ok := e.idle.Get().(*searcher)
	if !ok {
		s = &searcher{forward: machine{program: e.forward}, backward: machine{program: e.backward, longest: true}, prefix: e.prefix}
	}
	s.forward.poller, s.backward.poller = poller, poller
	return s
}

// Match reports whether the expression matches anywhere in text.
func (e *Expression) Match(text string, poller Poller) bool {
	s := e.borrow(poller)
	end := s.end(text, 0, true)
	e.idle.Put(s)
	return end >= 0
}

// Matches yields the start and end of each match that does not overlap an earlier one.
func (e *Expression) Matches(text string, poller Poller) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		s := e.borrow(poller)
		for from, previous := 0, -1; from <= len(text); {
			poller.Poll()
			end := s.end(text, from, false)
			// An empty match right after another does not count.
			if end < 0 || end != previous && !yield(s.start(text, from, end), end) {
				break
			}
			if previous = end; end > from {
				from = end
			} else {
				_, size := firstRune(text[from:])
				from += max(size, 1)
			}
		}
		e.idle.Put(s)
	}
}

// end returns the end of the first match from an offset on, or -1. If soonest
// is set, it returns as soon as it knows that there is one.
func (s *searcher) end(text string, from int, soonest bool) int {
	m, end := &s.forward, -1
	before, _ := lastRune(text[:from])
	at := m.begin(before)
	// The states below this have no match under way, and from them a search for the prefix is quicker.
	idle := edge(min(len(s.prefix), 1) * len(neighbours) * rowSize)
	for i := from; ; {
		if at < idle {
			skipped := strings.Index(text[i:], s.prefix)
			if skipped < 0 {
				return end
			}
			i += skipped
		}
		for table := m.table; i < len(text) && text[i] < utf8.RuneSelf; i++ {
			next := table[at+edge(text[i])]
			if next&flags != 0 || next < idle {
				break
			}
			at = next
		}
		r, size := firstRune(text[i:])
		next := m.follow(at, r)
		if next&matched != 0 {
			end = i
		}
		if next&dead != 0 || soonest && end >= 0 {
			return end
		}
		at, i = next&^flags, i+size
	}
}

// start returns the earliest start, not before from, of a match that has a given end.
func (s *searcher) start(text string, from, end int) int {
	m, start := &s.backward, end
	after, _ := firstRune(text[end:])
	for at, i := m.begin(after), end; i >= from; {
		r, size := lastRune(text[:i])
		next := m.follow(at, r)
		if next&matched != 0 {
			start = i
		}
		if next&dead != 0 {
			break
		}
		at, i = next&^flags, i-size
	}
	return start
}

func firstRune(s string) (r rune, size int) {
	if s == "" {
		return noRune, 0
	}
	return utf8.DecodeRuneInString(s)
}

func lastRune(s string) (r rune, size int) {
	if s == "" {
		return noRune, 0
	}
	return utf8.DecodeLastRuneInString(s)
}
