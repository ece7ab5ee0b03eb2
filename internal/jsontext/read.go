package jsontext

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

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
	if i := strings.IndexByte("bfnrt", s[0]); i >= 0 {
		return rune("\b\f\n\r\t"[i]), s[1:]
	}
	r, ok := hex4(s)
	if !ok {
		return rune(s[0]), s[1:]
	}
	rest = s[hexLength:]
	if utf16.IsSurrogate(r) && strings.HasPrefix(rest, `\`) {
		second, _ := hex4(rest[1:])
		if pair := utf16.DecodeRune(r, second); pair != utf8.RuneError {
			return pair, rest[1+hexLength:]
		}
	}
	return r, rest
}

const hexLength = len("uXXXX")

// hex4 reads a "u" and four hexadecimal digits.
func hex4(s string) (rune, bool) {
	if len(s) < hexLength || s[0] != 'u' {
		return 0, false
	}
	n, err := strconv.ParseUint(s[1:hexLength], 16, 16)
	return rune(n), err == nil
}
