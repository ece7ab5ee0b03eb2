package dialect

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// lexer cuts text into tokens, dropping spaces and comments.
type lexer struct {
	source string
	at     int
}

// statement returns the tokens up to the next semicolon, with brackets paired.
func (l *lexer) statement() ([]token, error) {
	// The tokens of every open bracket are on one stack.
	stack := make([]token, 0, 16)
	var opened []int
	for chainStart := 0; ; {
		t, err := l.next()
		switch {
		case err != nil:
			return nil, err
		case t.kind == end || t.is(";"):
			if len(opened) > 0 {
				return nil, errorAt(stack[opened[len(opened)-1]], "syntax error: this bracket is never closed")
			}
			return stack, nil
		case t.is("("):
			if opened = append(opened, len(stack)); len(opened) > MaxNesting {
				return nil, errorAt(t, "brackets are nested deeper than the limit of %d", MaxNesting)
			}
		case t.is(")"):
			if len(opened) == 0 {
				return nil, errorAt(t, "syntax error: this bracket was never opened")
			}
			first := opened[len(opened)-1]
			t = token{kind: group, start: stack[first].start, end: t.end, inner: append([]token(nil), stack[first+1:]...)}
			stack, opened = stack[:first], opened[:len(opened)-1]
		}
		if chainStart = min(chainStart, len(stack)); t.is(",") {
			chainStart = len(stack)
		} else if len(stack)-chainStart > longestChain {
			return nil, chainTooLong(int(stack[chainStart].start))
		}
		stack = append(stack, t)
	}
}

func errorAt(t token, format string, args ...any) error {
	return &Error{Offset: int(t.start), Message: fmt.Sprintf(format, args...)}
}

func (l *lexer) next() (token, error) {
	if err := l.skipSpace(); err != nil || l.at == len(l.source) {
		return token{}, err
	}
	t := token{start: int32(l.at)}
	rest := l.source[l.at:]
	var size int
	var problem string
	switch c := rest[0]; {
	case c == '\'':
		t.kind = text
		t.text, size, problem = quoted(rest, "string")
	case c == '"' || c == '`':
		t.kind = name
		t.text, size, problem = quoted(rest, "quoted name")
		if problem == "" && (t.text == "" || strings.ContainsAny(t.text, "\x00"+Marker)) {
			problem = "a name cannot be empty or hold control characters (text goes in 'single quotes')"
		}
	case isDigit(c) || c == '.' && len(rest) > 1 && isDigit(rest[1]):
		t.kind = number
		t.text, size, problem = numeral(rest)
	case (c == 'x' || c == 'X') && strings.HasPrefix(rest[1:], "'"):
		t.kind = number
		t.text, size, problem = binaryString(rest)
	case wordLength(rest) > 0:
		size = wordLength(rest)
		t.kind, t.text = word, strings.ToLower(rest[:size])
	default:
		t.kind = symbol
		t.text, size, problem = punctuation(rest)
	}
	if problem == "" && !utf8.ValidString(rest[:size]) {
		problem = "the text is not valid UTF-8"
	}
	if problem != "" {
		return t, errorAt(t, "%s", problem)
	}
	l.at += size
	t.end = int32(l.at)
	return t, nil
}

