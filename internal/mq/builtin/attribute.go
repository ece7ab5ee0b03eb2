package builtin

import (
	"slices"
	"strings"
	"sync"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/value"
)

// deepestItem bounds the level of a list item, and so its indentation.
const deepestItem = 255

// Attribute is a property of some kinds of node.
type Attribute struct {
	Names []string
	Help  string

	kinds mdnode.Kinds
	get   func(n *mdnode.Node) value.Value
	// set changes a copy of the node. It is nil for an attribute that only reads.
	set func(e *Env, n *mdnode.Node, v value.Value)
}

// Attributes returns all attributes.
func Attributes() []Attribute { return attributes() }

var attributes = sync.OnceValue(func() []Attribute {
	type node = *mdnode.Node
	of := mdnode.KindsOf
	text := func(names, help string, kinds mdnode.Kinds, field func(node) *string, optional bool) Attribute {
		get := func(n node) value.Value {
			if *field(n) == "" && optional {
				return nil
			}
			return *field(n)
		}
		return Attribute{strings.Fields(names), help, kinds, get, func(e *Env, n node, v value.Value) { *field(n) = e.Text(v) }}
	}
	number := func(name, help string, kinds mdnode.Kinds, field func(node) *int32) Attribute {
		return Attribute{[]string{name}, help, kinds, func(n node) value.Value { return float64(*field(n)) },
			func(_ *Env, n node, v value.Value) { *field(n) = bounded(v, 0, 1<<30) }}
	}
	label, title := func(n node) *string { return &n.Label }, func(n node) *string { return &n.Title }
	labelled := of(mdnode.LinkRef, mdnode.ImageRef, mdnode.FootnoteRef, mdnode.Footnote, mdnode.Definition)
	ident := text("ident", "That label in lower case.", labelled, label, false)
	ident.get = func(n node) value.Value { return mdnode.Identifier(n.Label) }
	return []Attribute{
		{[]string{"value", "text"}, "A leaf's text, or the Markdown inside a container.", ^mdnode.Kinds(0), nodeValue, setNodeValue},
		{[]string{"children", "values"}, "The nodes that a node holds.", ^mdnode.Kinds(0),
			func(n node) value.Value { return value.ArrayOf(n.Children()) }, (*Env).setChildren},
		{[]string{"depth", "level"}, "A heading's depth from 1, or an item's nesting from 0.", of(mdnode.Heading, mdnode.Item),
			func(n node) value.Value { return float64(n.Level) }, setLevel},
		text("lang language", "A code block's language.", of(mdnode.Code), label, true),
		text("meta", "The rest of a code block's info string.", of(mdnode.Code), title, true),
		{[]string{"fence"}, "Whether a code block is fenced.", of(mdnode.Code),
			func(n node) value.Value { return !n.Indented }, func(_ *Env, n node, v value.Value) { n.Indented = !value.Truthy(v) }},
		text("url", "The target of a link, image, definition or embed.",
			of(mdnode.Link, mdnode.Image, mdnode.Definition, mdnode.WikiLink, mdnode.Embed), func(n node) *string { return &n.URL }, false),
		text("title", "The title of a link, image, definition or callout.",
			of(mdnode.Link, mdnode.Image, mdnode.Definition, mdnode.Callout), title, true),
		text("alt", "An image's description.", of(mdnode.Image, mdnode.ImageRef), func(n node) *string { return &n.Value }, false),
		text("label", "The label of a reference, definition or footnote.", labelled, label, false),
		ident,
		text("kind", "A callout's kind.", of(mdnode.Callout), label, false),
		{[]string{"name"}, "The name of the tag that HTML starts with.", of(mdnode.HTML, mdnode.InlineHTML),
			func(n node) value.Value { return textOrNone(tagName(n.Value)) }, nil},
		number("index", "An item's place in its list, from 0.", of(mdnode.Item), func(n node) *int32 { return &n.Index }),
		{[]string{"ordered"}, "Whether an item is numbered.", of(mdnode.Item),
			func(n node) value.Value { return n.Ordered }, func(_ *Env, n node, v value.Value) { n.Ordered = value.Truthy(v) }},
		{[]string{"checked"}, "Whether an item is ticked, or None if it has no checkbox.", of(mdnode.Item),
			func(n node) value.Value { return value.Array{mdnode.Todo: false, mdnode.Done: true}[n.Task] },
			func(_ *Env, n node, v value.Value) { n.Task = taskOf(v) }},
		number("row", "A cell's row. The header is 0.", of(mdnode.TableCell), func(n node) *int32 { return &n.Row }),
		number("column", "A cell's column, from 0.", of(mdnode.TableCell), func(n node) *int32 { return &n.Column }),
		{[]string{"align"}, "The delimiters of a table's columns, joined by commas.", of(mdnode.TableAlign),
			func(n node) value.Value { return n.Value }, nil},
	}
})

var attributesByName = sync.OnceValue(func() map[string]*Attribute {
	names := map[string]*Attribute{}
	for i, a := range attributes() {
		for _, name := range a.Names {
			names[name] = &attributes()[i]
		}
	}
	return names
})

// IsAttribute reports whether some kind of node has an attribute of this name.
func IsAttribute(name string) bool { return attributesByName()[name] != nil }

// Attribute returns an attribute of a node, or of each in an array, and None where there is none.
func (e *Env) Attribute(v value.Value, name string) value.Value {
	switch v := v.(type) {
	case *mdnode.Node:
		if a := attributesByName()[name]; a != nil && a.kinds.Has(v.Kind) {
			return e.Keep(a.get(v))
		}
	case value.Array:
		return e.Spread(v, func(item value.Value) value.Value { return e.Attribute(item, name) })
	case *value.Dict:
		return v.Get(name)
	case string, float64, bool:
		if name == "value" {
			return v
		}
	}
	return nil
}

// SetAttribute returns a copy of n with an attribute changed, or n if it has none of that name.
func (e *Env) SetAttribute(n *mdnode.Node, name string, v value.Value) *mdnode.Node {
	a := attributesByName()[name]
	if a == nil || a.set == nil || !a.kinds.Has(n.Kind) {
		return n
	}
	return e.KeepTree(n.With(func(n *mdnode.Node) { a.set(e, n, v) }))
}

func nodeValue(n *mdnode.Node) value.Value {
	switch {
	case n.IsContainer():
		return string(mdnode.AppendContent(nil, n))
	case slices.Contains([]mdnode.Kind{
		mdnode.Image, mdnode.ImageRef, mdnode.FootnoteRef, mdnode.Definition, mdnode.TableAlign, mdnode.Rule, mdnode.Break,
	}, n.Kind):
		return nil
	default:
		return n.Text()
	}
}

func setNodeValue(e *Env, n *mdnode.Node, v value.Value) {
	if n.IsContainer() {
		e.setChildren(n, v)
	} else {
		*n = *n.WithText(e.Text(v))
	}
}

func (e *Env) setChildren(n *mdnode.Node, v value.Value) {
	if n.IsContainer() {
		n.SetChildren(e.nodesIn(v))
	}
}

func setLevel(_ *Env, n *mdnode.Node, v value.Value) {
	if n.Kind == mdnode.Heading {
		n.Level = bounded(v, 1, 6)
	} else {
		n.Level = bounded(v, 0, deepestItem)
	}
}

func bounded(v value.Value, least, most int) int32 {
	return int32(min(max(truncate(toNumber(v)), least), most))
}

func taskOf(v value.Value) mdnode.Task {
	switch {
	case v == nil:
		return mdnode.NoTask
	case value.Truthy(v):
		return mdnode.Done
	default:
		return mdnode.Todo
	}
}
