package knowledge

import (
	"strconv"
	"strings"
	"unsafe"

	"mqdb/columnar"
	"mqdb/internal/mdnode"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
	"mqdb/mdingest"
)

// definitions are the link definitions of the documents of a morsel, as one of them sees them.
type definitions struct {
	urls map[label]string
	// documents holds those that have any.
	documents map[int64]bool
	// last is the document that was read last, and document the one whose links are being parsed.
	last, document int64
}

type label struct {
	document   int64
	identifier string
}

func newDefinitions() *definitions {
	return &definitions{urls: map[label]string{}, documents: map[int64]bool{}, last: -1}
}

// load adds those of the documents of the next batch, so a document that spans many is read once. The first of a label counts.
func (d *definitions) load(a *vec.Arena, from table.Table, batch []block) error {
	for len(batch) > 0 && batch[0].document == d.last {
		batch = batch[1:]
	}
	if len(batch) == 0 {
		return nil
	}
	d.last = batch[len(batch)-1].document
	found, err := read(a, from, []int{col.DocumentID, col.Content, col.Properties}, inDocumentsOf(batch), ofTypes(columnar.Definition))
	for i := len(found) - 1; i >= 0; i-- {
		d.documents[found[i].document] = true
		d.urls[label{found[i].document, strings.Clone(mdnode.Identifier(found[i].content))}] = strings.Clone(found[i].property("url"))
	}
	return err
}

func (d *definitions) Link(identifier string) (url, title string, found bool) {
	url, found = d.urls[label{d.document, identifier}]
	return url, "", found
}

func (*definitions) Footnote(string) bool { return false }
func (*definitions) ReadsNotes()          {}

const nodeSize = int64(unsafe.Sizeof(mdnode.Node{}))

// eachParagraph visits the inline nodes of each paragraph of a block's source, with the paragraph and the lines before it.
func (d *definitions) eachParagraph(a *vec.Arena, b *block, source string, visit func(nodes []*mdnode.Node, paragraph string, lines int64)) {
	d.document = b.document
	lines, offsets := int64(0), listOf(member(b.properties, "text_offsets"))
	if b.isFrontMatter() {
		lines, offsets = 1, nil
	}
	for paragraph := range strings.SplitSeq(source, "\n\n") {
		if a.Poll(); len(offsets) > 0 {
			lines, _ = strconv.ParseInt(offsets[0], 10, 64)
			offsets = offsets[1:]
		}
		a.Afford(nodeSize * int64(mdnode.AddressNodes(paragraph)))
		visit(mdingest.InlineNodes(paragraph, nil, d), paragraph, lines)
		lines += int64(strings.Count(paragraph, "\n")) + 2
	}
}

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
