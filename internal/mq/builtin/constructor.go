package builtin

import (
	"strings"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/value"
)

func constructorFunctions() []entry {
	leaf := func(name, help string, kind mdnode.Kind) entry {
		return entry{name, "value", help, orNone(func(c call) any {
			return &mdnode.Node{Kind: kind, Value: c.String(c.args[0]), Verbatim: kind == mdnode.Text}
		})}
	}
	wrapper := func(name, help string, kind mdnode.Kind) entry {
		return entry{name, "value", help, orNone(func(c call) any { return c.wrap(kind, 0) })}
	}
	return []entry{
		leaf("to_md_text", "Text that is written as it is.", mdnode.Text),
		leaf("to_code_inline", "A code span.", mdnode.CodeInline),
		leaf("to_math_inline", "Inline math.", mdnode.MathInline),
		leaf("to_math", "A math block.", mdnode.Math),
		leaf("to_md_html", "An HTML node.", mdnode.HTML),
		wrapper("to_strong", "Strong emphasis.", mdnode.Strong),
		wrapper("to_em", "Emphasis.", mdnode.Emphasis),
		wrapper("to_delete", "Strikethrough.", mdnode.Delete),
		wrapper("to_blockquote", "A quote.", mdnode.Blockquote),
		{"to_hr", "", "A horizontal rule.", func(call) any { return mdnode.New(mdnode.Rule) }},
		{"to_break", "", "A hard line break.", func(call) any { return mdnode.New(mdnode.Break) }},
		{"to_h", "value, depth", "A heading.", orNone(func(c call) any {
			return c.wrap(mdnode.Heading, 0).With(func(n *mdnode.Node) { n.Level = bounded(c.number(1), 1, 6) })
		})},
		{"to_code", "value, language", "A fenced code block.", orNone(func(c call) any {
			return &mdnode.Node{Kind: mdnode.Code, Value: c.String(c.args[0]), Label: c.textOr(1, "")}
		})},
		{"to_link", `url, value, title = ""`, "A link.", orNone(func(c call) any {
			return onlyIf(c.given(1), c.wrap(mdnode.Link, 1).With(func(n *mdnode.Node) { n.URL, n.Title = c.text(0), c.textOr(2, "") }))
		})},
		{"to_image", `url, alt, title = ""`, "An image.", orNone(func(c call) any {
			return &mdnode.Node{Kind: mdnode.Image, URL: c.text(0), Value: c.textOr(1, ""), Title: c.textOr(2, ""), Titled: true}
		})},
		{"to_definition", `url, label, title = ""`, "A link definition.", orNone(func(c call) any {
			return &mdnode.Node{Kind: mdnode.Definition, URL: c.text(0), Label: c.Text(c.args[1]), Title: c.textOr(2, "")}
		})},
		{"to_footnote", "value, label", "A footnote.", orNone(func(c call) any {
			return c.wrap(mdnode.Footnote, 0).With(func(n *mdnode.Node) { n.Label = c.Text(c.args[1]) })
		})},
		{"to_footnote_ref", "label", "A reference to a footnote.", orNone(func(c call) any {
			return &mdnode.Node{Kind: mdnode.FootnoteRef, Label: c.Text(c.args[0])}
		})},
		{"to_callout", `value, kind, title = ""`, "A callout.", orNone(func(c call) any {
			return c.wrap(mdnode.Callout, 0).With(func(n *mdnode.Node) { n.Label, n.Title = strings.ToUpper(c.key(1)), c.textOr(2, "") })
		})},
		{"to_md_list", "value, level", "A list item, nested from level 0.", orNone(toItem)},
		{"to_md_table_cell", "value, row, column", "A table's cell.", func(c call) any {
			return c.cell(c.args[0], int(bounded(c.number(1), 0, 1<<30)), int(bounded(c.number(2), 0, 1<<30)))
		}},
		{"to_md_table_row", "*cells", "A table's row, of the arguments or of one array.", func(c call) any { return c.row(c.args) }},
		{"to_md_table_align", "aligns", "A table's delimiter row, of left, center, right or none for each column.", orNone(func(c call) any {
			return c.delimiterRow(c.array(0))
		})},
		{"to_md_fragment", "*values", "Several nodes as one value, printed one a line.", func(c call) any {
			return c.KeepTree(mdnode.New(mdnode.Fragment, c.nodesIn(c.args)...))
		}},
	}
}

// wrap returns a node that holds argument i.
func (c call) wrap(kind mdnode.Kind, i int) *mdnode.Node { return c.holding(kind, c.args[i]) }

// holding returns a node around a value. A block gives up its own markers,
// unless it is being quoted or is code, and so does a node of the same kind.
func (e *Env) holding(kind mdnode.Kind, v value.Value) *mdnode.Node {
	inner := e.Node(v)
	quoted := kind == mdnode.Blockquote || kind == mdnode.Callout
	switch {
	case inner.IsInline() && inner.Kind != kind, quoted && !inner.IsContainer():
		return e.KeepTree(mdnode.New(kind, inner))
	case inner.IsContainer():
		return e.KeepTree(mdnode.New(kind, inner.Children()...))
	default:
		return mdnode.New(kind, mdnode.NewText(inner.Text()))
	}
}

// toItem takes the value, and as far as they are given the level, ordered and checked.
func toItem(c call) any {
	return c.wrap(mdnode.Item, 0).With(func(n *mdnode.Node) {
		n.Level, n.Start, n.Ordered, n.Task = bounded(at(c.args, 1), 0, deepestItem), 1, c.flag(2), taskOf(at(c.args, 3))
	})
}

func (e *Env) cell(v value.Value, row, column int) *mdnode.Node {
	e.Charge(2 * value.NodeSize)
	cell := e.holding(mdnode.TableCell, v)
	cell.Row, cell.Column = int32(row), int32(column)
	return cell
}

func (e *Env) row(values value.Array) *mdnode.Node {
	var cells []*mdnode.Node
	for column, v := range e.appendFlat(nil, values) {
		cells = append(cells, e.cell(v, 0, column))
	}
	return e.KeepTree(mdnode.New(mdnode.TableRow, cells...))
}

func (e *Env) delimiterRow(aligns value.Array) *mdnode.Node {
	return &mdnode.Node{Kind: mdnode.TableAlign, Value: strings.Join(mapped(aligns, func(align any) string {
		switch e.keyOf(align) {
		case "left", ":---":
			return ":---"
		case "right", "---:":
			return "---:"
		case "center", ":---:":
			return ":---:"
		default:
			return "---"
		}
	}), ",")}
}
