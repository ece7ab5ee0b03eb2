package knowledge

import (
	"strings"

	"mqdb/columnar"
	"mqdb/internal/mdnode"
	"mqdb/internal/vec"
	"mqdb/mdingest"
)

// definitions are the link definitions of the documents of a batch, as one of them sees them.
type definitions struct {
	urls     map[label]string
	document int64
}

type label struct {
	document   int64
	identifier string
}

// definitionsFor reads those of the documents of some blocks. The first of a label counts.
func (s *source) definitionsFor(a *vec.Arena, blocks []block) (*definitions, error) {
	found, err := read(a, s.Blocks(), []int{colDocumentID, colContent, colProperties}, inDocumentsOf(blocks), ofTypes(columnar.Definition))
	d := &definitions{urls: make(map[label]string, len(found))}
	for i := len(found) - 1; i >= 0; i-- {
		d.urls[label{found[i].document, mdnode.Identifier(found[i].content)}] = found[i].property("url")
	}
	return d, err
}

func (d *definitions) Link(identifier string) (url, title string, found bool) {
	url, found = d.urls[label{d.document, identifier}]
	return url, "", found
}

func (*definitions) Footnote(string) bool { return false }

// eachParagraph visits the inline nodes of each paragraph of a block's source, with the paragraph and the lines before it.
func (d *definitions) eachParagraph(b *block, source string, visit func(nodes []*mdnode.Node, paragraph string, lines int64)) {
	d.document = b.document
	lines := int64(0)
	for paragraph := range strings.SplitSeq(source, "\n\n") {
		// Text between two dollar signs is far more often prose than math. NUL, which no content has, stands in for them.
		visit(mdingest.InlineNodes(strings.ReplaceAll(paragraph, "$", "\x00"), nil, d), paragraph, lines)
		lines += int64(strings.Count(paragraph, "\n")) + 2
	}
}

func withDollars(text string) string { return strings.ReplaceAll(text, "\x00", "$") }

// appendPlain appends what a reader sees of some nodes.
func appendPlain(dst []byte, nodes []*mdnode.Node) []byte {
	for _, n := range nodes {
		switch n.Kind {
		case mdnode.InlineHTML:
		case mdnode.Break:
			dst = append(dst, '\n')
		default:
			dst = appendPlain(append(dst, n.Value...), n.Children())
		}
	}
	return dst
}
