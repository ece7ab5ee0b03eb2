package function

import (
	"unicode"
	"unicode/utf8"

	"mqdb/internal/simd"
	"mqdb/internal/vec"
)

func textFunctions() []Function {
	return []Function{
		{
			Name: "length", Aliases: []string{"len", "char_length", "character_length"},
			Usage: "length(text)", Help: "The number of characters.",
			overloads: []Overload{measure(simd.RuneCount)},
		},
		{
			Name: "octet_length", Usage: "octet_length(text)", Help: "The number of bytes in UTF-8.",
			overloads: []Overload{measure(func(s string) int { return len(s) })},
		},
		{
			Name: "lower", Usage: "lower(text)", Help: "The text in lower case.",
			overloads: []Overload{transform(changeCase('A', 'Z', unicode.ToLower))},
		},
		{
			Name: "upper", Usage: "upper(text)", Help: "The text in upper case.",
			overloads: []Overload{transform(changeCase('a', 'z', unicode.ToUpper))},
		},
		{
			Name: "concat", Usage: "concat(text, ...)", Help: "The texts joined, or NULL if any is NULL. Also written a || b.",
			overloads: []Overload{variadic(perTextRow(types(vec.Text), vec.Text, concat))},
		},
	}
}

// changeCase flips the ASCII letters from first to last, and maps all that is not ASCII.
func changeCase(first, last byte, mapping func(rune) rune) func([]byte, string) []byte {
	return func(dst []byte, s string) []byte {
		start := len(dst)
		dst = append(dst, s...)
		for i, c := range dst[start:] {
			if c >= utf8.RuneSelf {
				dst = dst[:start+i]
				for _, r := range s[i:] {
					dst = utf8.AppendRune(dst, mapping(r))
				}
				break
			}
			dst[start+i] = c ^ byte(vec.Bit(c-first <= last-first))<<5
		}
		return dst
	}
}

func concat(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	for _, arg := range args {
		dst = append(dst, arg.Text(i)...)
	}
	return dst, nil
}
