package jsontext

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// maxDepth bounds the recursion of everything that walks a value.
const maxDepth = 1000

// SyntaxError says where and why a text stops being JSON.
type SyntaxError struct {
	// Offset counts bytes from the start of the text.
	Offset   int
	expected string
	found    rune // negative at the end of the text
}

func (e *SyntaxError) Error() string {
	if e.found < 0 {
		return fmt.Sprintf("expected %s but the text ends", e.expected)
	}
	return fmt.Sprintf("expected %s but found %q", e.expected, e.found)
}

// AppendCompact checks that text is one JSON value, and appends it in compact
// form: no white space, and strings as [AppendString] spells them, so that equal
// strings are equal bytes. The functions that take values apart rely on that form.
func AppendCompact(dst []byte, text string) ([]byte, error) {
	c := compactor{text: text, out: dst}
	if !c.whole() {
		return dst, c.failure()
	}
	return c.out, nil
}

// AppendFirst is like [AppendCompact] for a text that may go on after its first
// value. It returns the number of bytes that it read.
func AppendFirst(dst []byte, text string) (out []byte, read int, err error) {
	c := compactor{text: text, out: dst}
	if !c.value(0) {
		return dst, 0, c.failure()
	}
	return c.out, c.at, nil
}

// Valid reports whether text is one JSON value. It works in scratch, and returns it for reuse.
func Valid(scratch []byte, text string) ([]byte, bool) {
	c := compactor{text: text, out: scratch[:0]}
	ok := c.whole()
	return c.out, ok
}

type compactor struct {
	text     string
	at       int
	out      []byte
	expected string
}

func (c *compactor) fail(expected string) bool {
	c.expected = expected
	return false
}

func (c *compactor) failure() error {
	found := rune(-1)
	if c.at < len(c.text) {
		found, _ = utf8.DecodeRuneInString(c.text[c.at:])
	}
	return &SyntaxError{Offset: c.at, expected: c.expected, found: found}
}

// peek returns the next byte, or 0 at the end.
func (c *compactor) peek() byte {
	if c.at < len(c.text) {
		return c.text[c.at]
	}
	return 0
}

// token skips white space and peeks.
func (c *compactor) token() byte {
	for {
		if b := c.peek(); b != ' ' && b != '\n' && b != '\t' && b != '\r' {
			return b
		}
		c.at++
	}
}

// accept copies the next token if it is the punctuation b.
func (c *compactor) accept(b byte) bool {
	if c.token() != b {
		return false
	}
	c.out = append(c.out, b)
	c.at++
	return true
}

func (c *compactor) whole() bool {
	if !c.value(0) {
		return false
	}
	c.token()
	return c.at == len(c.text) || c.fail("nothing more")
}

func (c *compactor) value(depth int) bool {
	switch b := c.token(); {
	case b == '"':
		return c.quoted()
	case b == '-' || isDigit(b):
		return c.number()
	case b != '{' && b != '[':
		return c.word()
	case depth == maxDepth:
		return c.fail("at most 1000 levels of nesting")
	case c.accept('{'):
		return c.object(depth + 1)
	default:
		return c.accept('[') && c.array(depth+1)
	}
}

func (c *compactor) object(depth int) bool {
	for first := true; !c.accept('}'); first = false {
		if !first && !c.accept(',') {
			return c.fail("',' or '}'")
		}
		if c.token() != '"' {
			return c.fail("a key in double quotes")
		}
		if !c.quoted() {
			return false
		}
		if !c.accept(':') {
			return c.fail("':'")
		}
		if !c.value(depth) {
			return false
		}
	}
	return true
}

func (c *compactor) array(depth int) bool {
	for first := true; !c.accept(']'); first = false {
		if !first && !c.accept(',') {
			return c.fail("',' or ']'")
		}
		if !c.value(depth) {
			return false
		}
	}
	return true
}

func (c *compactor) word() bool {
	for _, word := range [...]string{"true", "false", "null"} {
		if strings.HasPrefix(c.text[c.at:], word) {
			c.out = append(c.out, word...)
			c.at += len(word)
			return true
		}
	}
	return c.fail("a value")
}

func isDigit(b byte) bool { return b-'0' <= 9 }

func (c *compactor) skip(set string) bool {
	found := strings.IndexByte(set, c.peek()) >= 0
	if found {
		c.at++
	}
	return found
}

func (c *compactor) digits() bool {
	start := c.at
	for isDigit(c.peek()) {
		c.at++
	}
	return c.at > start || c.fail("a digit")
}

func (c *compactor) number() bool {
	start := c.at
	c.skip("-")
	if c.skip("0") {
		if isDigit(c.peek()) {
			return c.fail("a number without leading zeros")
		}
	} else if !c.digits() {
		return false
	}
	if c.skip(".") && !c.digits() {
		return false
	}
	if c.skip("eE") {
		if c.skip("+-"); !c.digits() {
			return false
		}
	}
	c.out = append(c.out, c.text[start:c.at]...)
	return true
}

func (c *compactor) quoted() bool {
	c.out = append(c.out, '"')
	for c.at++; ; {
		start := c.at
		for b := c.peek(); b >= ' ' && b != '"' && b != '\\'; b = c.peek() {
			c.at++
		}
		c.out = appendEscaped(c.out, c.text[start:c.at])
		switch c.peek() {
		case '"':
			return c.accept('"')
		case '\\':
			if !c.escape() {
				return false
			}
		default:
			return c.fail("a closing quote")
		}
	}
}

func (c *compactor) escape() bool {
	c.at++
	if _, ok := hex4(c.text[c.at:]); !ok && strings.IndexByte(`"\/bfnrt`, c.peek()) < 0 {
		return c.fail(`an escape such as \n, \\ or \u00e9`)
	}
	r, rest := unescape(c.text[c.at:])
	c.at = len(c.text) - len(rest)
	var encoded [utf8.UTFMax]byte
	c.out = appendEscaped(c.out, string(utf8.AppendRune(encoded[:0], r)))
	return true
}
