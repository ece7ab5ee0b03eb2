package mdnode

import "strings"

// special marks the bytes of text that may need a backslash.
var special = [256]bool{
	'\\': true, '`': true, '*': true, '_': true, '[': true, ']': true, '|': true, '~': true, '$': true,
	'<': true, '&': true, '\n': true,
}

// appendEscaped writes text so that it is read back as text, even at the start
// of a line. Followed says that more of its paragraph comes after it.
func appendEscaped(dst []byte, text string, followed bool) []byte {
	copied, marker, lastAngle := 0, blockMarker(text), strings.LastIndexByte(text, '>')
	for i := range len(text) {
		c := text[i]
		if !special[c] && i != marker {
			continue
		}
		escape := true
		switch rest := text[i+1:]; c {
		case '\n':
			if escape, marker = false, blockMarker(rest); marker >= 0 {
				marker += i + 1
			}
		case '<':
			mayClose := followed || i < lastAngle || i == 0 || text[i-1] == '\n'
			escape = mayClose && rest != "" && (isLetter(rest[0]) || strings.IndexByte("/!?", rest[0]) >= 0)
		case '&':
			escape = startsEntity(rest)
		}
		if escape {
			dst = append(append(dst, text[copied:i]...), '\\')
			copied = i
		}
	}
	return append(dst, text[copied:]...)
}

// blockMarker returns the offset of the byte that could make a line open a block, or -1.
func blockMarker(line string) int {
	digits := 0
	for digits < len(line) && isDigit(line[digits]) {
		digits++
	}
	switch {
	case digits < len(line) && digits > 0 && strings.IndexByte(".)", line[digits]) >= 0:
		return digits
	case line != "" && strings.IndexByte("#+-=>", line[0]) >= 0, strings.HasPrefix(line, ":-"):
		return 0
	default:
		return -1
	}
}

func startsEntity(rest string) bool {
	rest = strings.TrimPrefix(rest, "#")
	for i := range len(rest) {
		if !isAlphanumeric(rest[i]) {
			return i > 0 && rest[i] == ';'
		}
	}
	return false
}

// appendQuoted puts a backslash before the given characters, and before what would read as an entity.
func appendQuoted(dst []byte, text, characters string) []byte {
	for i := range len(text) {
		if c := text[i]; strings.IndexByte(characters, c) >= 0 || c == '&' && startsEntity(text[i+1:]) {
			dst = append(dst, '\\')
		}
		dst = append(dst, text[i])
	}
	return dst
}

// longestRun returns the length of the longest run of c in text.
func longestRun(text string, c byte) (longest int) {
	for {
		start := strings.IndexByte(text, c)
		if start < 0 {
			return longest
		}
		end := start
		for end < len(text) && text[end] == c {
			end++
		}
		longest, text = max(longest, end-start), text[end:]
	}
}

func isLetter(c byte) bool       { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isDigit(c byte) bool        { return '0' <= c && c <= '9' }
func isAlphanumeric(c byte) bool { return isLetter(c) || isDigit(c) }
