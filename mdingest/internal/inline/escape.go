package inline

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/yuin/goldmark/util"
)

// longestEntity is the length of "&CounterClockwiseContourIntegral;".
const longestEntity = 33

// Unescape resolves backslash escapes and entities.
func Unescape(source string) string {
	if !strings.ContainsAny(source, `\&`) {
		return source
	}
	return string(appendUnescaped(nil, source))
}

// appendUnescaped makes one pass, so that what an escape gives is not read again.
func appendUnescaped(dst []byte, source string) []byte {
	copied := 0
	for i := 0; i < len(source)-1; i++ {
		if classes[source[i]] != escape {
			continue
		}
		if source[i] == '&' {
			if characters, length := entity(source[i:]); length > 0 {
				dst = append(append(dst, source[copied:i]...), characters...)
				copied = i + length
				i = copied - 1
			}
		} else if util.IsPunct(source[i+1]) {
			dst = append(dst, source[copied:i]...)
			i++
			copied = i
		}
	}
	return append(dst, source[copied:]...)
}

// entity decodes the entity that source starts with. Its length is 0 if there is none.
func entity(source string) (characters []byte, length int) {
	name, _, ended := strings.Cut(source[1:min(len(source), longestEntity)], ";")
	if !ended || name == "" {
		return nil, 0
	}
	length = len("&;") + len(name)
	digits, numeric := strings.CutPrefix(name, "#")
	if !numeric {
		if named, ok := util.LookUpHTML5EntityByName(name); ok {
			return named.Characters, length
		}
		return nil, 0
	}
	base, maxDigits := 10, 7
	if strings.HasPrefix(digits, "x") || strings.HasPrefix(digits, "X") {
		digits, base, maxDigits = digits[1:], 16, 6
	}
	code, err := strconv.ParseUint(digits, base, 31)
	if err != nil || len(digits) > maxDigits {
		return nil, 0
	}
	if code == 0 {
		code = utf8.RuneError
	}
	return utf8.AppendRune(nil, rune(code)), length
}
