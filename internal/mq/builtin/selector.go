package builtin

import (
	"slices"
	"strings"
	"sync"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/value"
)

// Selector picks nodes by their kind.
type Selector struct {
	// Names has the selector's name and then its aliases, without dots.
	Names        []string
	Params, Help string
	Kinds        mdnode.Kinds
	// Depth, unless 0, is the only depth of heading that matches.
	Depth int32

	tasks []mdnode.Task
	// subject is what the arguments are compared with.
	subject func(*mdnode.Node) value.Value
}

// Selectors returns all selectors.
func Selectors() []*Selector { return selectors() }

var selectors = sync.OnceValue(func() []*Selector {
	type node = *mdnode.Node
	plain := func(names, help string, kinds ...mdnode.Kind) *Selector {
		return &Selector{Names: strings.Fields(names), Help: help, Kinds: mdnode.KindsOf(kinds...)}
	}
	by := func(s *Selector, params string, subject func(node) value.Value) *Selector {
		s.Params, s.subject = params, subject
		return s
	}
	tasks := func(name, help string, states ...mdnode.Task) *Selector {
		s := plain(name, help, mdnode.Item)
		s.tasks = states
		return s
	}
	url := func(n node) value.Value { return n.URL }
	label := func(n node) value.Value { return n.Label }
	ident := func(n node) value.Value { return mdnode.Identifier(n.Label) }
	all := []*Selector{by(plain("h heading", "Headings.", mdnode.Heading), "*depths", func(n node) value.Value { return float64(n.Level) })}
	for i, digit := range strings.Split("123456", "") {
		s := plain("h"+digit, "Headings of depth "+digit+".", mdnode.Heading)
		s.Depth = int32(i + 1)
		all = append(all, s)
	}
	return append(all,
		plain("text p paragraph", "Runs of plain text.", mdnode.Text),
		plain("strong", "Strong emphasis.", mdnode.Strong),
		plain("emphasis", "Emphasis.", mdnode.Emphasis),
		plain("delete", "Strikethrough.", mdnode.Delete),
		plain("break br", "Hard line breaks.", mdnode.Break),
		by(plain("code code_block", "Code blocks.", mdnode.Code), "*languages", label),
		plain("code_inline inline_code", "Code spans.", mdnode.CodeInline),
		plain("math", "Math blocks.", mdnode.Math),
		plain("math_inline inline_math", "Inline math.", mdnode.MathInline),
		by(plain("link", "Inline links, autolinks and wiki links.", mdnode.Link, mdnode.WikiLink), "*urls", url),
		by(plain("link_ref", "Links by reference.", mdnode.LinkRef), "*idents", ident),
		by(plain("image", "Inline images.", mdnode.Image), "*urls", url),
		by(plain("image_ref", "Images by reference.", mdnode.ImageRef), "*idents", ident),
		by(plain("definition", "Link definitions.", mdnode.Definition), "*idents", ident),
		by(plain("footnote", "Footnotes.", mdnode.Footnote), "*idents", ident),
		by(plain("footnote_ref", "References to footnotes.", mdnode.FootnoteRef), "*idents", ident),
		by(plain("wikilink", "Wiki links.", mdnode.WikiLink), "*targets", url),
		by(plain("embed", "Wiki embeds.", mdnode.Embed), "*targets", url),
		by(plain("list li []", "List items, by their place in their list from 0.", mdnode.Item), "*indexes",
			func(n node) value.Value { return float64(n.Index) }),
		tasks("task", "Items with a checkbox.", mdnode.Todo, mdnode.Done),
		tasks("todo", "Items with an empty checkbox.", mdnode.Todo),
		tasks("done", "Items with a ticked checkbox.", mdnode.Done),
		by(plain("table [][]", "Table cells. The header is row 0.", mdnode.TableCell, mdnode.TableAlign), "row = None, column = None", nil),
		plain("table_align", "The delimiter rows of tables.", mdnode.TableAlign),
		plain("blockquote", "Quotes that are not callouts.", mdnode.Blockquote),
		by(plain("callout", "Quotes that open with a kind such as NOTE, and admonitions.", mdnode.Callout), "*kinds", label),
		plain("html <>", "HTML blocks and inline tags.", mdnode.HTML, mdnode.InlineHTML),
		plain("yaml", "YAML front matter.", mdnode.YAML),
		plain("toml", "TOML front matter.", mdnode.TOML),
		plain("horizontal_rule hr --- *** ___", "Horizontal rules.", mdnode.Rule),
	)
})

