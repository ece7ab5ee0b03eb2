package function

import (
	"crypto/md5"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strconv"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"mqdb/internal/simd"
	"mqdb/internal/vec"
)

func textFunctions() []Function {
	return []Function{
		{
			Name: "length", Aliases: []string{"len", "char_length", "character_length"},
			Usage: "length(text)", Help: "The number of characters, of the bytes of a binary string, or of the elements of a JSON array or a vector.",
			overloads: []Overload{measure(simd.RuneCount)}, generic: either(lengthOfBytes, lengthOfJSON),
		},
		{
			Name: "octet_length", Usage: "octet_length(text)", Help: "The number of bytes in UTF-8, or in a binary string.",
			overloads: ofBytes(measure(func(s string) int { return len(s) })),
		},
		{
			Name: "lower", Aliases: []string{"lcase"}, Usage: "lower(text)", Help: "The text in lower case.",
			overloads: []Overload{transform(changeCase('A', 'Z', unicode.ToLower))},
		},
		{
			Name: "upper", Aliases: []string{"ucase"}, Usage: "upper(text)", Help: "The text in upper case.",
			overloads: []Overload{transform(changeCase('a', 'z', unicode.ToUpper))},
		},
		{
			Name: "concat", Usage: "concat(text, ...)", Help: "The texts joined, or NULL if any is NULL. Also written a || b.",
			overloads: []Overload{variadic(perScratchRow(types(vec.Text), concat)), concatBytes()},
		},
		{
			Name: "concat_ws", Usage: "concat_ws(separator, text, ...)", Help: "The texts that are not NULL, joined by the separator.",
			overloads: []Overload{{Params: types(vec.Text, vec.Text), Result: vec.Text, Kernel: concatSeparated, variadic: true}},
		},
		{
			Name: "initcap", Usage: "initcap(text)", Help: "Each word with a capital first letter and the rest in lower case.",
			overloads: []Overload{transform(capitalize)},
		},
		{Name: "reverse", Usage: "reverse(text)", Help: "The characters in reverse order.", overloads: []Overload{transform(reverse)}},
		{
			Name: "repeat", Usage: "repeat(text, n)", Help: "The text n times over.",
			overloads: []Overload{perScratchRow(types(vec.Text, vec.Int), repeat)},
		},
		{
			Name: "ascii", Aliases: []string{"unicode", "ord"}, Usage: "ascii(text)",
			Help:      "The code point of the first character, or 0 if there is none.",
			overloads: []Overload{measure(firstCodePoint)},
		},
		{
			Name: "chr", Aliases: []string{"char"}, Usage: "chr(code, ...)", Help: "The characters that have these code points.",
			overloads: []Overload{variadic(perTextRow(types(vec.Int), vec.Text, characters))},
		},
		{
			Name: "word_count", Usage: "word_count(text)",
			Help:      "The number of words: runs between white space that hold a letter or a digit.",
			overloads: []Overload{measure(CountWords)},
		},
		{
			Name: "hex", Usage: "hex(value)", Help: "An integer, or the bytes of a text or a binary string, in upper-case hexadecimal.",
			overloads: append(ofBytes(transform(hexOfText)), perTextRow(types(vec.Int), vec.Text, hexOfInt)),
		},
		{
			Name: "unhex", Usage: "unhex(text)", Help: "The binary string that pairs of hexadecimal digits spell, or NULL for any other text.",
			overloads: []Overload{perTextRow(types(vec.Text), vec.Blob, unhex)},
		},
		{
			Name: "md5", Usage: "md5(text)", Help: "The MD5 digest in hexadecimal.",
			overloads: ofBytes(transform(func(dst []byte, s string) []byte {
				sum := md5.Sum(bytesOf(s))
				return hex.AppendEncode(dst, sum[:])
			})),
		},
		{
			Name: "sha256", Usage: "sha256(text)", Help: "The SHA-256 digest in hexadecimal.",
			overloads: ofBytes(transform(func(dst []byte, s string) []byte {
				sum := sha256.Sum256(bytesOf(s))
				return hex.AppendEncode(dst, sum[:])
			})),
		},
	}
}

