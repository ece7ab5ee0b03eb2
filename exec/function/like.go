package function

import (
	"errors"
	"slices"
	"sort"
	"unicode"
	"unicode/utf8"

	"mqdb/internal/simd"
	"mqdb/internal/vec"
)

// The third argument of like is the escape character, or empty for none.
func likeOperators() []Function {
	like := Overload{Params: types(vec.Text, vec.Text, vec.Text), Result: vec.Bool, prepare: prepareLike}
	return []Function{{Name: "like", overloads: []Overload{like}}}
}

func prepareLike(constants []*vec.Value) (Kernel, error) {
	if constants[1] == nil || constants[2] == nil {
		patterns := compiler[*likePattern]{at: 1, modifierAt: 2, compile: compileLike}
		return compiledRow(nil, vec.Bool, patterns, func(s *scratch, p *likePattern, args []*vec.Vector, i int) (int64, error) {
			return vec.Bit(p.matches(s.arena, args[0].Text(i))), nil
		}).prepare(constants)
	}
	pattern, err := compileLike(constants[1].Text, constants[2].Text)
	return func(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
		out := strictResult(a, vec.Bool, n, args)
		pattern.matchAll(a, out.Ints, args[0])
		return out, nil
	}, err
}

// anyCharacter stands for _ in a piece.
const anyCharacter rune = -1

// piece is the part of a pattern between two % signs, in folded case.
type piece struct {
	characters []rune
	// lead is the longest prefix that a byte search can find.
	lead string
}

// likePattern is a pattern's pieces. The first and the last are anchored, and may be empty.
type likePattern struct {
	pieces []piece
	// literal occurs in every text that matches; decisive says that nothing more is needed.
	literal  string
	decisive bool
}

// fold maps the two cases of a letter to one. Nothing outside ASCII folds into
// it (as the Kelvin sign would), which lets ASCII be searched for as bytes.
func fold(r rune) rune {
	if r < utf8.RuneSelf {
		if 'A' <= r && r <= 'Z' {
			r += 'a' - 'A'
		}
		return r
	}
	if folded := unicode.ToLower(unicode.ToUpper(r)); folded >= utf8.RuneSelf {
		return folded
	}
	return r
}

func compileLike(pattern, escape string) (*likePattern, error) {
	if utf8.RuneCountInString(escape) > 1 {
		return nil, errors.New("the ESCAPE of LIKE must be one character")
	}
	compiled := &likePattern{}
	var characters []rune
	escaped := false
	for _, r := range pattern {
		switch {
		case escaped:
			characters, escaped = append(characters, fold(r)), false
		case escape != "" && string(r) == escape:
			escaped = true
		case r == '%':
			compiled.add(characters)
			characters = nil
		case r == '_':
			characters = append(characters, anyCharacter)
		default:
			characters = append(characters, fold(r))
		}
	}
	if escaped {
		return nil, errors.New("the pattern of LIKE ends with its escape character")
	}
	compiled.add(characters)
	if p := compiled.pieces; len(p) == 3 && len(p[0].characters)+len(p[2].characters) == 0 {
		compiled.decisive = utf8.RuneCountInString(p[1].lead) == len(p[1].characters)
	}
	return compiled, nil
}

func (p *likePattern) add(characters []rune) {
	p.pieces = append(p.pieces, piece{characters: characters, lead: string(searchablePrefix(characters))})
	for len(characters) > 0 {
		run := searchablePrefix(characters)
		if literal := string(run); len(literal) > len(p.literal) {
			p.literal = literal
		}
		characters = characters[max(len(run), 1):]
	}
}

// searchablePrefix returns the leading characters that are ASCII or have no case.
func searchablePrefix(characters []rune) []rune {
	end := slices.IndexFunc(characters, func(r rune) bool {
		return r == anyCharacter || r >= utf8.RuneSelf && unicode.SimpleFold(r) != r
	})
	if end < 0 {
		return characters
	}
	return characters[:end]
}

func (p *likePattern) matchAll(a *vec.Arena, out []int64, text *vec.Vector) {
	if text.Codes != nil || p.literal == "" || len(p.pieces[0].characters) > 0 {
		for i := range out {
			out[i] = vec.Bit(p.matches(a, text.Text(i)))
		}
		return
	}
	// One search through all the rows' bytes beats starting one for each short row.
	clear(out)
	data, offsets := vec.Borrow(text.Data[:text.Offsets[len(out)]]), text.Offsets
	for row := 0; row < len(out); row++ {
		found := simd.IndexFold(data[offsets[row]:], p.literal)
		if found < 0 {
			return
		}
		start := offsets[row] + int64(found)
		row += sort.Search(len(out)-row, func(i int) bool { return offsets[row+i+1] > start })
		inside := start+int64(len(p.literal)) <= offsets[row+1]
		out[row] = vec.Bit(inside && (p.decisive || p.matches(a, text.Entry(row))))
	}
}

func (p *likePattern) matches(a *vec.Arena, s string) bool {
	s, ok := p.pieces[0].strip(s)
	if !ok || len(p.pieces) == 1 {
		return ok && s == ""
	}
	last := len(p.pieces) - 1
	for i := 1; i < last; i++ {
		if s, ok = p.pieces[i].find(a, s); !ok {
			return false
		}
	}
	start := len(s)
	for range p.pieces[last].characters {
		_, size := utf8.DecodeLastRuneInString(s[:start])
		start -= size
	}
	_, ok = p.pieces[last].strip(s[start:])
	return ok
}

// strip returns what follows the piece, if s starts with it.
func (p *piece) strip(s string) (rest string, ok bool) {
	for _, want := range p.characters {
		got, size := utf8.DecodeRuneInString(s)
		if size == 0 || want != anyCharacter && want != fold(got) {
			return "", false
		}
		s = s[size:]
	}
	return s, true
}

// find returns what follows the piece's first occurrence in s.
func (p *piece) find(a *vec.Arena, s string) (rest string, ok bool) {
	for {
		a.Poll()
		if p.lead != "" {
			at := simd.IndexFold(s, p.lead)
			if at < 0 {
				return "", false
			}
			s = s[at:]
		}
		if rest, ok = p.strip(s); ok || s == "" {
			return rest, ok
		}
		_, size := utf8.DecodeRuneInString(s)
		s = s[size:]
	}
}
