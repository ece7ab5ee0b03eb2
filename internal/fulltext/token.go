// Package fulltext cuts text into terms, matches queries against them and ranks by BM25.
//
// Text is brought to NFKC and its case is folded. A term is a run of letters
// and digits, or in a script that is written without spaces each pair of
// neighbouring characters. Terms are known by a 48-bit hash.
package fulltext

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Term is the hash of a word or a pair of characters. Stores keep it, so it never changes.
type Term = int64

// token is one occurrence of a term, at some bytes of the text.
type token struct {
	term       Term
	start, end int
	// overlaps says that it is a pair whose first character ended the pair before it.
	overlaps bool
	// single is the character of a token that has no neighbour to pair with.
	single rune
}

// The hash is FNV-1a over the folded characters, mixed so that its high bits are as good as its low.
const (
	hashSeed  = 14695981039346656037
	hashPrime = 1099511628211
)

func extend(hash uint64, r rune) uint64 { return (hash ^ uint64(r)) * hashPrime }

func finish(hash uint64) Term { return Term((hash ^ hash>>32) * 0x9E3779B97F4A7C15 >> 16) }

// notASCII marks in asciiFold the bytes that need the slow path. Separators are 0.
const notASCII = 0xFF

var asciiFold = func() (table [256]byte) {
	for c := range table {
		switch {
		case c >= utf8.RuneSelf:
			table[c] = notASCII
		case '0' <= c && c <= '9':
			table[c] = byte(c)
		case 'a' <= c|0x20 && c|0x20 <= 'z':
			table[c] = byte(c | 0x20)
		}
	}
	return table
}()

// scanner finds the tokens of a text.
type scanner struct {
	emit func(token)
	// character, unless nil, is also told of each character of an unspaced script.
	character func(r rune, start, end int)

	// word is the word so far, if wordEnd is past wordStart.
	word               uint64
	wordStart, wordEnd int
	// last is the character before, in a run of run unspaced ones.
	last               rune
	lastStart, lastEnd int
	run                int
}

func (s *scanner) scan(text string) {
	for i := 0; i < len(text); i++ {
		c := asciiFold[text[i]]
		if c == 0 {
			continue
		}
		start, hash := i, uint64(hashSeed)
		for c != 0 && c != notASCII {
			hash = extend(hash, rune(c))
			if i++; i == len(text) {
				break
			}
			c = asciiFold[text[i]]
		}
		if c != notASCII {
			s.emit(token{term: finish(hash), start: start, end: i})
			continue
		}
		for i < len(text) && asciiFold[text[i]] != 0 {
			i++
		}
		s.scanUnicode(text[start:i], start)
	}
}

// scanUnicode takes a piece of text that has no ASCII separator.
func (s *scanner) scanUnicode(piece string, offset int) {
	normal := len(piece)
	if strings.ContainsFunc(piece, mayChange) {
		normal = norm.NFKC.QuickSpanString(piece)
	}
	for i, r := range piece[:normal] {
		s.add(r, offset+i, offset+i+max(utf8.RuneLen(r), 1))
	}
	if normal < len(piece) {
		var segments norm.Iter
		segments.InitString(norm.NFKC, piece[normal:])
		for start := 0; !segments.Done(); {
			// Each character that a segment becomes stands for all of it.
			segment := string(segments.Next())
			_, size := utf8.DecodeRuneInString(piece[normal+start:])
			end := max(segments.Pos(), start+size)
			for _, r := range segment {
				s.add(r, offset+normal+start, offset+normal+end)
			}
			start = segments.Pos()
		}
	}
	s.endWord()
	s.endRun()
}

// mayChange is false for the commonest characters, of which NFKC leaves any text as it is.
func mayChange(r rune) bool {
	stable := r < utf8.RuneSelf || 'À' <= r && r <= 'ı' || 'Ѐ' <= r && r <= 'џ' || 'ぁ' <= r && r <= 'ゖ' || 'ァ' <= r && r <= 'ー' ||
		'一' <= r && r <= '鿿' || '가' <= r && r <= '힣' || r == '、' || r == '。' || '‘' <= r && r <= '”'
	return !stable
}

func (s *scanner) add(r rune, start, end int) {
	switch {
	case r < utf8.RuneSelf && asciiFold[r] != 0:
		if s.endRun(); s.wordEnd == s.wordStart {
			s.word, s.wordStart = hashSeed, start
		}
		s.word, s.wordEnd = extend(s.word, rune(asciiFold[r])), end
	case isUnspaced(r):
		s.endWord()
		if s.character != nil {
			s.character(r, start, end)
		}
		if s.run > 0 {
			s.emit(token{term: finish(extend(extend(hashSeed, s.last), r)), start: s.lastStart, end: end, overlaps: s.run > 1})
		}
		s.last, s.lastStart, s.lastEnd, s.run = r, start, end, s.run+1
	case unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r) && s.wordEnd > s.wordStart:
		if s.endRun(); s.wordEnd == s.wordStart {
			s.word, s.wordStart = hashSeed, start
		}
		if r = unicode.ToLower(unicode.ToUpper(r)); r == 'ß' {
			s.word, r = extend(s.word, 's'), 's'
		}
		s.word, s.wordEnd = extend(s.word, r), end
	default:
		s.endWord()
		s.endRun()
	}
}

func (s *scanner) endWord() {
	if s.wordEnd > s.wordStart {
		s.emit(token{term: finish(s.word), start: s.wordStart, end: s.wordEnd})
	}
	s.wordStart, s.wordEnd = 0, 0
}

func (s *scanner) endRun() {
	if s.run == 1 {
		s.emit(token{term: finish(extend(hashSeed, s.last)), start: s.lastStart, end: s.lastEnd, single: s.last})
	}
	s.run = 0
}

func isUnspaced(r rune) bool {
	switch {
	case r < 0x0E00:
		return false
	case 0x4E00 <= r && r <= 0x9FFF, 0x3041 <= r && r <= 0x3096, 0x30A1 <= r && r <= 0x30FA, r == 'ー':
		return true
	default:
		return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar) &&
			unicode.In(r, unicode.L, unicode.M, unicode.N)
	}
}
