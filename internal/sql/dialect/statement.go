package dialect

import (
	"fmt"
	"iter"
	"slices"
	"sort"
	"strings"

	"mqdb/internal/vec"
)

// Statement is one statement, ready for the TiDB parser.
type Statement struct {
	// Text is the rewritten SQL.
	Text string
	// Start is the statement's offset in the user's text.
	Start int
	// Verb is its first words, in upper case, as an error should name it.
	Verb string
	// Foreign says that TiDB has no grammar for the statement. Text is then a DO
	// of its operands.
	Foreign bool
	// Control says that it is about the transaction or the session. It needs no grammar, and Words are those after the first.
	Control bool
	Words   []string
	// MoreRows are the rows of an INSERT that follow those in Text.
	MoreRows [][]Literal
	// ConflictKey is the columns of an ON CONFLICT, joined by the Marker.
	ConflictKey string
	// The words of a CREATE that were taken out.
	Temporary, OrReplace, IfNotExists bool
	// Parameters holds the offset of each ? in the user's text.
	Parameters []int

	source string
	places []place
	// itemEnds maps the start of each item of a SELECT list to its end.
	itemEnds map[int32]int32
}

// place ties a token of the rewritten text to the user's.
type place struct{ rewritten, start, end int32 }

// Statements yields the statements of a script, and ends after the first error. A fault in the text is an [*Error].
func Statements(source string) iter.Seq2[*Statement, error] {
	return func(yield func(*Statement, error) bool) {
		if len(source) > MaxTextSize {
			yield(nil, &Error{Message: fmt.Sprintf("the SQL text is longer than the limit of %d MiB", MaxTextSize>>20)})
			return
		}
		for l := (lexer{source: source}); l.at < len(source); {
			tokens, err := l.statement()
			if err == nil && len(tokens) == 0 {
				continue
			}
			var s *Statement
			if err == nil {
				err = vec.Guard(func() (err error) {
					s, err = rewrite(source, tokens)
					return err
				})
			}
			if !yield(s, err) || err != nil {
				return
			}
		}
	}
}

func rewrite(source string, tokens []token) (*Statement, error) {
	s := &Statement{source: source, Start: int(tokens[0].start), itemEnds: map[int32]int32{}}
	r := &rewriter{Statement: s}
	last := tokens[len(tokens)-1]
	tokens = r.statement(tokens)
	if r.err != nil {
		return nil, r.err
	}
	if chainLength(tokens) > longestChain {
		return nil, chainTooLong(s.Start)
	}
	var out strings.Builder
	s.write(&out, tokens)
	s.Text = out.String()
	s.places = append(s.places, place{int32(len(s.Text)), last.end, last.end})
	slices.Sort(s.Parameters)
	return s, nil
}

// longestChain is a limit because the parser walks its tree recursively, and a chain of operators is as deep as it is long.
const longestChain = 1 << 20

func chainTooLong(offset int) error {
	return &Error{Offset: offset, Message: fmt.Sprintf("an expression is nested deeper than the limit of %d", MaxNesting)}
}

// chainLength bounds the depth of the syntax tree of a list.
func chainLength(list []token) int {
	longest, run, deepest := 0, 0, 0
	for i := range list {
		if run++; list[i].is(",") {
			run = 0
		}
		longest, deepest = max(longest, run), max(deepest, chainLength(list[i].inner))
	}
	return longest + deepest
}

func (s *Statement) write(out *strings.Builder, list []token) {
	mark := func(start, end int32) { s.places = append(s.places, place{int32(out.Len()), start, end}) }
	for _, t := range list {
		mark(t.start, t.end)
		switch t.kind {
		case group:
			s.places[len(s.places)-1].end = t.start + 1
			out.WriteByte('(')
			s.write(out, t.inner)
			mark(t.end-1, t.end)
			out.WriteByte(')')
		case name:
			writeQuoted(out, "`", t.text)
		case text:
			writeQuoted(out, "'", t.text)
		case word:
			out.WriteString(s.spelling(t))
		default:
			if t.text == "?" {
				s.Parameters = append(s.Parameters, int(t.start))
			}
			out.WriteString(t.text)
		}
		out.WriteByte(' ')
	}
}

func writeQuoted(out *strings.Builder, quote, content string) {
	out.WriteString(quote)
	out.WriteString(strings.ReplaceAll(content, quote, quote+quote))
	out.WriteString(quote)
}

// spelling returns a name in the letter case in which it was written.
func (s *Statement) spelling(t token) string {
	if t.kind == word {
		return s.source[t.start:t.end]
	}
	return t.text
}

func (s *Statement) placeOf(rewritten int) place {
	after := sort.Search(len(s.places), func(i int) bool { return int(s.places[i].rewritten) > rewritten })
	return s.places[max(after-1, 0)]
}

// Written returns the statement as the user wrote it.
func (s *Statement) Written() string { return s.source[s.Start:s.places[len(s.places)-1].end] }

// Origin returns the offset in the user's text of the token at an offset in Text.
func (s *Statement) Origin(rewritten int) int { return int(s.placeOf(rewritten).start) }

// Token returns that token as the user wrote it, or "" at the end of the statement.
func (s *Statement) Token(rewritten int) string {
	p := s.placeOf(rewritten)
	return abridge(s.source[p.start:p.end])
}

// Item returns, as the user wrote it, the item of a SELECT list that begins at an offset in Text.
func (s *Statement) Item(rewritten int) string {
	p := s.placeOf(rewritten)
	return s.source[p.start:max(p.end, s.itemEnds[p.start])]
}

// Locate returns the offset in the user's text of the first token at or after
// an offset in Text that spells a name, or the statement's start if none does.
func (s *Statement) Locate(name string, rewritten int) int {
	for _, p := range s.places {
		if int(p.rewritten) >= rewritten && strings.EqualFold(strings.Trim(s.source[p.start:p.end], "\"`"), name) {
			return int(p.start)
		}
	}
	return s.Start
}
