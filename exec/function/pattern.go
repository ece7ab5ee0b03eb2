package function

import (
	"errors"
	"fmt"
	"iter"
	"regexp"
	"regexp/syntax"
	"strings"

	"mqdb/exec/function/internal/automaton"
	"mqdb/internal/jsontext"
	"mqdb/internal/vec"
)

func patternFunctions() []Function {
	flagsAt := func(at int) compiler[*pattern] {
		return compiler[*pattern]{at: 1, modifierAt: at, compile: compilePattern}
	}
	twoTexts, withGroup := types(vec.Text, vec.Text, vec.Text), types(vec.Text, vec.Text, vec.Int, vec.Text)
	return []Function{
		{
			Name: "regexp_like", Aliases: []string{"regexp_matches"}, Usage: "regexp_like(text, pattern [, flags])",
			Help:      "Whether the pattern matches anywhere in the text. Also written text REGEXP pattern.",
			overloads: optional(1, compiledRow(twoTexts, vec.Bool, flagsAt(2), matching(0))),
		},
		{
			Name: "regexp_extract", Usage: "regexp_extract(text, pattern [, group [, flags]])",
			Help:      "The first match, or a numbered group of it; empty if there is none.",
			overloads: optional(2, compiledTextRow(withGroup, vec.Text, flagsAt(3), extractMatch)),
		},
		{
			Name: "regexp_extract_all", Usage: "regexp_extract_all(text, pattern [, group [, flags]])",
			Help:      "Every match, or a numbered group of each, as a JSON array.",
			overloads: optional(2, compiledTextRow(withGroup, vec.JSON, flagsAt(3), extractMatches)),
		},
		{
			Name: "regexp_count", Usage: "regexp_count(text, pattern [, flags])", Help: "The number of matches.",
			overloads: optional(1, compiledRow(twoTexts, vec.Int, flagsAt(2), func(s *scratch, p *pattern, args []*vec.Vector, i int) (int64, error) {
				count := int64(0)
				for range p.find(s, args[0].Text(i), true, false) {
					count++
				}
				return count, nil
			})),
		},
		{
			Name: "regexp_replace", Usage: "regexp_replace(text, pattern, new [, flags])",
			Help:      `The text with new in place of the first match, or of all with the flag g. In new, \1 is the first group.`,
			overloads: optional(1, compiledTextRow(append(twoTexts, vec.Text), vec.Text, flagsAt(3), replaceMatches)),
		},
		{
			Name: "glob", Usage: "glob(pattern, text)", Help: "Whether the whole text matches a pattern of *, ? and [a-z], in the same case.",
			overloads: []Overload{compiledRow(types(vec.Text, vec.Text), vec.Bool, compilerOf(0, compileGlob), matching(1))},
		},
	}
}

type pattern struct {
	// The automaton finds matches. The slower Regexp is only for their groups.
	*regexp.Regexp
	automaton *automaton.Expression
	global    bool
	// required occurs in every match. Looking for it is many times faster than
	// running the expression, and rules out most rows.
	required string
}

func compilePattern(text, flags string) (*pattern, error) {
	p, modes := &pattern{}, ""
	for _, flag := range flags {
		switch flag {
		case 'g':
			p.global = true
		case 'c':
			modes += "(?-i)"
		case 'i', 'm', 's':
			modes += "(?" + string(flag) + ")"
		default:
			return nil, fmt.Errorf("%s is not a flag of a regular expression: they are i, c, m, s and g", preview(string(flag)))
		}
	}
	tree, err := syntax.Parse(modes+text, syntax.Perl)
	if cause, ok := errors.AsType[*syntax.Error](err); ok {
		return nil, fmt.Errorf("%s is not a valid regular expression: %s", preview(text), cause.Code)
	}
	if p.Regexp, err = regexp.Compile(modes + text); err != nil {
		return nil, err
	}
	p.required = requiredLiteral(tree)
	p.automaton, err = automaton.Compile(tree)
	return p, err
}

func requiredLiteral(tree *syntax.Regexp) (longest string) {
	switch tree.Op {
	case syntax.OpLiteral:
		if tree.Flags&syntax.FoldCase == 0 {
			return string(tree.Rune)
		}
	case syntax.OpConcat, syntax.OpCapture, syntax.OpPlus:
		for _, sub := range tree.Sub {
			if literal := requiredLiteral(sub); len(literal) > len(longest) {
				longest = literal
			}
		}
	}
	return longest
}

