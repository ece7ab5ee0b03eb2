package builtin

import (
	"strings"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/value"
)

// sectionModule works on dicts of a heading, "header", and the nodes under it, "children".
func sectionModule() []entry {
	each := func(f func(call) any) func(call) any {
		return func(c call) any { return mapped(c.items(), func(s any) any { return c.Keep(f(c.with(s))) }) }
	}
	return []entry{
		{"sections", "nodes, depth = false", "A section for each heading. With depth it includes its subsections.", func(c call) any {
			return c.sections(c.flag(1))
		}},
		{"section", "nodes, text, depth = false", "The sections whose title contains the text.", func(c call) any {
			return titleContains(c.with(c.sections(c.flag(2)), c.args[1]))
		}},
		{"split", "nodes, level", "The nodes cut at each heading of one depth. Those before the first are left out.", func(c call) any {
			level := c.integer(1)
			return c.cutAt(func(depth int) bool { return depth == level }, func(_, depth int) bool { return depth == level })
		}},
		{"filter_sections", "nodes, f", "The sections for which f is true.", func(c call) any { return filtered(c.sections(false), c.predicate(1)) }},
		{"map_sections", "nodes, f", "f(heading, body) of each section.", func(c call) any {
			return mapped(c.sections(false), func(s any) any {
				return c.function(1).Apply(s, s.(*value.Dict).Get("header"), sectionBody(c.with(s)))
			})
		}},
		{"title_contains", "sections, text", "The sections whose title contains the text.", titleContains},
		{"title_match", "sections, pattern", "The sections whose title has a match of the pattern.", func(c call) any {
			return c.withTitle(c.pattern().MatchString)
		}},
		{"by_level", "sections, level", "The sections of a depth, or of any in an array.", func(c call) any {
			return filtered(c.items(), func(s any) bool { return c.isOneOf(sectionLevel(c.with(s)), c.args[1]) })
		}},
		{"nth", "sections, n", "The section at an index, or None.", get},
		{"title", "section", "The heading's text.", orNone(sectionTitle)},
		{"level", "section", "The heading's depth.", orNone(sectionLevel)},
		{"body", "section", "The nodes under the heading.", orNone(sectionBody)},
		{"content", "section", "The same as body.", orNone(sectionBody)},
		{"has_content", "section", "Whether there are nodes under the heading.", func(c call) any { return length(sectionBody(c)) > 0 }},
		{"all_nodes", "section", "The heading and the nodes under it.", orNone(func(c call) any { return sectionNodes(c.dict(0)) })},
		{"titles", "sections", "The title of each.", each(sectionTitle)},
		{"bodies", "sections", "The body of each.", each(sectionBody)},
		{"toc", "sections", "A list line for each, indented by its depth.", each(func(c call) any {
			return strings.Repeat("  ", int(bounded(sectionLevel(c), 0, 6))) + "- " + c.Text(sectionTitle(c))
		})},
		{"collect", "sections", "The nodes of all.", func(c call) any {
			return c.appendFlat(value.Array{}, mapped(asArray(c.args[0]), func(s any) any { return c.Keep(sectionNodes(c.with(s).dict(0))) }))
		}},
	}
}

// allNodes returns the first argument of a function that needs a whole document.
func (c call) allNodes() value.Array {
	if is[*mdnode.Node](c.args[0]) && !c.advised {
		c.advised = true
		c.Message(c.builtin.Name + " needs all of a document's nodes, but got one: pass -A, or put nodes before it")
	}
	return Compact(asArray(c.args[0]))
}

func (c call) sections(nested bool) value.Array {
	return c.cutAt(func(int) bool { return true }, func(own, depth int) bool { return !nested || depth <= own })
}

// cutAt makes a section of each heading that opens one, up to the heading that ends it.
func (c call) cutAt(opens func(depth int) bool, ends func(own, depth int) bool) value.Array {
	nodes, sections := c.allNodes(), value.Array{}
	depthAt := func(i int) int {
		if isKind(nodes[i], mdnode.Heading) {
			return int(nodes[i].(*mdnode.Node).Level)
		}
		return 0
	}
	for start := range nodes {
		own, end := depthAt(start), start+1
		if own == 0 || !opens(own) {
			continue
		}
		for end < len(nodes) && (depthAt(end) == 0 || !ends(own, depthAt(end))) {
			end++
		}
		section := value.NewDict("type", value.Symbol("section"), "header", nodes[start], "children", nodes[start+1:end])
		sections = append(sections, c.Keep(section))
	}
	return sections
}

func sectionTitle(c call) any { return c.Text(c.dict(0).Get("header")) }
func sectionLevel(c call) any { return c.Attribute(c.dict(0).Get("header"), "depth") }
func sectionBody(c call) any  { return c.dict(0).Get("children") }

func sectionNodes(section *value.Dict) value.Array {
	return append(value.Array{section.Get("header")}, asArray(section.Get("children"))...)
}

func (c call) withTitle(fits func(string) bool) value.Array {
	return filtered(c.items(), func(s any) bool { return fits(c.Text(sectionTitle(c.with(s)))) })
}

func titleContains(c call) any {
	return c.withTitle(func(title string) bool { return strings.Contains(title, c.text(1)) })
}
