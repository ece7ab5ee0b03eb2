package jsontext

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// AppendCompact checks that text is JSON, and appends it without white space.
func AppendCompact(dst []byte, text string) ([]byte, error) {
	buffer := bytes.NewBuffer(dst)
	err := json.Compact(buffer, []byte(text))
	return buffer.Bytes(), err
}

// AppendBare appends a valid JSON value as people read it: a string without its
// quotes and escapes, anything else as it is.
func AppendBare(dst []byte, value string) []byte {
	if len(value) < 2 || value[0] != '"' {
		return append(dst, value...)
	}
	rest := value[1 : len(value)-1]
	for {
		plain, escape, found := strings.Cut(rest, `\`)
		dst = append(dst, plain...)
		if !found || escape == "" {
			return dst
		}
		var r rune
		r, rest = unescape(escape)
		dst = utf8.AppendRune(dst, r)
	}
}

// unescape decodes the escape whose backslash came just before s.
func unescape(s string) (r rune, rest string) {
	const digits = len("uXXXX")
	if i := strings.IndexByte("bfnrt", s[0]); i >= 0 {
		return rune("\b\f\n\r\t"[i]), s[1:]
	}
	if s[0] != 'u' || len(s) < digits {
		return rune(s[0]), s[1:]
	}
	first, _ := strconv.ParseUint(s[1:digits], 16, 16)
	r, rest = rune(first), s[digits:]
	if utf16.IsSurrogate(r) && len(rest) > digits && strings.HasPrefix(rest, `\u`) {
		second, _ := strconv.ParseUint(rest[2:digits+1], 16, 16)
		if pair := utf16.DecodeRune(r, rune(second)); pair != utf8.RuneError {
			return pair, rest[digits+1:]
		}
	}
	return r, rest
}