// bytesOf views a string as bytes, which must not be changed.
func bytesOf(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// changeCase flips the ASCII letters from first to last, and maps all that is not ASCII.
func changeCase(first, last byte, mapping func(rune) rune) func([]byte, string) []byte {
	const ones, high = 0x0101010101010101, 0x8080808080808080
	// Added to an ASCII byte, these set its high bit if it is at least first, and if it is past last.
	fromFirst, pastLast := ones*uint64(0x80-first), ones*uint64(0x7f-last)
	return func(dst []byte, s string) []byte {
		for s != "" {
			for ; len(s) >= 8; s = s[8:] {
				word := binary.LittleEndian.Uint64(bytesOf(s))
				if word&high != 0 {
					break
				}
				dst = binary.LittleEndian.AppendUint64(dst, word^((word+fromFirst)&^(word+pastLast)&high)>>2)
			}
			for ; s != "" && s[0] < utf8.RuneSelf; s = s[1:] {
				dst = append(dst, s[0]^byte(vec.Bit(s[0]-first <= last-first))<<5)
			}
			for s != "" && s[0] >= utf8.RuneSelf {
				r, size := utf8.DecodeRuneInString(s)
				dst, s = utf8.AppendRune(dst, mapping(r)), s[size:]
			}
		}
		return dst
	}
}

func concat(s *scratch, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	dst = s.grow(dst, 1, joinedSize(args, int32(i), int32(i+1)))
	for _, arg := range args {
		dst = append(dst, arg.Text(i)...)
	}
	return dst, nil
}

func concatSeparated(a *vec.Arena, n int, args []*vec.Vector) (*vec.Vector, error) {
	out := vec.NewText(a, vec.Text, n)
	for i := range n {
		if args[0].IsNull(i) {
			out.AddNull()
			continue
		}
		out.Reserve(joinedSize(args, int32(i), int32(i+1)) + len(args)*len(args[0].Text(i)))
		separator := ""
		for _, arg := range args[1:] {
			if !arg.IsNull(i) {
				out.Data = append(append(out.Data, separator...), arg.Text(i)...)
				separator = args[0].Text(i)
			}
		}
		out.End()
	}
	return out.Finish(), nil
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// capitalize lets an apostrophe or an accent continue a word, so "don't" does not become "Don'T".
func capitalize(dst []byte, s string) []byte {
	inWord := false
	for _, r := range s {
		if inWord {
			dst = utf8.AppendRune(dst, unicode.ToLower(r))
		} else {
			dst = utf8.AppendRune(dst, unicode.ToTitle(r))
		}
		inWord = isAlphanumeric(r) || inWord && (r == '\'' || r == '’' || unicode.IsMark(r))
	}
	return dst
}

func reverse(dst []byte, s string) []byte {
	for s != "" {
		_, size := utf8.DecodeLastRuneInString(s)
		dst, s = append(dst, s[len(s)-size:]...), s[:len(s)-size]
	}
	return dst
}

func repeat(s *scratch, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	return s.appendRepeated(dst, args[0].Text(i), args[1].Ints[i]), nil
}

func firstCodePoint(s string) int {
	for _, r := range s {
		return int(r)
	}
	return 0
}

func characters(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	for _, arg := range args {
		code := arg.Ints[i]
		if code != int64(rune(code)) || !utf8.ValidRune(rune(code)) {
			return nil, fmt.Errorf("%d is not the code point of a character", code)
		}
		dst = utf8.AppendRune(dst, rune(code))
	}
	return dst, nil
}

// CountWords is word_count: the runs between spaces that have a letter or a digit.
func CountWords(s string) (words int) {
	counted := false
	for _, r := range s {
		if unicode.IsSpace(r) {
			counted = false
		} else if !counted && isAlphanumeric(r) {
			words, counted = words+1, true
		}
	}
	return words
}

func hexOfText(dst []byte, s string) []byte {
	const digits = "0123456789ABCDEF"
	for i := range len(s) {
		dst = append(dst, digits[s[i]>>4], digits[s[i]&15])
	}
	return dst
}

func hexOfInt(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	out := strconv.AppendUint(dst, uint64(args[0].Ints[i]), 16)
	raiseASCII(out[len(dst):])
	return out, nil
}

func raiseASCII(text []byte) {
	for i, c := range text {
		if 'a' <= c && c <= 'z' {
			text[i] -= 'a' - 'A'
		}
	}
}
