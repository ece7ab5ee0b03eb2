// Package document views the rows of one document as mq's nodes. A node's text
// is its row's, without a copy, and inline nodes are parsed when they are asked for.
package document

import (
	"cmp"
	"fmt"
	"iter"
	"strings"

	"mqdb/columnar"
	"mqdb/internal/mdnode"
	"mqdb/mdingest"
)

// Row is what mq reads of a block.
type Row struct {
	Type      columnar.BlockType
	Content   string
	Pre, Post int64
	Span      columnar.Span
	// Properties is a JSON object.
	Properties string
}

// Document is some or all rows of one document, in order.
type Document struct {
	Path string
	Rows []Row
	// Definitions returns the definition and footnote rows, if Rows may lack some.
	Definitions func() []Row
	// Wanted, unless nil, says which paragraphs are worth parsing. The others have no nodes.
	Wanted func(paragraph string) bool
	// Relevant, unless nil, is shown the Markdown of each top-level block and of all
	// within it. A block that it refuses has no nodes.
	Relevant func(sources iter.Seq[string]) bool
	// BlocksOnly leaves out the paragraphs that are in no container.
	BlocksOnly bool
	// Charge, unless nil, is told of the bytes and nodes that parsing takes.
	Charge func(bytes, nodes int)

	links     map[string]target
	footnotes map[string]bool
}

// Nodes returns the top-level nodes.
func (d *Document) Nodes() []*mdnode.Node {
	b := builder{Document: d, nodes: make([]*mdnode.Node, 0, len(d.Rows)), topLevel: true}
	b.addAll(d.Rows)
	return b.nodes
}

// builder makes the nodes of one container.
type builder struct {
	*Document
	nodes []*mdnode.Node
	// level is that of the items directly in the container.
	level int32
	// inItem sends those items to subItems, since they follow their parent.
	inItem   bool
	subItems []*mdnode.Node

	topLevel bool
}

func (b *builder) addAll(rows []Row) {
	var lastItem *mdnode.Node
	for len(rows) > 0 {
		row, end := &rows[0], 1
		if row.Type == columnar.List || row.Type == columnar.Blockquote || row.Type == columnar.Footnote {
			for end < len(rows) && rows[end].Pre < row.Post {
				end++
			}
		}
		relevant := !b.topLevel || b.Relevant == nil || b.Relevant(sources(rows[:end]))
		switch {
		case row.Type == columnar.List:
			// An item that is left out still counts in its list.
			if lastItem = b.newItem(row, lastItem); relevant {
				b.addItem(lastItem, row, rows[1:end])
			}
		case relevant:
			b.add(row, rows[1:end])
			fallthrough
		default:
			lastItem = nil
		}
		rows = rows[end:]
	}
}

// sources yields what the text of the nodes of some rows is made from.
func sources(rows []Row) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := range rows {
			if !yield(rows[i].source()) {
				return
			}
		}
	}
}

func (r *Row) source() string {
	switch r.Type {
	case columnar.Heading:
		return cmp.Or(r.text("markdown"), r.Content)
	case columnar.Definition:
		return r.text("url")
	case columnar.TableRow:
		return ""
	default:
		return r.Content
	}
}

func (r *Row) origin() *mdnode.Origin { return &mdnode.Origin{Pre: r.Pre, Span: r.Span} }

func (b *builder) add(row *Row, inside []Row) {
	switch origin := row.origin(); row.Type {
	case columnar.Paragraph:
		if !b.topLevel || !b.BlocksOnly {
			b.nodes = append(b.nodes, b.inlines(row.Content, origin)...)
		}
	case columnar.TableRow:
	case columnar.Blockquote, columnar.Footnote:
		b.nodes = append(b.nodes, b.container(row, origin, inside))
	default:
		b.nodes = append(b.nodes, b.leaf(row, origin))
	}
}

func (b *builder) newItem(row *Row, previous *mdnode.Node) *mdnode.Node {
	item := &mdnode.Node{Kind: mdnode.Item, Origin: row.origin(), Level: b.level, Start: 1}
	switch row.raw("checked") {
	case "true":
		item.Task = mdnode.Done
	case "false":
		item.Task = mdnode.Todo
	}
	if item.Ordered = row.raw("ordered") == "true"; item.Ordered {
		item.Start, item.Index = row.number("start"), row.number("index")
	} else if previous != nil && !previous.Ordered {
		item.Index = previous.Index + 1
	}
	return item
}

func (b *builder) addItem(item *mdnode.Node, row *Row, inside []Row) {
	content := builder{Document: b.Document, level: b.level + 1, inItem: true}
	content.addAll(inside)
	d, blocks := b.Document, content.nodes
	item.ParseLater(func() []*mdnode.Node { return append(d.paragraphs(row.Content, item.Origin), blocks...) })
	if b.inItem {
		b.subItems = append(append(b.subItems, item), content.subItems...)
	} else {
		b.nodes = append(append(b.nodes, item), content.subItems...)
	}
}

