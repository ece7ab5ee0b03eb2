package inline

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/yuin/goldmark/util"

	"mqdb/internal/mdnode"
)

func autolink(scheme, written string) *mdnode.Node {
	link := mdnode.New(mdnode.Link, &mdnode.Node{Kind: mdnode.Text, Value: written})
	link.URL, link.Autolink = scheme+written, true
	return link
}

// addressLength measures the domain and path that source starts with, by
// GitHub's rules for bare links. It also returns how many bytes it looked at.
func addressLength(source string) (length, searched int) {
	if first, _ := utf8.DecodeRuneInString(source); !unicode.IsLetter(first) && !unicode.IsDigit(first) {
		return 0, 0
	}
	searched = len(source)
	for i, r := range source {
		if r == '<' || unicode.IsSpace(r) || r == ']' && (strings.HasPrefix(source[i:], "](") || strings.HasPrefix(source[i:], "][")) {
			searched = i
			break
		}
	}
	address := trimTrail(source[:searched])
	domain := address
	if end := strings.IndexAny(address, "/?#:"); end >= 0 {
		domain = address[:end]
	}
	for range 2 {
		dot := strings.LastIndexByte(domain, '.')
		if strings.Contains(domain[dot+1:], "_") {
			return 0, searched
		}
		domain = domain[:max(dot, 0)]
	}
	return len(address), searched
}

// trimTrail drops the punctuation that belongs to the sentence around an address.
func trimTrail(address string) string {
	unopened := strings.Count(address, ")") - strings.Count(address, "(")
	for address != "" {
		rest := address[:len(address)-1]
		switch last := address[len(rest)]; {
		case last == ')' && unopened > 0:
			unopened--
		case last == ';':
			if name := strings.TrimRightFunc(rest, unicode.IsLetter); len(name) < len(rest) && strings.HasSuffix(name, "&") {
				rest = name[:len(name)-1]
			}
		case strings.IndexByte(`!"'*,.:?_~]`, last) < 0:
			return address
		}
		address = rest
	}
	return address
}

// mayHaveAddress is a quick test that every text with an address passes.
func mayHaveAddress(text string) bool {
	return strings.Contains(text, "@") || strings.Contains(text, "www.") || strings.Contains(text, "://")
}

// findAddress finds the first web or e-mail address in text, and what its URL
// needs before it. End is 0 if there is none.
func findAddress(text string) (start, end int, scheme string) {
	for i := 0; i < len(text); i++ {
		var opening string
		switch rest := text[i:]; {
		case rest[0] == '@':
			if start, end = emailAround(text, i); end > 0 {
				return start, end, "mailto:"
			}
			continue
		case strings.HasPrefix(rest, "www.") && (i == 0 || strings.IndexByte(" \t\n(*_[]~", text[i-1]) >= 0):
			opening, scheme = "www.", "http://"
		case (strings.HasPrefix(rest, "http://") || strings.HasPrefix(rest, "https://")) && (i == 0 || !isLetter(text[i-1])):
			opening, scheme = rest[:strings.IndexByte(rest, '/')+2], ""
		default:
			continue
		}
		length, searched := addressLength(text[i+len(opening):])
		if length > 0 {
			return i, i + len(opening) + length, scheme
		}
		i += searched
	}
	return 0, 0, ""
}

func emailAround(text string, at int) (start, end int) {
	allowed := func(c byte, marks string) bool { return util.IsAlphaNumeric(c) || strings.IndexByte(marks, c) >= 0 }
	for start = at; start > 0 && allowed(text[start-1], ".+-_"); {
		start--
	}
	dotted := false
	for end = at + 1; end < len(text); end++ {
		if text[end] == '.' && end+1 < len(text) && util.IsAlphaNumeric(text[end+1]) {
			dotted = true
		} else if !allowed(text[end], "-_") {
			break
		}
	}
	if start == at || start > 0 && text[start-1] == '/' || !dotted || !isLetter(text[end-1]) {
		return 0, 0
	}
	return start, end
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
