package mdnode

import (
	"strings"
)

// inlineWriter writes inline nodes as Markdown.
type inlineWriter struct {
	// inEmphasis says that the nodes are the children of emphasis.
	inEmphasis bool
}

// appendRun writes the nodes of one paragraph, or of one node in it.
func (w inlineWriter) appendRun(dst []byte, nodes []*Node) []byte {
	for i, n := range nodes {
		var before, after *Node
		if i > 0 {
			before = nodes[i-1]
		}
		if i+1 < len(nodes) {
			after = nodes[i+1]
		}
		dst = w.append(dst, n, before, after)
	}
	return dst
}

func (w inlineWriter) append(dst []byte, n, before, after *Node) []byte {
	switch n.Kind {
	case Text:
		return appendText(dst, n, before, after)
	case Strong, Emphasis, Delete:
		marker := w.marker(n, before, after)
		w.inEmphasis = n.Kind != Delete
		return append(w.appendRun(append(dst, marker...), n.Children()), marker...)
	case CodeInline:
		return appendSpan(dst, n.Value, '`')
	case MathInline:
		return appendSpan(dst, n.Value, '$')
	case Break:
		return append(dst, "\\\n"...)
	case Link:
		return append(appendTarget(append(appendLinkText(dst, n), '('), n), ')')
	case Image:
		return append(appendTarget(append(appendDescription(dst, n), '('), n), ')')
	case LinkRef:
		return appendLabel(appendLinkText(dst, n), len(dst), n, after)
	case ImageRef:
		return appendLabel(appendDescription(dst, n), len(dst)+len("!"), n, after)
	case FootnoteRef:
		return appendAll(dst, "[^", n.Label, "]")
	case WikiLink, Embed:
		if n.Kind == Embed {
			dst = append(dst, '!')
		}
		if dst = appendAll(dst, "[[", n.URL); n.Value != "" {
			dst = appendAll(dst, "|", n.Value)
		}
		return append(dst, "]]"...)
	case InlineHTML:
		return append(dst, n.Value...)
	default:
		return n.AppendMarkdown(dst)
	}
}

func appendText(dst []byte, n, before, after *Node) []byte {
	text := n.Value
	if n.Verbatim || text == "" {
		return append(dst, text...)
	}
	if before != nil && endsWithBracket(before) && (text[0] == '(' || text[0] == ':' && before.Index == 0) {
		dst, text = append(dst, '\\', text[0]), text[1:]
	}
	dst = appendEscaped(dst, text, after != nil)
	if after != nil && startsWithBracket(after) && strings.HasSuffix(text, "!") {
		dst = append(dst[:len(dst)-1], `\!`...)
	}
	return dst
}

// marker prefers stars, but where two runs of them would merge it keeps what was written.
func (w inlineWriter) marker(n, before, after *Node) string {
	if n.Kind == Delete {
		return "~~"
	}
	children := n.Children()
	touches := isEmphasis(before) || isEmphasis(after) || w.inEmphasis && (before == nil || after == nil) ||
		len(children) > 0 && (isEmphasis(children[0]) || isEmphasis(children[len(children)-1]))
	marker := "**"
	if touches && n.Marker == '_' {
		marker = "__"
	}
	if n.Kind == Emphasis {
		return marker[:1]
	}
	return marker
}

func isEmphasis(n *Node) bool { return n != nil && (n.Kind == Strong || n.Kind == Emphasis) }

func startsWithBracket(n *Node) bool {
	return n.Kind == Link || n.Kind == LinkRef || n.Kind == FootnoteRef || n.Kind == WikiLink
}

func endsWithBracket(n *Node) bool {
	return n.Kind == LinkRef || n.Kind == ImageRef || n.Kind == FootnoteRef
}

// appendSpan writes inline code or math, between more delimiters than it holds in a row.
func appendSpan(dst []byte, text string, delimiter byte) []byte {
	fence, pad := strings.Repeat(string(delimiter), longestRun(text, delimiter)+1), ""
	if strings.Trim(text, " \n") != "" {
		first, last := text[0], text[len(text)-1]
		if first == delimiter || last == delimiter || (first == ' ' || first == '\n') && (last == ' ' || last == '\n') {
			pad = " "
		}
	}
	return appendAll(dst, fence, pad, text, pad, fence)
}

func appendLinkText(dst []byte, n *Node) []byte {
	return append(inlineWriter{}.appendRun(append(dst, '['), n.Children()), ']')
}

func appendDescription(dst []byte, n *Node) []byte {
	if n.Origin == nil {
		return append(appendQuoted(append(dst, "!["...), n.Value, `\[]`), ']')
	}
	return append(appendQuoted(append(dst, "!["...), n.Value, "\\[]*`<$"), ']')
}

// appendLabel completes a reference whose text is at dst[start:].
// As in mq, a plain label with punctuation is written out.
func appendLabel(dst []byte, start int, n, after *Node) []byte {
	switch text := dst[start+1 : len(dst)-1]; {
	case string(text) != n.Label || strings.ContainsAny(n.Label, "-.#+!()") && !strings.Contains(n.Label, "`"):
		return appendAll(dst, "[", n.Label, "]")
	case after != nil && startsWithBracket(after):
		return append(dst, "[]"...)
	default:
		return dst
	}
}

// appendTarget writes a destination and its title.
func appendTarget(dst []byte, n *Node) []byte {
	if n.URL == "" || strings.ContainsFunc(n.URL, func(r rune) bool { return r <= ' ' || r == '<' }) {
		dst = append(appendQuoted(append(dst, '<'), n.URL, `\<>`), '>')
	} else {
		dst = appendQuoted(dst, n.URL, `\()`)
	}
	if n.Titled || n.Title != "" {
		dst = append(appendQuoted(append(dst, ` "`...), n.Title, `\"`), '"')
	}
	return dst
}

func appendAll(dst []byte, parts ...string) []byte {
	for _, part := range parts {
		dst = append(dst, part...)
	}
	return dst
}
