package function

import (
	"strings"
	"unicode/utf8"

	"mqdb/internal/simd"
	"mqdb/internal/vec"
)

func textSearchFunctions() []Function {
	return []Function{
		{Name: "contains", Usage: "contains(text, part)", Help: "Whether the part occurs in the text, in the same case.", overloads: textTest(strings.Contains)},
		{
			Name: "starts_with", Aliases: []string{"prefix"}, Usage: "starts_with(text, part)",
			Help: "Whether the text starts with the part.", overloads: textTest(strings.HasPrefix),
		},
		{
			Name: "ends_with", Aliases: []string{"suffix"}, Usage: "ends_with(text, part)",
			Help: "Whether the text ends with the part.", overloads: textTest(strings.HasSuffix),
		},
		{
			Name: "position", Aliases: []string{"locate"}, Usage: "position(part, text [, start])",
			Help: "Where the part first occurs, from 1, or 0 if it does not. Also written position(part IN text).",
			overloads: optional(1, perRow(types(vec.Text, vec.Text, vec.Int), vec.Int, func(args []*vec.Vector, i int) (int64, error) {
				return locate(args[1].Text(i), args[0].Text(i), intOr(args, 2, i, 1)), nil
			})),
		},
		{
			Name: "instr", Aliases: []string{"strpos"}, Usage: "instr(text, part)", Help: "Like position, with the text first.",
			overloads: []Overload{perRow(types(vec.Text, vec.Text), vec.Int, func(args []*vec.Vector, i int) (int64, error) {
				return locate(args[0].Text(i), args[1].Text(i), 1), nil
			})},
		},
		{
			Name: "replace", Usage: "replace(text, old, new)", Help: "The text with new in place of every old.",
			overloads: []Overload{perScratchRow(types(vec.Text, vec.Text, vec.Text), replace)},
		},
		{
			Name: "translate", Usage: "translate(text, from, to)",
			Help: "The text with each character of from changed to its counterpart in to, or dropped if it has none.",
			overloads: []Overload{compiledTextRow(types(vec.Text, vec.Text, vec.Text), vec.Text,
				compiler[map[rune]string]{at: 1, modifierAt: 2, compile: counterparts}, translate)},
		},
	}
}

func textTest(test func(s, part string) bool) []Overload {
	return []Overload{perRow(types(vec.Text, vec.Text), vec.Bool, func(args []*vec.Vector, i int) (int64, error) {
		return vec.Bit(test(args[0].Text(i), args[1].Text(i))), nil
	})}
}

func locate(s, part string, start int64) int64 {
	if start < 1 || start > 1 && start > int64(simd.RuneCount(s))+1 {
		return 0
	}
	s = s[boundary(s, start-1):]
	at := strings.Index(s, part)
	if at < 0 {
		return 0
	}
	return start + int64(simd.RuneCount(s[:at]))
}

func replace(s *scratch, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	text, old, replacement := args[0].Text(i), args[1].Text(i), args[2].Text(i)
	if old == "" {
		return append(dst, text...), nil
	}
	if len(replacement) > len(old) {
		dst = s.grow(dst, int64(strings.Count(text, old)), len(replacement))
	}
	for {
		before, after, found := strings.Cut(text, old)
		if dst = append(dst, before...); !found {
			return dst, nil
		}
		dst, text = append(dst, replacement...), after
	}
}

func counterparts(from, to string) (map[rune]string, error) {
	changes := map[rune]string{}
	for _, r := range from {
		size := boundary(to, 1)
		if _, repeated := changes[r]; !repeated {
			changes[r] = to[:size]
		}
		to = to[size:]
	}
	return changes, nil
}

func translate(_ *scratch, changes map[rune]string, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	for _, r := range args[0].Text(i) {
		if change, ok := changes[r]; ok {
			dst = append(dst, change...)
		} else {
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst, nil
}
