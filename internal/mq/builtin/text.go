package builtin

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"mqdb/internal/mq/value"
)

func textFunctions() []entry {
	recase := func(name, help string, change func(string) string) entry {
		return entry{name, "text", help, func(c call) any {
			if is[value.Array](c.args[0]) || is[*value.Dict](c.args[0]) {
				return nil
			}
			return c.editPieces(change, false)
		}}
	}
	trim := func(name, help string, cut func(string, func(rune) bool) string) entry {
		return entry{name, "text", help, func(c call) any { return c.edit(func(s string) string { return cut(s, unicode.IsSpace) }) }}
	}
	return []entry{
		recase("upcase", "The text in upper case.", strings.ToUpper),
		recase("downcase", "The text in lower case.", strings.ToLower),
		recase("ascii_upcase", "The text with a to z in upper case.", onlyASCII(unicode.ToUpper)),
		recase("ascii_downcase", "The text with A to Z in lower case.", onlyASCII(unicode.ToLower)),
		trim("trim", "The text without white space at its ends.", strings.TrimFunc),
		trim("ltrim", "The text without white space at its start.", strings.TrimLeftFunc),
		trim("rtrim", "The text without white space at its end.", strings.TrimRightFunc),
		{"ltrimstr", "text, prefix", "The text without the prefix.", func(c call) any {
			return c.edit(func(s string) string { return strings.TrimPrefix(s, c.text(1)) })
		}},
		{"rtrimstr", "text, suffix", "The text without the suffix.", func(c call) any {
			return c.edit(func(s string) string { return strings.TrimSuffix(s, c.text(1)) })
		}},
		{"replace", "text, old, new", "The text with every old made new.", func(c call) any {
			return c.editPieces(func(s string) string {
				old, replacement := c.text(1), c.text(2)
				c.ChargeEach(strings.Count(s, old), len(replacement))
				return strings.ReplaceAll(s, old, replacement)
			}, true)
		}},
		{"lpad", `text, length, pad = " "`, "The text filled at its start to a length.", func(c call) any {
			return c.edit(func(s string) string { return c.padding(s) + s })
		}},
		{"rpad", `text, length, pad = " "`, "The text filled at its end to a length.", func(c call) any {
			return c.edit(func(s string) string { return s + c.padding(s) })
		}},
		{"truncate", "text, width, ellipsis", "The text cut to a width in columns, with the ellipsis if it was longer.", func(c call) any {
			return c.edit(func(s string) string { return shorten(s, c.integer(1), c.text(2)) })
		}},
		{"word_wrap", "text, width", "The text with lines of at most a width in columns.", func(c call) any {
			return c.edit(func(s string) string { return wrap(s, c.integer(1)) })
		}},
		{"slugify", `text, separator = "-"`, "The text's ASCII words and numbers in lower case, joined.", func(c call) any {
			return c.edit(func(s string) string {
				words := strings.FieldsFunc(strings.ToLower(s), func(r rune) bool { return !isAlphanumeric(r) })
				return c.Join(value.ArrayOf(words), c.textOr(1, "-"))
			})
		}},
		{"lines", "text", "The text's lines.", orNone(func(c call) any { return c.splitAt(c.text(0), "\n") })},
		{"unlines", "array", "The members, one a line.", orNone(func(c call) any { return c.Join(c.array(0), "\n") })},
		{"join", "array, separator", "The members as text, with the separator between.", func(c call) any { return c.Join(c.array(0), c.text(1)) }},
		{"explode", "text", "The text's code points.", func(c call) any {
			c.ChargeEach(len(c.text(0)), 2*value.SlotSize)
			return mapped([]rune(c.text(0)), func(r rune) any { return float64(r) })
		}},
		{"implode", "code_points", "The text of some code points.", func(c call) any {
			return string(mapped(c.array(0), func(v any) rune { return bounded(v, -1, unicode.MaxRune+1) }))
		}},
	}
}

func isAlphanumeric(r rune) bool {
	return r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r))
}

func onlyASCII(change func(rune) rune) func(string) string {
	return func(s string) string {
		return strings.Map(func(r rune) rune {
			if r < utf8.RuneSelf {
				return change(r)
			}
			return r
		}, s)
	}
}

func (e *Env) splitAt(text, separator string) value.Array {
	e.ChargeEach(strings.Count(text, separator), 3*value.SlotSize)
	return value.ArrayOf(strings.Split(text, separator))
}

func (c call) padding(text string) string {
	missing, pad := c.integer(1)-utf8.RuneCountInString(text), []rune(c.textOr(2, " "))
	if missing <= 0 || len(pad) == 0 {
		return ""
	}
	c.ChargeEach(missing, 2*utf8.UTFMax)
	return string(slices.Repeat(pad, missing/len(pad)+1)[:missing])
}

// fitting returns the length of the longest start of text that fits a width.
func fitting(text string, width int) int {
	for rest, state := text, -1; rest != ""; {
		var cluster string
		var columns int
		cluster, rest, columns, state = uniseg.FirstGraphemeClusterInString(rest, state)
		if width -= columns; width < 0 {
			return len(text) - len(rest) - len(cluster)
		}
	}
	return len(text)
}

func shorten(text string, width int, ellipsis string) string {
	if fitting(text, width) == len(text) {
		return text
	}
	return text[:fitting(text, width-uniseg.StringWidth(ellipsis))] + ellipsis[:fitting(ellipsis, width)]
}

func wrap(text string, width int) string {
	if width <= 0 {
		return text
	}
	var wrapped []byte
	for line := range strings.SplitSeq(text, "\n") {
		used := 0
		for word := range strings.FieldsSeq(line) {
			if used > 0 && used+1+uniseg.StringWidth(word) > width {
				wrapped, used = append(wrapped, '\n'), 0
			} else if used > 0 {
				wrapped, used = append(wrapped, ' '), used+1
			}
			for {
				_, first := utf8.DecodeRuneInString(word)
				end := max(fitting(word, width), first)
				if end == len(word) {
					break
				}
				wrapped, word = append(append(wrapped, word[:end]...), '\n'), word[end:]
			}
			wrapped, used = append(wrapped, word...), used+uniseg.StringWidth(word)
		}
		wrapped = append(wrapped, '\n')
	}
	return string(wrapped[:len(wrapped)-1])
}
