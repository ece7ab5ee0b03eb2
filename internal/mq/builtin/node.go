package builtin

import (
	"strconv"
	"strings"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/document"
	"mqdb/internal/mq/value"
)

func nodeFunctions() []entry {
	setter := func(name, params, help, attribute string) entry {
		return entry{name, params, help, ifNode(func(c call, n *mdnode.Node) any { return c.SetAttribute(n, attribute, c.args[1]) })}
	}
	entries := []entry{
		{"to_text", "value", "A node's text without markup. For a link or image that is its target.", orNone(func(c call) any {
			return c.Text(c.args[0])
		})},
		{"to_markdown", "text", "The nodes of Markdown text.", func(c call) any { return value.ArrayOf(c.parse(c.text(0))) }},
		{"to_md_name", "node", "The name of a node's kind, such as h2 or code.", func(c call) any {
			if n, ok := c.args[0].(*mdnode.Node); ok {
				return kindName(n)
			}
			return nil
		}},
		{"attr", "node, name", "An attribute of the node.", ifNode(func(c call, n *mdnode.Node) any { return c.Attribute(n, c.key(1)) })},
		{"set_attr", "node, name, value", "The node with an attribute changed.", ifNode(func(c call, n *mdnode.Node) any {
			return c.SetAttribute(n, c.key(1), c.args[2])
		})},
		setter("set_children", "node, children", "The node holding other nodes.", "children"),
		setter("set_check", "item, checked", "The item with a checkbox.", "checked"),
		setter("set_list_ordered", "item, ordered", "The item, numbered or not.", "ordered"),
		setter("set_code_block_lang", "code, language", "The code block with another language.", "lang"),
		setter("set_ref", "node, label", "The reference, definition or footnote with another label.", "label"),
		{"update", "target, source", "A node with the text of the source, and for any other target the source.", orNone(func(c call) any {
			if is[*mdnode.Node](c.args[0]) {
				return c.edit(func(string) string { return c.Text(c.args[1]) })
			}
			return c.args[1]
		})},
		{"get_url", "node", "The target of a link, image or definition.", func(c call) any { return c.Attribute(c.args[0], "url") }},
		{"get_title", "node", "The title of a link, image or definition.", func(c call) any { return c.Attribute(c.args[0], "title") }},
		{"matches_url", "node, url", "Whether the node has this target.", func(c call) any {
			return c.given(1) && c.Equal(c.Attribute(c.args[0], "url"), c.args[1])
		}},
		{"frontmatter", "node", "The data of a YAML or TOML node, and None for any other.", frontMatter},
		{"is_mdx", "node", "Whether it is HTML that is a component's tag, an expression, an import or an export.", isMDX},
		{"is_h_level", "node, depth", "Whether it is a heading of this depth.", func(c call) any {
			return c.Select(LookupSelector("h"), c.args[0], c.args[1:]) != nil && is[*mdnode.Node](c.args[0])
		}},
	}
	for _, names := range [][2]string{
		{"demote_heading", "promote_heading"}, {"increase_header_depth", "decrease_header_depth"},
		{"increase_header_level", "decrease_header_level"},
	} {
		entries = append(entries,
			entry{names[0], "node", "The heading one level deeper, down to 6.", func(c call) any { return deepen(c.args[0], 1) }},
			entry{names[1], "node", "The heading one level higher, up to 1.", func(c call) any { return deepen(c.args[0], -1) }})
	}
	for _, test := range nodeTests {
		selector := LookupSelector(test[1])
		entries = append(entries, entry{test[0], "node", "Whether it is a node that ." + test[1] + " picks.", func(c call) any {
			n, ok := c.args[0].(*mdnode.Node)
			return ok && selector.Matches(n)
		}})
	}
	return append(entries, entry{"is_table_cell", "node", "Whether it is a table's cell.", func(c call) any {
		return isKind(c.args[0], mdnode.TableCell)
	}})
}

// nodeTests pairs functions with the selectors whose nodes they are true for.
var nodeTests = [...][2]string{
	{"is_h", "h"}, {"is_h1", "h1"}, {"is_h2", "h2"}, {"is_h3", "h3"}, {"is_h4", "h4"}, {"is_h5", "h5"}, {"is_h6", "h6"},
	{"is_text", "text"}, {"is_em", "emphasis"}, {"is_code", "code"}, {"is_list", "list"}, {"is_html", "html"},
	{"is_yaml", "yaml"}, {"is_toml", "toml"}, {"is_callout", "callout"}, {"is_table_align", "table_align"},
}

// TestedSelector returns the selector whose nodes a function is true for, or nil if it is no such test.
func TestedSelector(function string) *Selector {
	for _, test := range nodeTests {
		if test[0] == function {
			return LookupSelector(test[1])
		}
	}
	return nil
}

// layoutFunctions depend on the lines that nodes were read from.
func layoutFunctions() []entry {
	return []entry{
		{"to_markdown_string", "value", "Nodes as one Markdown document.", func(c call) any {
			return string(mdnode.AppendDocument(nil, c.document(0))) + "\n"
		}},
		{"to_html", "value", "Nodes, or Markdown text, as HTML.", orNone(func(c call) any {
			if text, ok := c.args[0].(string); ok {
				return string(mdnode.AppendHTML(nil, c.parse(text)))
			}
			return string(mdnode.AppendHTML(nil, c.document(0)))
		})},
		{"get_location", "node", "A dict of the lines and columns of the node's block, or None.", func(c call) any {
			n, ok := c.args[0].(*mdnode.Node)
			if !ok || n.Origin == nil || n.Origin.Span.StartLine == 0 {
				return nil
			}
			span := n.Origin.Span
			return value.NewDict("start_line", float64(span.StartLine), "start_column", float64(span.StartCol),
				"end_line", float64(span.EndLine), "end_column", float64(span.EndCol+1))
		}},
	}
}

