package mdnode

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// AppendHTML writes nodes as HTML, a block a line, without a final newline.
// Text is escaped, and HTML nodes are passed through.
func AppendHTML(dst []byte, nodes []*Node) []byte {
	written := appendHTMLGroups(dst, groups(nodes, true), false)
	return written[:max(len(dst), len(written)-1)]
}

// appendHTMLGroups writes blocks. In a tight item, paragraphs have no tags.
func appendHTMLGroups(dst []byte, all []group, tight bool) []byte {
	for i := 0; i < len(all); i++ {
		switch g, first := all[i], all[i][0]; {
		case first.IsInline() && tight:
			if dst = appendHTMLInlines(dst, g); i+1 < len(all) {
				dst = append(dst, '\n')
			}
		case first.IsInline():
			dst = append(appendHTMLInlines(append(dst, "<p>"...), g), "</p>\n"...)
		case isTablePart(first):
			dst = appendHTMLTable(dst, gridOf(g))
		case first.Kind == Item:
			end := i + 1
			for end < len(all) && all[end][0].Kind == Item && all[end][0].Ordered == first.Ordered {
				end++
			}
			dst, i = appendHTMLList(dst, all[i:end]), end-1
		default:
			dst = appendHTMLBlock(dst, first)
		}
	}
	return dst
}

func appendHTMLBlock(dst []byte, n *Node) []byte {
	inside := func(dst []byte) []byte { return appendHTMLGroups(dst, groups(n.Children(), false), false) }
	switch n.Kind {
	case Heading:
		return fmt.Appendf(appendHTMLInlines(fmt.Appendf(dst, "<h%d>", n.Level), n.Children()), "</h%d>\n", n.Level)
	case Code:
		return appendHTMLCode(dst, n.Label, n.Value)
	case Math:
		return appendHTMLCode(dst, "math math-display", n.Value)
	case YAML:
		return appendHTMLCode(dst, "yaml", n.Value)
	case TOML:
		return appendHTMLCode(dst, "toml", n.Value)
	case HTML:
		return appendAll(dst, n.Value, "\n")
	case Rule:
		return append(dst, "<hr />\n"...)
	case Blockquote:
		return append(inside(append(dst, "<blockquote>\n"...)), "</blockquote>\n"...)
	case Callout:
		dst = appendAttribute(append(dst, "<blockquote"...), "class", "callout callout-"+strings.ToLower(n.Label))
		dst = appendHTMLText(append(dst, ">\n<p><strong>"...), cmp.Or(n.Title, n.Label))
		return append(inside(append(dst, "</strong></p>\n"...)), "</blockquote>\n"...)
	case Footnote:
		dst = appendAttribute(append(dst, `<div class="footnote"`...), "id", "fn-"+Identifier(n.Label))
		dst = appendHTMLText(append(dst, "><sup>"...), n.Label)
		return append(inside(append(dst, "</sup>\n"...)), "</div>\n"...)
	default:
		return dst
	}
}

func appendHTMLCode(dst []byte, language, code string) []byte {
	if dst = append(dst, "<pre><code"...); language != "" {
		dst = appendAttribute(dst, "class", "language-"+language)
	}
	if dst = append(dst, '>'); code != "" {
		dst = append(appendHTMLText(dst, code), '\n')
	}
	return append(dst, "</code></pre>\n"...)
}

func appendHTMLList(dst []byte, items []group) []byte {
	contents, tight := make([][]group, len(items)), true
	for i, item := range items {
		contents[i] = groups(item[0].Children(), false)
		for j := 1; j < len(contents[i]); j++ {
			tight = tight && !spaced(contents[i][j-1], contents[i][j])
		}
		tight = tight && (i == 0 || !spaced(items[i-1], item))
	}
	tag, start := "ul", ""
	if first := items[0][0]; first.Ordered {
		if tag = "ol"; first.Start+first.Index != 1 {
			start = ` start="` + strconv.Itoa(int(first.Start)+int(first.Index)) + `"`
		}
	}
	dst = appendAll(dst, "<", tag, start, ">\n")
	for i, content := range contents {
		dst = appendAll(dst, "<li>", [...]string{
			Todo: `<input type="checkbox" disabled="" /> `, Done: `<input type="checkbox" disabled="" checked="" /> `,
		}[items[i][0].Task])
		if len(content) > 0 && (!tight || !content[0][0].IsInline()) {
			dst = append(dst, '\n')
		}
		dst = append(appendHTMLGroups(dst, content, tight), "</li>\n"...)
	}
	return appendAll(dst, "</", tag, ">\n")
}