func (d *Document) container(row *Row, origin *mdnode.Origin, inside []Row) *mdnode.Node {
	n, leading, start := &mdnode.Node{Kind: mdnode.Blockquote, Origin: origin}, row.Content, *origin
	var linesBefore int
	if row.Type == columnar.Footnote {
		n.Kind, n.Label = mdnode.Footnote, row.text("ident")
	} else if n.Opener = row.text("marker"); n.Opener != "" {
		n.Kind, n.Label, n.Title, n.Titled = mdnode.Callout, row.text("kind"), row.text("title"), row.raw("title") != "null"
		_, _ = fmt.Sscanf(row.raw("text_offsets"), "[%d", &linesBefore) // With none, it stays 0.
	} else if kind, title, body, ok := cutCallout(leading); ok {
		n.Kind, n.Label, n.Title = mdnode.Callout, kind, title
		linesBefore, leading = strings.Count(leading[:len(leading)-len(body)], "\n"), body
	}
	if start.Span.StartLine > 0 {
		start.Span.StartLine += uint32(linesBefore)
	}
	n.ParseLater(func() []*mdnode.Node {
		content := builder{Document: d, nodes: d.paragraphs(leading, &start)}
		content.addAll(inside)
		return content.nodes
	})
	return n
}

// cutCallout takes apart a quote that opens with "[!KIND] title".
func cutCallout(quote string) (kind, title, body string, ok bool) {
	line, body, _ := strings.Cut(quote, "\n")
	line, opens := strings.CutPrefix(line, "[!")
	kind, title, closes := strings.Cut(line, "]")
	ok = opens && closes && kind != "" && !strings.ContainsAny(kind, "[ ") && !strings.HasPrefix(title, "(") && !strings.HasPrefix(title, "[")
	return kind, strings.TrimSpace(title), strings.TrimLeft(body, " \t\n"), ok
}

func (d *Document) leaf(row *Row, origin *mdnode.Origin) *mdnode.Node {
	n := &mdnode.Node{Value: row.Content, Origin: origin}
	switch row.Type {
	case columnar.Heading:
		n.Kind, n.Value, n.Level = mdnode.Heading, "", min(max(row.number("depth"), 1), 6)
		n.ParseLater(func() []*mdnode.Node { return d.inlines(row.source(), origin) })
	case columnar.TableCell:
		n.Kind, n.Value, n.Row, n.Column = mdnode.TableCell, "", row.number("row"), row.number("column")
		n.ParseLater(func() []*mdnode.Node { return d.inlines(strings.ReplaceAll(row.Content, `\|`, "|"), origin) })
	case columnar.TableAlign:
		n.Kind, n.Value = mdnode.TableAlign, alignments(row.Content)
	case columnar.Code:
		n.Kind, n.Label, n.Title, n.Indented = mdnode.Code, row.text("lang"), row.text("meta"), row.raw("fence") == "null"
	case columnar.Definition:
		n.Kind, n.Value, n.Label, n.URL, n.Title = mdnode.Definition, "", row.text("label"), row.text("url"), row.text("title")
	case columnar.Math:
		n.Kind = mdnode.Math
	case columnar.YAML:
		n.Kind = mdnode.YAML
	case columnar.TOML:
		n.Kind = mdnode.TOML
	case columnar.HorizontalRule:
		n.Kind = mdnode.Rule
	default:
		n.Kind = mdnode.HTML
	}
	return n
}

// alignments turns a table's delimiter line into the value of its node.
func alignments(line string) string {
	cells := strings.Split(strings.Trim(line, "| \t"), "|")
	for i, cell := range cells {
		cell = strings.TrimSpace(cell)
		if cells[i] = "---"; strings.HasPrefix(cell, ":") {
			cells[i] = ":---"
		}
		if strings.HasSuffix(cell, ":") {
			cells[i] += ":"
		}
	}
	return strings.Join(cells, ",")
}

// paragraphs parses a container's leading paragraphs. Each gets an origin of
// its own, which is what tells them apart.
func (d *Document) paragraphs(content string, of *mdnode.Origin) (nodes []*mdnode.Node) {
	line := of.Span.StartLine
	for paragraph := range strings.SplitSeq(content, "\n\n") {
		origin := *of
		if line > 0 {
			origin.Span.StartLine, origin.Span.EndLine = line, line+uint32(strings.Count(paragraph, "\n"))
			line = origin.Span.EndLine + 2
		}
		if parsed := d.inlines(paragraph, &origin); nodes == nil {
			nodes = parsed
		} else {
			nodes = append(nodes, parsed...)
		}
	}
	return nodes
}

func (d *Document) inlines(paragraph string, origin *mdnode.Origin) []*mdnode.Node {
	if d.Wanted != nil && !d.Wanted(paragraph) {
		return nil
	}
	if d.Charge == nil {
		return mdingest.InlineNodes(paragraph, origin, d)
	}
	foreseen := mdnode.AddressNodes(paragraph)
	d.Charge(len(paragraph), foreseen)
	nodes := mdingest.InlineNodes(paragraph, origin, d)
	d.Charge(0, max(len(nodes)-foreseen, 0))
	return nodes
}