func compileGlob(glob string) (*pattern, error) {
	var expression strings.Builder
	for rest := glob; rest != ""; {
		size := boundary(rest, 1)
		switch rest[0] {
		case '*':
			expression.WriteString(".*")
		case '?':
			expression.WriteString(".")
		case '[':
			members, negated := strings.CutPrefix(rest[1:], "^")
			// The first member may be a ].
			first := boundary(members, 1)
			end := strings.IndexByte(members[first:], ']')
			if end < 0 {
				return nil, fmt.Errorf("the glob %s has a [ that is not closed", preview(glob))
			}
			size = len(rest) - len(members) + first + end + 1
			expression.WriteString("[^"[:1+vec.Bit(negated)] + regexp.QuoteMeta(members[:first+end]) + "]")
		default:
			expression.WriteString(regexp.QuoteMeta(rest[:size]))
		}
		rest = rest[size:]
	}
	p, err := compilePattern("^"+expression.String()+"$", "s")
	if err != nil {
		return nil, fmt.Errorf("the glob %s has a range that runs backwards", preview(glob))
	}
	return p, nil
}

func matching(textAt int) func(*scratch, *pattern, []*vec.Vector, int) (int64, error) {
	return func(s *scratch, p *pattern, args []*vec.Vector, i int) (int64, error) {
		text := args[textAt].Text(i)
		return vec.Bit(strings.Contains(text, p.required) && p.automaton.Match(text, s.arena)), nil
	}
}

// find yields the bounds of the first match, or of all, and those of its groups if they are wanted.
func (p *pattern) find(s *scratch, text string, all, groups bool) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		if !strings.Contains(text, p.required) {
			return
		}
		if groups {
			for _, match := range p.findGroups(s, text, all) {
				if !yield(match) {
					return
				}
			}
			return
		}
		for s.bounds[0], s.bounds[1] = range p.automaton.Matches(text, s.arena) {
			if !yield(s.bounds[:]) || !all {
				return
			}
		}
	}
}

func (p *pattern) findGroups(s *scratch, text string, all bool) [][]int {
	if !p.automaton.Match(text, s.arena) {
		return nil
	}
	if !all {
		return p.FindAllStringSubmatchIndex(text, 1)
	}
	// A list of matches can be far larger than its text, so it is asked for in steps that the budget sees.
	const firstStep, listEntry, groupBounds = 1 << 12, 24, 16
	for most := firstStep; ; most *= 8 {
		if matches := p.FindAllStringSubmatchIndex(text, most); len(matches) < most {
			return matches
		}
		s.arena.Afford(int64(min(8*most, len(text)+1)) * int64(listEntry+groupBounds*(p.NumSubexp()+1)))
	}
}

func (p *pattern) checkGroup(group int64) error {
	if group < 0 || group > int64(p.NumSubexp()) {
		return fmt.Errorf("the regular expression has no group %d", group)
	}
	return nil
}

func groupText(text string, match []int, group int64) string {
	if match[2*group] < 0 {
		return ""
	}
	return text[match[2*group]:match[2*group+1]]
}

func extractMatch(s *scratch, p *pattern, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	text, group := args[0].Text(i), intOr(args, 2, i, 0)
	if err := p.checkGroup(group); err != nil {
		return nil, err
	}
	for match := range p.find(s, text, false, group > 0) {
		dst = append(dst, groupText(text, match, group)...)
	}
	return dst, nil
}

func extractMatches(s *scratch, p *pattern, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	text, group := args[0].Text(i), intOr(args, 2, i, 0)
	if err := p.checkGroup(group); err != nil {
		return nil, err
	}
	dst = append(dst, '[')
	for match := range p.find(s, text, true, group > 0) {
		dst = append(jsontext.AppendString(dst, groupText(text, match, group)), ',')
	}
	return closeJSON(dst, ']'), nil
}

func replaceMatches(s *scratch, p *pattern, dst []byte, args []*vec.Vector, i int) ([]byte, error) {
	text, done := args[0].Text(i), 0
	for match := range p.find(s, text, p.global, p.NumSubexp() > 0 && strings.Contains(args[2].Text(i), `\`)) {
		dst, done = append(dst, text[done:match[0]]...), match[1]
		for rest := args[2].Text(i); rest != ""; {
			plain, escape, found := strings.Cut(rest, `\`)
			switch dst = s.add(dst, plain); {
			case !found:
				rest = ""
			case escape != "" && escape[0]-'0' <= 9:
				group := int64(escape[0] - '0')
				if err := p.checkGroup(group); err != nil {
					return nil, err
				}
				dst, rest = s.add(dst, groupText(text, match, group)), escape[1:]
			default:
				dst, rest = append(dst, '\\'), strings.TrimPrefix(escape, `\`)
			}
		}
	}
	return append(dst, text[done:]...), nil
}
