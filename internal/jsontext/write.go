// Package jsontext reads and writes JSON as text, in place. The engine keeps
// JSON values as their text and touches millions of them in a query, so it
// cannot afford the tree of allocations that encoding/json builds.
package jsontext

import (
	"bytes"
	"math"
	"strconv"
)

// AppendString appends s as a JSON string. Every control character is escaped,
// DEL and the C1 range included, so the result is safe to print on a terminal.
func AppendString(dst []byte, s string) []byte {
	return append(appendEscaped(append(dst, '"'), s), '"')
}

func appendEscaped(dst []byte, s string) []byte {
	const hex = "0123456789abcdef"
	start := 0
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c >= ' ' && c != '"' && c != '\\' && c != 0x7f && c != 0xc2 {
			continue
		}
		if c == 0xc2 && (i+1 == len(s) || s[i+1] >= 0xa0) {
			continue
		}
		dst = append(dst, s[start:i]...)
		switch c {
		case '"', '\\':
			dst = append(dst, '\\', c)
		case '\n':
			dst = append(dst, `\n`...)
		case '\r':
			dst = append(dst, `\r`...)
		case '\t':
			dst = append(dst, `\t`...)
		case 0xc2:
			i++
			c = s[i]
			fallthrough
		default:
			dst = append(dst, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		}
		start = i + 1
	}
	return append(dst, s[start:]...)
}

// AppendFloat appends the shortest decimal that reads back as f, with ".0"
// after a whole number so that it stays a double. Infinities and NaN, which
// JSON lacks, come out as "+Inf", "-Inf" and "NaN".
func AppendFloat(dst []byte, f float64) []byte {
	if size := math.Abs(f); size != 0 && (size < 1e-6 || size >= 1e21) || math.IsNaN(f) {
		return strconv.AppendFloat(dst, f, 'e', -1, 64)
	}
	start := len(dst)
	dst = strconv.AppendFloat(dst, f, 'f', -1, 64)
	if bytes.IndexByte(dst[start:], '.') < 0 {
		dst = append(dst, ".0"...)
	}
	return dst
}
