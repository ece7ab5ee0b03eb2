package function

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"mqdb/internal/jsontext"
	"mqdb/internal/simd"
	"mqdb/internal/vec"
)

func textPartFunctions() []Function {
	const set = "white space, or without any of the given characters,"
	return []Function{
		{
			Name: "substring", Aliases: []string{"substr", "mid"}, Usage: "substring(text, start [, length])",
			Help:      "The characters from start, which counts from 1, or from the end if negative.",
			overloads: optional(1, part(types(vec.Text, vec.Int, vec.Int), substring)),
		},
		{
			Name: "left", Usage: "left(text, n)", Help: "The first n characters, or all but the last if n is negative.",
			overloads: []Overload{part(types(vec.Text, vec.Int), func(s string, args []*vec.Vector, i int) string {
				return s[:boundary(s, args[1].Ints[i])]
			})},
		},
		{
			Name: "right", Usage: "right(text, n)", Help: "The last n characters, or all but the first if n is negative.",
			overloads: []Overload{part(types(vec.Text, vec.Int), func(s string, args []*vec.Vector, i int) string {
				if n := clampCount(args[1].Ints[i]); n != 0 {
					return s[boundary(s, -n):]
				}
				return ""
			})},
		},
		{
			Name: "trim", Usage: "trim(text [, characters])", Help: "The text without " + set + " at both ends.",
			overloads: trimming(strings.TrimFunc, strings.Trim),
		},
		{
			Name: "ltrim", Usage: "ltrim(text [, characters])", Help: "The text without " + set + " at its start.",
			overloads: trimming(strings.TrimLeftFunc, strings.TrimLeft),
		},
		{
			Name: "rtrim", Usage: "rtrim(text [, characters])", Help: "The text without " + set + " at its end.",
			overloads: trimming(strings.TrimRightFunc, strings.TrimRight),
		},
		{
			Name: "lpad", Usage: "lpad(text, length [, fill])", Help: "The text filled on the left (with spaces by default), or cut, to a length.",
			overloads: padding(true),
		},
		{
			Name: "rpad", Usage: "rpad(text, length [, fill])", Help: "The text filled on the right (with spaces by default), or cut, to a length.",
			overloads: padding(false),
		},
		{
			Name: "split_part", Usage: "split_part(text, separator, n)",
			Help:      "Field n, from 1, or from the end if negative; empty if there is none.",
			overloads: []Overload{part(types(vec.Text, vec.Text, vec.Int), splitPart)},
		},
		{
			Name: "string_split", Aliases: []string{"split"}, Usage: "string_split(text, separator)",
			Help:      "The fields as a JSON array, which json_each turns into rows.",
			overloads: []Overload{perTextRow(types(vec.Text, vec.Text), vec.JSON, split)},
		},
	}
}

// part makes a function whose result is a piece of its first argument.
func part(params []vec.Type, choose func(s string, args []*vec.Vector, i int) string) Overload {
	return perTextRow(params, vec.Text, func(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
		return append(dst, choose(args[0].Text(i), args, i)...), nil
	})
}

// clampCount keeps a number of characters so small that sums of a few cannot overflow.
func clampCount(n int64) int64 { return min(max(n, math.MinInt64/8), math.MaxInt64/8) }

// boundary returns the offset n characters from the start of s, or from its end if n is negative.
func boundary(s string, n int64) int {
	if n < 0 {
		at := len(s)
		for n < 0 && at > 0 {
			at--
			n += vec.Bit(utf8.RuneStart(s[at]))
		}
		return at
	}
	if n >= int64(len(s)) {
		return len(s)
	}
	for at := range len(s) {
		if n -= vec.Bit(utf8.RuneStart(s[at])); n < 0 {
			return at
		}
	}
	return len(s)
}

// substring counts as SQLite does: position 0 is just before the text, and a
// negative length takes the characters before start.
func substring(s string, args []*vec.Vector, i int) string {
	from, length := clampCount(args[1].Ints[i]), int64(math.MaxInt64/2)
	if len(args) > 2 {
		length = clampCount(args[2].Ints[i])
	}
	if from < 0 {
		from += int64(simd.RuneCount(s))
	} else {
		from--
	}
	from, to := max(min(from, from+length), 0), max(from, from+length, 0)
	s = s[boundary(s, from):]
	return s[:boundary(s, to-from)]
}

func trimming(spaces func(string, func(rune) bool) string, set func(s, characters string) string) []Overload {
	return []Overload{
		part(types(vec.Text), func(s string, _ []*vec.Vector, _ int) string { return spaces(s, unicode.IsSpace) }),
		part(types(vec.Text, vec.Text), func(s string, args []*vec.Vector, i int) string {
			// Package strings goes through the set anew for each character.
			const longSet = 256
			if len(args[1].Text(i)) < longSet {
				return set(s, args[1].Text(i))
			}
			members := map[rune]bool{}
			for _, r := range args[1].Text(i) {
				members[r] = true
			}
			return spaces(s, func(r rune) bool { return members[r] })
		}),
	}
}

func padding(before bool) []Overload {
	pad := func(s *scratch, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
		text, length, fill := args[0].Text(i), max(args[1].Ints[i], 0), textOr(args, 2, i, " ")
		missing, width := length-int64(simd.RuneCount(text)), int64(simd.RuneCount(fill))
		if missing <= 0 || width == 0 {
			return append(dst, text[:boundary(text, length)]...), nil
		}
		if !before {
			dst, text = append(dst, text...), ""
		}
		dst = append(s.appendRepeated(dst, fill, missing/width), fill[:boundary(fill, missing%width)]...)
		return append(dst, text...), nil
	}
	return optional(1, perScratchRow(types(vec.Text, vec.Int, vec.Text), pad))
}

func splitPart(s string, args []*vec.Vector, i int) string {
	separator, n := args[1].Text(i), args[2].Ints[i]
	if n < 0 && separator == "" {
		n += int64(simd.RuneCount(s)) + 1
	} else if n < 0 {
		n += int64(strings.Count(s, separator)) + 2
	}
	for field := range strings.SplitSeq(s, separator) {
		if n == 1 {
			return field
		}
		n--
	}
	return ""
}

func split(dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	dst = append(dst, '[')
	for field := range strings.SplitSeq(args[0].Text(i), args[1].Text(i)) {
		dst = append(jsontext.AppendString(dst, field), ',')
	}
	return closeJSON(dst, ']'), nil
}