// ifNode makes a function pass on what is no node.
func ifNode(run func(call, *mdnode.Node) any) func(call) any {
	return func(c call) any {
		if n, ok := c.args[0].(*mdnode.Node); ok {
			return run(c, n)
		}
		return c.args[0]
	}
}

func isKind(v value.Value, kind mdnode.Kind) bool {
	n, ok := v.(*mdnode.Node)
	return ok && n.Kind == kind
}

// nodesIn returns the values within arrays as nodes, without None.
func (e *Env) nodesIn(v value.Value) []*mdnode.Node {
	return mapped(Compact(e.appendFlat(nil, v)), e.Node)
}

// document returns argument i as nodes that the budget has room to write out.
func (c call) document(i int) (nodes []*mdnode.Node) {
	c.Results(c.args[i], true, func(v value.Value) { nodes = append(nodes, c.KeepTree(c.Node(v))) })
	return nodes
}

// Results passes on what is printed for a value: the nodes of a section or a
// table, the members of an array if spread is set, and else the value. An array
// within an array is spread only if it holds nodes. None gives nothing.
func (e *Env) Results(v value.Value, spread bool, emit func(value.Value)) {
	e.Enter(1)
	defer e.Leave(1)
	switch v := v.(type) {
	case nil:
		return
	case *mdnode.Node:
		if !value.Truthy(v) {
			return
		}
	case *value.Dict:
		if nodes := e.expand(v); nodes != nil {
			e.Results(nodes, true, emit)
			return
		}
	case value.Array:
		if first, _ := at(v, 0).(*value.Dict); spread || first != nil && e.expand(first) != nil {
			for _, item := range v {
				inner, _ := item.(value.Array)
				e.Results(item, len(inner) == 0 || is[*mdnode.Node](inner[0]), emit)
			}
			return
		}
	}
	emit(v)
}

// expand returns the nodes of a section or a table, and nil for any other dict.
func (e *Env) expand(d *value.Dict) value.Array {
	switch kind, _ := d.Get("type").(value.Symbol); kind {
	case "section":
		return sectionNodes(d)
	case "table":
		return e.tableFrom(d).nodes(e)
	default:
		return nil
	}
}

func (c call) parse(markdown string) []*mdnode.Node {
	c.Charge(document.Cost(markdown))
	parsed, err := document.Parse(markdown)
	c.check(err)
	return parsed.Nodes()
}

func kindName(n *mdnode.Node) string {
	if n.Kind == mdnode.Heading {
		return "h" + strconv.Itoa(int(n.Level))
	}
	// The odd spellings are mq's.
	return [...]string{
		mdnode.Text: "text", mdnode.Strong: "strong", mdnode.Emphasis: "emphasis", mdnode.Delete: "delete",
		mdnode.CodeInline: "code_inline", mdnode.MathInline: "math_inline", mdnode.Break: "break", mdnode.Link: "link",
		mdnode.LinkRef: "link_ref", mdnode.Image: "image", mdnode.ImageRef: "image_ref", mdnode.FootnoteRef: "footnoteref",
		mdnode.WikiLink: "wikilink", mdnode.Embed: "embed", mdnode.InlineHTML: "html", mdnode.Code: "code", mdnode.Math: "math",
		mdnode.HTML: "html", mdnode.YAML: "yaml", mdnode.TOML: "toml", mdnode.Rule: "Horizontal_rule",
		mdnode.Definition: "definition", mdnode.Item: "list", mdnode.Blockquote: "blockquote", mdnode.Callout: "callout",
		mdnode.Footnote: "footnote", mdnode.TableCell: "table_cell", mdnode.TableAlign: "table_align",
		mdnode.TableRow: "table_row", mdnode.Fragment: "",
	}[n.Kind]
}

func isMDX(c call) any {
	if !isKind(c.args[0], mdnode.HTML) && !isKind(c.args[0], mdnode.InlineHTML) {
		return false
	}
	name := tagName(c.text(0))
	return !strings.HasPrefix(strings.TrimSpace(c.text(0)), "<") || name != "" && 'A' <= name[0] && name[0] <= 'Z'
}

// tagName returns the name of the tag that HTML starts with, or "".
func tagName(html string) string {
	tag, ok := strings.CutPrefix(strings.TrimSpace(html), "<")
	if !ok {
		return ""
	}
	tag = strings.TrimPrefix(tag, "/")
	rest := strings.TrimLeftFunc(tag, func(r rune) bool { return isAlphanumeric(r) || r == '.' || r == '-' })
	return tag[:len(tag)-len(rest)]
}

func frontMatter(c call) any {
	switch {
	case isKind(c.args[0], mdnode.YAML):
		return parseYAML(c)
	case isKind(c.args[0], mdnode.TOML):
		return parseTOML(c)
	default:
		return nil
	}
}