// LookupSelector returns the selector of a name without its dot, or nil.
func LookupSelector(name string) *Selector {
	for _, s := range selectors() {
		if slices.Contains(s.Names, name) {
			return s
		}
	}
	return nil
}

// SelectorNames returns the names of selectors and attributes, with their dots.
func SelectorNames() (names []string) {
	for _, s := range selectors() {
		names = append(names, s.Names...)
	}
	for _, a := range Attributes() {
		names = append(names, a.Names...)
	}
	return mapped(names, func(name string) string { return "." + name })
}

// TakesArguments reports whether the selector can be called.
func (s *Selector) TakesArguments() bool { return s.Params != "" }

// Matches reports whether the selector, without arguments, picks n.
func (s *Selector) Matches(n *mdnode.Node) bool {
	return s.Kinds.Has(n.Kind) && (s.Depth == 0 || s.Depth == n.Level) && (s.tasks == nil || slices.Contains(s.tasks, n.Task))
}

func (e *Env) admits(s *Selector, n *mdnode.Node, args value.Array) bool {
	if !slices.ContainsFunc(args, isSome) {
		return true
	}
	if s.subject == nil {
		row, column := args[0], at(args, 1)
		return n.Kind == mdnode.TableCell && (row == nil || e.isOneOf(float64(n.Row), row)) &&
			(column == nil || e.isOneOf(float64(n.Column), column))
	}
	subject := s.subject(n)
	return slices.ContainsFunc(args, func(arg value.Value) bool {
		if kind, ok := arg.(string); ok && n.Kind == mdnode.Callout {
			return strings.EqualFold(kind, n.Label)
		}
		return e.isOneOf(subject, arg)
	})
}

// isOneOf reports whether wanted is v, or an array that holds it.
func (e *Env) isOneOf(v, wanted value.Value) bool {
	if choices, ok := wanted.(value.Array); ok {
		return e.indexIn(choices, v) >= 0
	}
	return e.Equal(v, wanted)
}

// Select returns a node if the selector picks it, and else None. It goes over
// the members of an array or dict, except that .[i] indexes an array of other values.
func (e *Env) Select(s *Selector, v value.Value, args value.Array) value.Value {
	switch v := v.(type) {
	case *mdnode.Node:
		if s.Matches(v) && e.admits(s, v, args) {
			return v
		}
	case value.Array:
		if s.Params == "*indexes" && !slices.ContainsFunc(v, is[*mdnode.Node]) {
			if index, ok := at(args, 0).(float64); ok {
				return at(v, fromEnd(truncate(index), len(v)))
			}
			return v
		}
		return e.Spread(v, func(item value.Value) value.Value { return e.Select(s, item, args) })
	case *value.Dict:
		e.Enter(1)
		defer e.Leave(1)
		return e.Keep(v.Map(func(member value.Value) value.Value { return e.Select(s, member, args) }))
	}
	return nil
}

// Spread applies f to each member of an array, or to any other value itself.
func (e *Env) Spread(v value.Value, f func(value.Value) value.Value) value.Value {
	items, ok := v.(value.Array)
	if !ok {
		return f(v)
	}
	e.Enter(1)
	defer e.Leave(1)
	return e.Keep(mapped(items, f))
}

// Descendants returns all that a node holds, each node after its own
// descendants. For a dict they are itself and all values within it.
func (e *Env) Descendants(v value.Value) value.Value {
	if v == nil {
		return nil
	}
	return e.appendDescendants(value.Array{}, v, false)
}

func (e *Env) appendDescendants(found value.Array, v value.Value, inDict bool) value.Array {
	e.Enter(1)
	defer e.Leave(1)
	e.Charge(2 * value.SlotSize)
	if inDict = inDict || is[*value.Dict](v); inDict {
		found = append(found, v)
	}
	members, _ := v.(value.Array)
	switch v := v.(type) {
	case *value.Dict:
		members = v.Values()
	case *mdnode.Node:
		for _, child := range v.Children() {
			found = append(e.appendDescendants(found, child, false), child)
		}
	}
	for _, member := range members {
		found = e.appendDescendants(found, member, inDict)
	}
	return found
}
