package builtin

import (
	"regexp"
	"strings"

	"mqdb/internal/mq/value"
)

// keptPatterns bounds the compiled patterns of a program that makes them as it goes.
const keptPatterns = 64

func patternFunctions() []entry {
	return []entry{
		{"is_regex_match", "text, pattern", "Whether the pattern occurs: text =~ pattern.", func(c call) any { return c.matches() }},
		{"test", "text, pattern", "The same as is_regex_match.", func(c call) any { return c.matches() }},
		{"is_not_regex_match", "text, pattern", "Whether the pattern does not occur: text !~ pattern.", func(c call) any { return !c.matches() }},
		{"regex_match", "text, pattern", "All matches.", func(c call) any { return scan(c, false) }},
		{"scan", "text, pattern", "All matches, or if the pattern has groups an array of them for each.", func(c call) any { return scan(c, true) }},
		{"capture", "text, pattern", "A dict of the named groups of the first match.", capture},
		{"gsub", "text, pattern, new", "The text with every match replaced. $1 and ${name} stand for groups.", substitute},
		{"split", "value, separator", "The parts of text between the matches of a pattern, or of an array between equal members.", split},
	}
}

// pattern compiles the second argument.
func (c call) pattern() *regexp.Regexp {
	source := c.text(1)
	compiled := c.patterns[source]
	if compiled == nil {
		var err error
		source = strings.Clone(source)
		compiled, err = regexp.Compile(source)
		c.check(err)
		if c.patterns == nil || len(c.patterns) == keptPatterns {
			c.patterns = map[string]*regexp.Regexp{}
		}
		c.patterns[source] = compiled
	}
	return compiled
}

func (c call) matches() bool { return c.given(0) && c.pattern().MatchString(c.text(0)) }

// allMatches asks for ever more matches, so that the budget can refuse them before they are many.
func (c call) allMatches(pattern *regexp.Regexp, text string) [][]int {
	for most := 1 << 12; ; most *= 4 {
		matches := pattern.FindAllStringSubmatchIndex(text, most)
		if len(matches) < most {
			return matches
		}
		c.ChargeEach(min(4*most, len(text)), 2*value.SlotSize*(pattern.NumSubexp()+2))
	}
}

func scan(c call, byGroup bool) any {
	if !c.given(0) {
		return value.Array{}
	}
	text, pattern := c.text(0), c.pattern()
	return mapped(c.allMatches(pattern, text), func(bounds []int) any {
		if !byGroup || pattern.NumSubexp() == 0 {
			return text[bounds[0]:bounds[1]]
		}
		groups := make(value.Array, pattern.NumSubexp())
		for i := range groups {
			if start := bounds[2*i+2]; start >= 0 {
				groups[i] = text[start:bounds[2*i+3]]
			}
		}
		return groups
	})
}

func capture(c call) any {
	groups, text, pattern := value.NewDict(), c.textOr(0, ""), c.pattern()
	bounds := pattern.FindStringSubmatchIndex(text)
	for i, name := range pattern.SubexpNames() {
		if name != "" && c.given(0) && bounds != nil && bounds[2*i] >= 0 {
			groups.Put(name, text[bounds[2*i]:bounds[2*i+1]])
		}
	}
	return groups
}

func substitute(c call) any {
	return c.editPieces(func(text string) string {
		pattern, template := c.pattern(), c.text(2)
		var changed []byte
		copied, references := 0, strings.Count(template, "$")
		for _, bounds := range c.allMatches(pattern, text) {
			c.Charge(len(template))
			c.ChargeEach(references, bounds[1]-bounds[0])
			changed = pattern.ExpandString(append(changed, text[copied:bounds[0]]...), template, text, bounds)
			copied = bounds[1]
		}
		return string(changed) + text[copied:]
	}, true)
}

func split(c call) any {
	parts := value.Array{}
	switch v := c.args[0].(type) {
	case nil:
		return parts
	case value.Array:
		for len(v) > 0 {
			end := c.indexIn(v, c.args[1])
			if end < 0 {
				return append(parts, v)
			}
			parts, v = append(parts, v[:end]), v[end+1:]
		}
		return parts
	}
	text, start := c.text(0), 0
	if separator := c.text(1); separator != "" && regexp.QuoteMeta(separator) == separator {
		return c.splitAt(text, separator)
	}
	for _, bounds := range c.allMatches(c.pattern(), text) {
		parts, start = append(parts, text[start:bounds[0]]), bounds[1]
	}
	return append(parts, text[start:])
}
