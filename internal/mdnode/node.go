// Package mdnode is Markdown as mq sees it: trees of block and inline nodes,
// and their way back to Markdown and on to HTML.
//
// There are no nodes for paragraphs, lists or tables. A paragraph is a run of
// inline nodes, a list is a run of items that know their level, and a table is
// a run of cells that know their row and column.
package mdnode

import "mqdb/columnar"

// Kind is the type of a node.
type Kind uint8

// The kinds. Those before Heading are inline.
const (
	Text Kind = iota
	Strong
	Emphasis
	Delete
	CodeInline
	MathInline
	Break
	Link
	LinkRef
	Image
	ImageRef
	FootnoteRef
	WikiLink
	Embed
	InlineHTML
	Heading
	Code
	Math
	HTML
	YAML
	TOML
	Rule
	Definition
	Item
	Blockquote
	Callout
	Footnote
	TableCell
	TableAlign
	TableRow
	// Fragment is several nodes that travel as one value.
	Fragment
)

// Kinds is a set of kinds.
type Kinds uint32

// KindsOf returns the set of the given kinds.
func KindsOf(kinds ...Kind) (set Kinds) {
	for _, kind := range kinds {
		set |= 1 << kind
	}
	return set
}

// Has reports whether kind is in the set.
func (s Kinds) Has(kind Kind) bool { return s&(1<<kind) != 0 }

// Task is the state of a list item's checkbox.
type Task uint8

// The states of a checkbox.
const (
	NoTask Task = iota
	Todo
	Done
)

// Origin is the block, or the one paragraph of a block, that nodes were read from.
type Origin struct {
	// Pre orders the blocks of a document.
	Pre  int64
	Span columnar.Span
}

// Node is one node. It does not change once it has been handed on, except that
// [Node.Children] parses on first use: a node serves one goroutine.
type Node struct {
	Kind Kind
	// Verbatim marks text that a program made, which is written without escapes.
	Verbatim bool
	// Titled tells an empty title from none.
	Titled   bool
	Indented bool // code without a fence
	Autolink bool // a link that was written as its address alone
	Ordered  bool
	Task     Task
	// Marker is the character that emphasis was written with.
	Marker byte

	// Level is a heading's depth from 1, or an item's nesting from 0.
	Level int32
	// Index counts an item in its list, or an inline node in its paragraph, from 0.
	Index int32
	// Start is the number of an ordered list's first item.
	Start       int32
	Row, Column int32

	// Value is a leaf's text, an image's description, a wiki link's alias, or
	// a table's alignments as in ":---,---:".
	Value string
	// Label is the label of a reference, footnote or definition as written, a
	// code block's language, or a callout's kind.
	Label string
	URL   string
	// Title is also the rest of a code block's info string.
	Title string
	// Opener is the "!!!" or its like of a callout that was written as an admonition.
	Opener string

	// Origin is nil for a node that a program made.
	Origin *Origin

	children []*Node
	parse    func() []*Node
}

// New returns a node that holds others.
func New(kind Kind, children ...*Node) *Node { return &Node{Kind: kind, children: children} }

// NewText returns text that a program made.
func NewText(text string) *Node { return &Node{Kind: Text, Value: text, Verbatim: true} }

// Children returns the nodes that n holds. An item's sub-items are not among
// them: they follow it.
func (n *Node) Children() []*Node {
	if n.parse != nil {
		n.children, n.parse = n.parse(), nil
	}
	return n.children
}

// SetChildren fills a node under construction.
func (n *Node) SetChildren(children []*Node) { n.children, n.parse = children, nil }

// ParseLater leaves the children of a node under construction until they are asked for.
func (n *Node) ParseLater(parse func() []*Node) { n.parse = parse }

// With returns a copy of n that change has been applied to.
func (n *Node) With(change func(*Node)) *Node {
	changed := *n
	change(&changed)
	return &changed
}

// WithChildren returns a copy of n that holds other nodes.
func (n *Node) WithChildren(children []*Node) *Node {
	return n.With(func(n *Node) { n.SetChildren(children) })
}

// IsInline reports whether n is part of a paragraph.
func (n *Node) IsInline() bool { return n.Kind < Heading }

// IsContainer reports whether nodes of n's kind hold others.
func (n *Node) IsContainer() bool {
	const containers Kinds = 1<<Strong | 1<<Emphasis | 1<<Delete | 1<<Link | 1<<LinkRef | 1<<Heading | 1<<Item |
		1<<Blockquote | 1<<Callout | 1<<Footnote | 1<<TableCell | 1<<TableRow | 1<<Fragment
	return containers.Has(n.Kind)
}

// Precedes reports whether both nodes were read from a document, n from an earlier block.
func (n *Node) Precedes(other *Node) bool {
	return n.Origin != nil && other.Origin != nil && n.Origin.Pre < other.Origin.Pre
}

// Definitions is what a document defines for its inline nodes to refer to.
type Definitions interface {
	// Link looks up the [Identifier] of a link's label.
	Link(identifier string) (url, title string, found bool)
	// Footnote looks up the [Identifier] of a footnote's label.
	Footnote(identifier string) bool
}

// NoteDefinitions ask for text to be read as notes are, and not as mq does: a wikilink
// may hold markup, and dollar signs make math only where they cannot be prices.
type NoteDefinitions interface {
	Definitions
	ReadsNotes()
}
