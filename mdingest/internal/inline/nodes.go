package inline

import (
	"strings"
	"sync"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"mqdb/internal/mdnode"
)

// deepestNode bounds the nesting of inline nodes, since programs visit each level's text.
const deepestNode = 128

// nodeParser is a [treeParser] that also knows mq's extensions.
type nodeParser struct {
	treeParser
	extensions extensions
}

var nodeParsers = sync.Pool{New: func() any {
	p := &nodeParser{}
	p.extensions.meter = &p.meter
	p.goldmark = parser.NewParser(
		parser.WithBlockParsers(util.Prioritized(wholeSource{parser.NewParagraphParser()}, 0)),
		parser.WithInlineParsers(
			util.Prioritized(&p.extensions, 0),
			util.Prioritized(newMeteredLinks(&p.meter), 1),
			util.Prioritized(metered{parser.NewAutoLinkParser(), &p.meter}, 2),
			util.Prioritized(metered{parser.NewRawHTMLParser(), &p.meter}, 3),
			util.Prioritized(&markedDelimiters{delimiters{&p.meter}}, 4),
		),
	)
	return p
}}

// Nodes returns the inline nodes of one paragraph. Where they cost too much,
// the paragraph is one text.
func Nodes(source string, origin *mdnode.Origin, defined mdnode.Definitions) (nodes []*mdnode.Node) {
	b := builder{source: source, origin: origin, defined: defined}
	if isPlain(source) && !strings.Contains(source, "$") {
		return b.addText(nil, source)
	}
	p, _ := nodeParsers.Get().(*nodeParser)
	defer func() {
		p.extensions.defined = nil
		nodeParsers.Put(p)
		if cause := recover(); cause == (overBudget{}) {
			nodes = b.add(nil, &mdnode.Node{Kind: mdnode.Text, Value: source})
		} else if cause != nil {
			panic(cause)
		}
	}()
	p.meter.reset(source)
	p.extensions.defined = defined
	context := &definitions{parser.NewContext(parser.WithIDs(noIDs{})), func(label string) bool {
		_, _, found := defined.Link(mdnode.Identifier(label))
		return found
	}}
	root := p.goldmark.Parse(text.NewReader(util.StringToReadOnlyBytes(source)), parser.WithContext(context))
	if root.FirstChild() == nil {
		return nil
	}
	return b.children(root.FirstChild())
}

// builder turns goldmark's tree into nodes.
type builder struct {
	source  string
	origin  *mdnode.Origin
	defined mdnode.Definitions
	depth   int
	inLink  bool
}

func (b builder) children(parent ast.Node) []*mdnode.Node {
	if b.depth++; b.depth > deepestNode {
		panic(overBudget{})
	}
	nodes := make([]*mdnode.Node, 0, parent.ChildCount())
	for child := parent.FirstChild(); child != nil; child = child.NextSibling() {
		first, isText := child.(*ast.Text)
		if !isText {
			nodes = b.add(nodes, b.node(child))
			continue
		}
		run, last := b.textRun(first)
		if nodes, child = b.addText(nodes, run), last; b.breaks(last) {
			nodes = b.add(nodes, &mdnode.Node{Kind: mdnode.Break})
		}
	}
	return nodes
}

