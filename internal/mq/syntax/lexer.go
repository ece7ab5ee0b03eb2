package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endOfText tokenKind = iota
	word                // a name or keyword
	number
	quote    // the opening of a string, which the parser reads on from
	selector // a dot and a name
	mark     // punctuation
)

type token struct {
	kind tokenKind
	text string
	at   At
	// spaced says that white space or a comment came before, and onNewLine that it held a newline.
	spaced, onNewLine bool
}

// marks has each before those that it starts with.
var marks = [...]string{
	"//=", "...", "..", "->", "==", "!=", "<=", ">=", "=~", "!~", "&&", "||", "??", "<<", ">>",
	"|=", "+=", "-=", "*=", "/=", "%=", "//",
}

// lexer reads one token at a time, since strings hold expressions.
type lexer struct {
	source string
	// next is the offset just past token.
	next  int
	token token
}

// fail ends the parse. [Parse] recovers the error.
func (l *lexer) fail(at At, format string, args ...any) {
	panic(NewError(l.source, int(at), fmt.Errorf(format, args...)))
}

// advance moves to the next token, and returns the one that it leaves.
func (l *lexer) advance() token {
	left, from := l.token, l.next
	l.skipSpace()
	kind, length := l.measure(l.source[l.next:])
	l.token = token{
		kind: kind, text: l.source[l.next : l.next+length], at: At(l.next),
		spaced: l.next > from, onNewLine: strings.Contains(l.source[from:l.next], "\n"),
	}
	l.next += length
	return left
}

func (l *lexer) skipSpace() {
	for {
		rest := strings.TrimLeft(l.source[l.next:], " \t\r\n")
		l.next = len(l.source) - len(rest)
		if !strings.HasPrefix(rest, "#") {
			return
		}
		comment, _, _ := strings.Cut(rest, "\n")
		l.next += len(comment)
	}
}

func (l *lexer) measure(rest string) (tokenKind, int) {
	switch {
	case rest == "":
		return endOfText, 0
	case rest[0] == '"' || rest[0] == '\'':
		return quote, 1
	case strings.HasPrefix(rest, `s"`) || strings.HasPrefix(rest, `b"`):
		return quote, 2
	case isDigit(rest, 0):
		return number, numberLength(rest)
	case nameLength(rest) > 0:
		length := nameLength(rest)
		for strings.HasPrefix(rest[length:], "::") && nameLength(rest[length+2:]) > 0 {
			length += 2 + nameLength(rest[length+2:])
		}
		return word, length
	case rest[0] == '.':
		for _, name := range [...]string{".<>", ".---", ".***"} {
			if strings.HasPrefix(rest, name) {
				return selector, len(name)
			}
		}
		if length := nameLength(rest[1:]); length > 0 {
			return selector, 1 + length
		}
	}
	for _, m := range marks {
		if strings.HasPrefix(rest, m) {
			return mark, len(m)
		}
	}
	_, size := utf8.DecodeRuneInString(rest)
	return mark, size
}

func isDigit(s string, i int) bool { return i < len(s) && '0' <= s[i] && s[i] <= '9' }

func numberLength(s string) int {
	digits := func(i int) int {
		for isDigit(s, i) {
			i++
		}
		return i
	}
	end := digits(0)
	if strings.HasPrefix(s[end:], ".") && isDigit(s, end+1) {
		end = digits(end + 1)
	}
	if end < len(s) && s[end]|0x20 == 'e' {
		exponent := end + 1
		if exponent < len(s) && (s[exponent] == '+' || s[exponent] == '-') {
			exponent++
		}
		if isDigit(s, exponent) {
			end = digits(exponent)
		}
	}
	return end
}

// nameLength lets a hyphen join two words, so that "a-b" is a name and "a-1" a difference.
func nameLength(s string) int {
	starts := func(r rune) bool { return r == '_' || unicode.IsLetter(r) }
	for i, r := range s {
		if starts(r) || i > 0 && unicode.IsDigit(r) {
			continue
		}
		if following, _ := utf8.DecodeRuneInString(s[min(i+1, len(s)):]); i == 0 || r != '-' || !starts(following) {
			return i
		}
	}
	return len(s)
}

// escape reads the escape whose backslash is at l.next. In a byte string \xNN is one byte.
func (l *lexer) escape(dst []byte, isBytes bool) []byte {
	at, rest := At(l.next), l.source[l.next+1:]
	if rest == "" {
		l.fail(at, "the string does not end")
	}
	if i := strings.IndexByte("nrt0", rest[0]); i >= 0 {
		l.next += 2
		return append(dst, "\n\r\t\x00"[i])
	}
	var digits string
	switch {
	case strings.HasPrefix(rest, "u{") && strings.Contains(rest, "}"):
		digits = rest[2:strings.IndexByte(rest, '}')]
		l.next += len(`\u{}`) + len(digits)
	case rest[0] == 'u' && len(rest) > 4:
		digits = rest[1:5]
		l.next += len(`\uNNNN`)
	case rest[0] == 'x' && len(rest) > 2:
		digits = rest[1:3]
		l.next += len(`\xNN`)
	case strings.IndexByte(`\"'/[](){}+*?^$|-.sSdDwW`, rest[0]) >= 0:
		l.next += 2
		return append(dst, rest[0])
	}
	code, err := strconv.ParseUint(digits, 16, 31)
	if err != nil || !utf8.ValidRune(rune(code)) {
		l.fail(at, `unknown escape in a string; write \\ for a backslash`)
	}
	if isBytes && rest[0] == 'x' {
		return append(dst, byte(code))
	}
	return utf8.AppendRune(dst, rune(code))
}
