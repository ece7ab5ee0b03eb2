package mdnode

import (
	"cmp"
	"strings"
)

// Identifier returns the form in which labels are compared.
func Identifier(label string) string {
	return strings.ToLower(strings.ToUpper(strings.Join(strings.Fields(label), " ")))
}

// Text returns what mq's text functions see of a node: a leaf's value, the
// target of a link or image, or else the text of all that it holds.
func (n *Node) Text() string {
	switch n.Kind {
	case Link, Image, Definition:
		return n.URL
	case LinkRef, ImageRef, FootnoteRef:
		return Identifier(n.Label)
	case WikiLink, Embed:
		return cmp.Or(n.Value, n.URL)
	case TableAlign:
		return ""
	}
	switch children := n.Children(); len(children) {
	case 0:
		return n.Value
	case 1:
		return children[0].Text()
	default:
		var text strings.Builder
		for _, child := range children {
			text.WriteString(child.Text())
		}
		return text.String()
	}
}

// WithText returns a copy of n whose [Node.Text] is text. A container loses its markup.
func (n *Node) WithText(text string) *Node {
	if text == n.Text() {
		return n
	}
	return n.With(func(n *Node) {
		switch n.Kind {
		case Link, Image, Definition:
			n.URL = text
		case LinkRef, ImageRef, FootnoteRef:
			n.Label = text
		case WikiLink, Embed:
			if n.Value == "" {
				n.URL = text
			} else {
				n.Value = text
			}
		case Break, Rule, TableAlign:
		default:
			if n.IsContainer() {
				n.SetChildren([]*Node{{Kind: Text, Value: text, Verbatim: n.Origin == nil}})
			} else {
				n.Value = text
			}
		}
	})
}

// MapText returns a copy of n with f applied to each piece of its text, which
// keeps its markup. The targets of the links and images that n holds are such
// pieces only if targets is set.
func (n *Node) MapText(f func(string) string, targets bool) *Node {
	if !n.IsContainer() || n.Kind == Link || n.Kind == LinkRef {
		return n.WithText(f(n.Text()))
	}
	return n.mapInside(f, targets)
}

func (n *Node) mapInside(f func(string) string, targets bool) *Node {
	const pointers Kinds = 1<<Link | 1<<Image | 1<<Definition | 1<<WikiLink | 1<<Embed
	const references Kinds = 1<<LinkRef | 1<<ImageRef | 1<<FootnoteRef
	children := make([]*Node, len(n.Children()))
	for i, child := range n.Children() {
		if pointers.Has(child.Kind) && targets || !(pointers|references).Has(child.Kind) && !child.IsContainer() {
			child = child.WithText(f(child.Text()))
		}
		if child.IsContainer() {
			child = child.mapInside(f, targets)
		}
		children[i] = child
	}
	return n.WithChildren(children)
}