// textRun joins the texts from first to the next hard break or other node, and returns the last of them.
func (b builder) textRun(first *ast.Text) (string, *ast.Text) {
	start, last := first.Segment.Start, first
	for !b.breaks(last) {
		next, ok := last.NextSibling().(*ast.Text)
		if !ok {
			break
		}
		last = next
	}
	run := b.source[start:max(start, last.Segment.Stop)]
	if endsLine(last) {
		run = strings.TrimRight(run, " \t")
	}
	if strings.Contains(run, " \n") || strings.Contains(run, "\n ") || strings.Contains(run, "\t") {
		lines := strings.Split(unindent(run), "\n")
		for i := range lines[1:] {
			lines[i] = strings.TrimRight(lines[i], " \t")
		}
		run = strings.Join(lines, "\n")
	}
	if last.SoftLineBreak() && !b.breaks(last) {
		run += "\n"
	} else if b.breaks(last) && !last.HardLineBreak() {
		run = strings.TrimSuffix(run, `\`)
	}
	return Unescape(run), last
}

// breaks reports whether a hard break follows a text. goldmark misses one after an escaped backslash.
func (b builder) breaks(t *ast.Text) bool {
	if !t.SoftLineBreak() || t.HardLineBreak() {
		return t.HardLineBreak()
	}
	before := b.source[:t.Segment.Stop]
	return strings.HasPrefix(b.source[len(before):], "\n") && (len(before)-len(strings.TrimRight(before, `\`)))%2 == 1
}

func (b builder) add(nodes []*mdnode.Node, n *mdnode.Node) []*mdnode.Node {
	n.Origin, n.Index = b.origin, int32(len(nodes))
	if b.depth > 1 {
		n.Index = -1 // Only a paragraph's own nodes have neighbours in it.
	}
	return append(nodes, n)
}

func (b builder) addText(nodes []*mdnode.Node, run string) []*mdnode.Node {
	for searching := !b.inLink && mayHaveAddress(run); searching; {
		start, end, scheme := findAddress(run)
		if end == 0 {
			break
		}
		if start > 0 {
			nodes = b.add(nodes, &mdnode.Node{Kind: mdnode.Text, Value: run[:start]})
		}
		nodes, run = b.add(nodes, autolink(scheme, run[start:end])), run[end:]
	}
	if run == "" {
		return nodes
	}
	return b.add(nodes, &mdnode.Node{Kind: mdnode.Text, Value: run})
}

func (b builder) node(from ast.Node) *mdnode.Node {
	switch from := from.(type) {
	case *finished:
		return from.node
	case *marked:
		from.node.SetChildren(b.children(from))
		return from.node
	case *ast.AutoLink:
		label := string(from.Label(util.StringToReadOnlyBytes(b.source)))
		if from.AutoLinkType == ast.AutoLinkEmail {
			return autolink("mailto:", label)
		}
		return autolink("", label)
	case *ast.RawHTML:
		start, stop := from.Segments.At(0).Start, from.Segments.At(from.Segments.Len()-1).Stop
		return &mdnode.Node{Kind: mdnode.InlineHTML, Value: unindent(b.source[start:stop])}
	case *ast.Link:
		b.inLink = true
		return b.target(mdnode.New(mdnode.Link, b.children(from)...), mdnode.LinkRef, from.Destination, from.Title, from.Reference)
	case *ast.Image:
		b.inLink = true
		image := &mdnode.Node{Kind: mdnode.Image, Value: string(appendDescription(nil, b.children(from)))}
		return b.target(image, mdnode.ImageRef, from.Destination, from.Title, from.Reference)
	default:
		return mdnode.New(mdnode.Fragment, b.children(from)...)
	}
}

// target completes a link or image, which takes another kind if it is a reference.
func (b builder) target(n *mdnode.Node, byReference mdnode.Kind, url, title []byte, reference *ast.ReferenceLink) *mdnode.Node {
	if reference == nil {
		n.URL, n.Title = Unescape(util.BytesToReadOnlyString(url)), Unescape(unindent(util.BytesToReadOnlyString(title)))
		return n
	}
	n.Kind, n.Label = byReference, unindent(string(reference.Value))
	n.URL, n.Title, _ = b.defined.Link(mdnode.Identifier(n.Label))
	return n
}

func appendDescription(dst []byte, nodes []*mdnode.Node) []byte {
	for _, n := range nodes {
		dst = appendDescription(append(dst, n.Value...), n.Children())
	}
	return dst
}

// marked is emphasis or strikethrough in goldmark's tree.
type marked struct {
	ast.Emphasis
	node *mdnode.Node
}

// markedDelimiters is [delimiters] that remembers which character made each node.
type markedDelimiters struct{ delimiters }

func (d *markedDelimiters) Parse(parent ast.Node, block text.Reader, pc parser.Context) ast.Node {
	node := d.delimiters.Parse(parent, block, pc)
	if run, ok := node.(*parser.Delimiter); ok {
		run.Processor = marker{&d.delimiters, run.Char}
	}
	return node
}

type marker struct {
	*delimiters
	char byte
}

func (m marker) OnMatch(length int) ast.Node {
	m.meter.chargeNode()
	node := &mdnode.Node{Kind: mdnode.Emphasis, Marker: m.char}
	if m.char == '~' {
		node.Kind = mdnode.Delete
	} else if length == 2 {
		node.Kind = mdnode.Strong
	}
	return &marked{node: node}
}
