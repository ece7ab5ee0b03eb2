package builtin

import (
	"crypto/md5"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"hash"
	"html"
	"net/url"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/value"
)

func encodingFunctions() []entry {
	return []entry{
		{"base64", "input", "Text or bytes in Base64.", recode(toBase64(base64.StdEncoding))},
		{"base64d", "text", "The text that Base64 spells.", recode(fromBase64(base64.RawStdEncoding))},
		{"base64url", "input", "Text or bytes in the Base64 of URLs, without padding.", recode(toBase64(base64.RawURLEncoding))},
		{"base64urld", "text", "The text that the Base64 of URLs spells.", recode(fromBase64(base64.RawURLEncoding))},
		{"md5", "input", "The MD5 digest in hexadecimal.", recode(digest(md5.New))},
		{"sha256", "input", "The SHA-256 digest in hexadecimal.", recode(digest(sha256.New))},
		{"sha512", "input", "The SHA-512 digest in hexadecimal.", recode(digest(sha512.New))},
		{"url_encode", "text", "The text with all but ASCII letters and digits percent-encoded.", recode(percentEncode)},
		{"url_decode", "text", "The text with percent-encoding resolved.", recode(url.PathUnescape)},
		{"html_escape", "text", "The text with HTML's special characters as entities.", func(c call) any {
			return c.edit(func(s string) string { return strings.ReplaceAll(html.EscapeString(s), "&#34;", "&quot;") })
		}},
		{"html_unescape", "text", "The text with entities resolved.", func(c call) any { return c.edit(html.UnescapeString) }},
		{"strip_tags", "text", "The text without HTML tags.", func(c call) any { return c.edit(stripTags) }},
		{"to_hex", "bytes", "The bytes in hexadecimal.", orNone(func(c call) any { return hex.EncodeToString([]byte(c.bytes(0))) })},
		{"from_hex", "text", "The bytes that hexadecimal spells.", orNone(func(c call) any {
			decoded, err := hex.DecodeString(c.text(0))
			c.check(err)
			return value.Bytes(decoded)
		})},
		{"utf8", "bytes", "The text that the bytes are in UTF-8.", orNone(func(c call) any {
			if !utf8.ValidString(c.bytes(0)) {
				c.fail("the bytes are not UTF-8")
			}
			return c.bytes(0)
		})},
		{"decode", "bytes, encoding", "The text that the bytes are in an encoding, such as shift_jis.", orNone(func(c call) any {
			text, err := c.encoding(1).NewDecoder().String(c.bytes(0))
			c.check(err)
			return text
		})},
		{"encode", "text, encoding", "The text's bytes in an encoding.", orNone(func(c call) any {
			encoded, err := c.encoding(1).NewEncoder().String(c.text(0))
			c.check(err)
			return value.Bytes(encoded)
		})},
	}
}

// recode makes a function of text, a node's text, bytes, or any other value as text.
func recode(change func(string) (string, error)) func(call) any {
	return func(c call) any {
		checked := func(s string) string {
			changed, err := change(s)
			c.check(err)
			return strings.ToValidUTF8(changed, string(utf8.RuneError))
		}
		switch v := c.args[0].(type) {
		case nil, string, *mdnode.Node:
			return c.edit(checked)
		case value.Bytes:
			return checked(string(v))
		default:
			return checked(c.String(v))
		}
	}
}

func toBase64(alphabet *base64.Encoding) func(string) (string, error) {
	return func(s string) (string, error) { return alphabet.EncodeToString([]byte(s)), nil }
}

func fromBase64(alphabet *base64.Encoding) func(string) (string, error) {
	return func(s string) (string, error) {
		decoded, err := alphabet.DecodeString(strings.TrimRight(s, "="))
		return string(decoded), err
	}
}

func digest(algorithm func() hash.Hash) func(string) (string, error) {
	return func(s string) (string, error) {
		h := algorithm()
		_, err := h.Write([]byte(s))
		return hex.EncodeToString(h.Sum(nil)), err
	}
}

func percentEncode(text string) (string, error) {
	var encoded []byte
	for _, b := range []byte(text) {
		if isAlphanumeric(rune(b)) {
			encoded = append(encoded, b)
		} else {
			encoded = fmt.Appendf(encoded, "%%%02X", b)
		}
	}
	return string(encoded), nil
}

func stripTags(text string) string {
	var kept strings.Builder
	for {
		before, tag, _ := strings.Cut(text, "<")
		_, after, closed := strings.Cut(tag, ">")
		if !closed {
			return kept.String() + text
		}
		kept.WriteString(before)
		text = after
	}
}

func (c call) encoding(i int) encoding.Encoding {
	found, err := htmlindex.Get(c.text(i))
	if err != nil {
		c.fail("unknown encoding %.40q", c.text(i))
	}
	return found
}