func appendHTMLTable(dst []byte, g grid) []byte {
	row := func(cells []*Node, tag string) {
		dst = append(dst, "<tr>\n"...)
		for column, cell := range cells {
			dst = appendAll(dst, "<", tag)
			switch left, right := g.alignment(column); {
			case left && right:
				dst = appendAttribute(dst, "align", "center")
			case left:
				dst = appendAttribute(dst, "align", "left")
			case right:
				dst = appendAttribute(dst, "align", "right")
			}
			dst = appendAll(appendHTMLInlines(append(dst, '>'), []*Node{cell}), "</", tag, ">\n")
		}
		dst = append(dst, "</tr>\n"...)
	}
	dst = append(dst, "<table>\n"...)
	if g.aligns != nil && len(g.rows) > 0 {
		dst = append(dst, "<thead>\n"...)
		row(g.rows[0], "th")
		dst, g.rows = append(dst, "</thead>\n"...), g.rows[1:]
	}
	if len(g.rows) > 0 {
		dst = append(dst, "<tbody>\n"...)
		for _, cells := range g.rows {
			row(cells, "td")
		}
		dst = append(dst, "</tbody>\n"...)
	}
	return append(dst, "</table>\n"...)
}

func appendHTMLInlines(dst []byte, nodes []*Node) []byte {
	for _, n := range nodes {
		switch n.Kind {
		case Strong, Emphasis, Delete:
			tag := [...]string{Strong: "strong", Emphasis: "em", Delete: "del"}[n.Kind]
			dst = appendAll(appendHTMLInlines(appendAll(dst, "<", tag, ">"), n.Children()), "</", tag, ">")
		case CodeInline:
			dst = append(appendHTMLText(append(dst, "<code>"...), strings.ReplaceAll(n.Value, "\n", " ")), "</code>"...)
		case MathInline:
			dst = append(appendHTMLText(append(dst, `<code class="language-math math-inline">`...), n.Value), "</code>"...)
		case Break:
			dst = append(dst, "<br />\n"...)
		case Link, LinkRef:
			dst = appendTitle(appendAttribute(append(dst, "<a"...), "href", escapeURL(n.URL)), n)
			dst = append(appendHTMLInlines(append(dst, '>'), n.Children()), "</a>"...)
		case Image, ImageRef, Embed:
			dst = appendAttribute(appendAttribute(append(dst, "<img"...), "src", escapeURL(n.URL)), "alt", n.Value)
			dst = append(appendTitle(dst, n), " />"...)
		case WikiLink:
			dst = appendAttribute(append(dst, "<a"...), "href", escapeURL(n.URL))
			dst = append(appendHTMLText(append(dst, '>'), n.Text()), "</a>"...)
		case FootnoteRef:
			dst = appendAttribute(append(dst, "<sup><a"...), "href", "#fn-"+Identifier(n.Label))
			dst = append(appendHTMLText(append(dst, '>'), n.Label), "</a></sup>"...)
		case InlineHTML, HTML:
			dst = append(dst, n.Value...)
		default:
			dst = appendHTMLInlines(appendHTMLText(dst, n.Value), n.Children())
		}
	}
	return dst
}

func appendTitle(dst []byte, n *Node) []byte {
	if n.Title == "" {
		return dst
	}
	return appendAttribute(dst, "title", n.Title)
}

func appendAttribute(dst []byte, name, value string) []byte {
	return append(appendHTMLText(appendAll(dst, " ", name, `="`), value), '"')
}

var htmlEscapes = [256]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '"': "&quot;"}

func appendHTMLText(dst []byte, text string) []byte {
	for i := range len(text) {
		if escape := htmlEscapes[text[i]]; escape != "" {
			dst = append(dst, escape...)
		} else {
			dst = append(dst, text[i])
		}
	}
	return dst
}

// escapeURL encodes the bytes that a URL may not hold, and leaves what is encoded already.
func escapeURL(url string) string {
	var escaped []byte
	for i := range len(url) {
		if c := url[i]; c <= ' ' || c > '~' || strings.IndexByte("\"<>[\\]^`{|}", c) >= 0 {
			escaped = fmt.Appendf(escaped, "%%%02X", c)
		} else {
			escaped = append(escaped, c)
		}
	}
	return string(escaped)
}