func (l *lexer) skipSpace() error {
	for l.at < len(l.source) && l.source[l.at] == ' ' {
		l.at++
	}
	if l.at < len(l.source) {
		if c := l.source[l.at]; c > ' ' && c < utf8.RuneSelf && c != '-' && c != '/' {
			return nil
		}
	}
	for {
		rest := strings.TrimLeftFunc(l.source[l.at:], func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' })
		l.at = len(l.source) - len(rest)
		switch {
		case strings.HasPrefix(rest, "--"):
			size := strings.IndexAny(rest, "\r\n")
			if size < 0 {
				size = len(rest)
			}
			l.at += size
		case strings.HasPrefix(rest, "/*"):
			size := strings.Index(rest[2:], "*/")
			if size < 0 {
				return &Error{Offset: l.at, Message: "syntax error: this comment is never closed"}
			}
			l.at += size + len("/**/")
		default:
			return nil
		}
	}
}

// quoted reads up to the closing quote. A doubled quote stands for itself.
func quoted(s, what string) (content string, size int, problem string) {
	quote := s[:1]
	for size = 1; ; size++ {
		next := strings.Index(s[size:], quote)
		if next < 0 {
			return "", 0, "syntax error: this " + what + " is never closed"
		}
		if size += next + 1; !strings.HasPrefix(s[size:], quote) {
			if content = s[1 : size-1]; size > next+2 {
				content = strings.ReplaceAll(content, quote+quote, quote)
			}
			return content, size, ""
		}
	}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func wordLength(s string) int {
	for i, r := range s {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || r != '$' && !unicode.IsDigit(r) && !unicode.IsMark(r)) {
			return i
		}
	}
	return len(s)
}

// numeral returns a number as TiDB should see it: its digits, which a DECIMAL may need, or a double with an exponent.
func numeral(s string) (spelling string, size int, problem string) {
	hex := strings.HasPrefix(s, "0x") || strings.HasPrefix(s, "0X")
	for ; size < len(s); size++ {
		c := s[size]
		sign := (c == '+' || c == '-') && !hex && s[size-1]|0x20 == 'e'
		if !isDigit(c) && c != '.' && c != '_' && !sign && (c|0x20 < 'a' || c|0x20 > 'z') {
			break
		}
	}
	written, base := s[:size], 10
	digits := written
	if hex {
		digits, base = written[2:], 16
	}
	// One more than the largest integer may be about to get a minus sign.
	if n, err := strconv.ParseUint(digits, base, 64); err == nil && n <= 1<<63 {
		if written[0] != '0' {
			return written, size, ""
		}
		return strconv.FormatUint(n, 10), size, ""
	}
	f, err := strconv.ParseFloat(written, 64)
	if err != nil || hex {
		return "", 0, "syntax error: " + abridge(written) + " is not a number that mqdb can hold"
	}
	switch whole, fraction, pointed := strings.Cut(written, "."); {
	case strings.Trim(written, "0123456789.") != "":
		return strconv.FormatFloat(f, 'e', -1, 64), size, ""
	case pointed:
		// TiDB takes any word after a point for a name.
		return cmp.Or(whole, "0") + "." + cmp.Or(fraction, "0"), size, ""
	default:
		return written, size, ""
	}
}

// binaryString reads X'…'.
func binaryString(s string) (spelling string, size int, problem string) {
	digits, size, problem := quoted(s[1:], "string")
	if problem == "" && (len(digits)%2 != 0 || strings.Trim(digits, "0123456789abcdefABCDEF") != "") {
		problem = "syntax error: a binary string is pairs of hexadecimal digits, as in X'0AFF'"
	}
	return "X'" + digits + "'", size + 1, problem
}

func punctuation(s string) (spelling string, size int, problem string) {
	if c := s[0]; c == ',' || c == '(' || c == ')' {
		return s[:1], 1, ""
	}
	for _, known := range [...]string{"->>", "<=>", "->", "::", ":=", "=>", "==", "<=", ">=", "<>", "!=", "<<", ">>", "||", "&&"} {
		if strings.HasPrefix(s, known) {
			return known, len(known), ""
		}
	}
	if strings.IndexByte("(),;.+-*/%=<>&|~!?", s[0]) >= 0 {
		return s[:1], 1, ""
	}
	r, size := utf8.DecodeRuneInString(s)
	switch {
	case r == utf8.RuneError && size == 1:
		return "", 0, "the text is not valid UTF-8"
	case r == '^':
		return "", 0, "the operator ^ is not implemented: write pow(a, b)"
	case strings.ContainsRune("‘’“”", r):
		return "", 0, fmt.Sprintf("syntax error: %c is a curly quote; SQL needs straight ones", r)
	case r == '[':
		return "", 0, `syntax error: square brackets are not implemented: write list -> 0 for an element, json_array(…) for a list, or "name"`
	case strings.ContainsRune("$:@", r):
		return "", 0, "named and numbered parameters are not implemented: write ?"
	default:
		return "", 0, fmt.Sprintf("syntax error: unexpected character %q", r)
	}
}

func abridge(s string) string {
	const most = 40
	if len(s) > most {
		return strings.ToValidUTF8(s[:most], "") + "…"
	}
	return s
}
