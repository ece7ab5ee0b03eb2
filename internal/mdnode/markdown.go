package mdnode

import (
	"bytes"
	"strconv"
	"strings"
)

// AppendMarkdown writes one node on its own, as mq prints a result. An item is
// indented by its level, and a fragment has a node a line.
func (n *Node) AppendMarkdown(dst []byte) []byte {
	switch n.Kind {
	case Item:
		return appendItem(dst, n, strings.Repeat("  ", int(n.Level)), true)
	case TableCell:
		return AppendContent(dst, n)
	case TableAlign:
		return appendAll(dst, "|", strings.ReplaceAll(n.Value, ",", "|"), "|")
	case TableRow:
		dst = append(dst, '|')
		for _, cell := range n.Children() {
			dst = append(cell.AppendMarkdown(dst), '|')
		}
		return dst
	case Fragment:
		for i, child := range n.Children() {
			if i > 0 {
				dst = append(dst, '\n')
			}
			dst = child.AppendMarkdown(dst)
		}
		return dst
	}
	if n.IsInline() {
		return inlineWriter{}.append(dst, n, nil, nil)
	}
	return appendBlock(dst, n)
}

// AppendContent writes what a container holds, without its own markers.
func AppendContent(dst []byte, n *Node) []byte {
	if n.IsInline() || n.Kind == Heading || n.Kind == TableCell {
		return inlineWriter{}.appendRun(dst, n.Children())
	}
	return appendGroups(dst, groups(n.Children(), false))
}

// AppendDocument writes nodes as a document that reads back as the same nodes,
// without a final newline.
func AppendDocument(dst []byte, nodes []*Node) []byte { return appendGroups(dst, groups(nodes, true)) }

func appendGroups(dst []byte, all []group) []byte {
	for i, g := range all {
		if i > 0 {
			dst = appendGap(dst, all[i-1], g)
		}
		switch first := g[0]; {
		case first.IsInline():
			dst = inlineWriter{}.appendRun(dst, g)
		case isTablePart(first):
			dst = appendTable(dst, g)
		case first.Kind == Code && first.Indented && i > 0 && absorbsIndent(all[i-1][0]):
			dst = appendFenced(dst, first)
		case first.Kind == HTML && i > 0 && absorbsIndent(all[i-1][0]):
			dst = append(dst, strings.TrimLeft(first.Value, " ")...)
		default:
			dst = appendBlock(dst, first)
		}
	}
	return dst
}

func absorbsIndent(n *Node) bool {
	return n.Kind == Item || n.Kind == Footnote || n.Opener != "" || n.Kind == Code && n.Indented
}

func appendGap(dst []byte, before, after group) []byte {
	if spaced(before, after) {
		dst = append(dst, '\n')
	}
	return append(dst, '\n')
}

func appendBlock(dst []byte, n *Node) []byte {
	start := len(dst)
	switch n.Kind {
	case Heading:
		return appendHeading(dst, n)
	case Code:
		if n.Indented && n.Label == "" && n.Title == "" {
			return indent(appendAll(dst, "    ", n.Value), start, "    ")
		}
		return appendFenced(dst, n)
	case Math:
		return appendAll(dst, "$$\n", n.Value, "\n$$")
	case YAML:
		return appendAll(dst, "---\n", n.Value, "\n---")
	case TOML:
		return appendAll(dst, "+++\n", n.Value, "\n+++")
	case Rule:
		return append(dst, "***"...)
	case Definition:
		return appendTarget(appendAll(dst, "[", n.Label, "]: "), n)
	case Item:
		return appendItem(dst, n, "", false)
	case Blockquote:
		return indent(AppendContent(append(dst, "> "...), n), start, "> ")
	case Callout:
		if n.Opener != "" {
			return appendAdmonition(dst, n)
		}
		if dst = appendAll(dst, "> [!", n.Label, "]"); n.Title != "" && !foldsCallout(n.Title) {
			dst = append(dst, ' ')
		}
		dst = append(dst, n.Title...)
		if len(n.Children()) > 0 {
			dst = AppendContent(append(dst, '\n'), n)
		}
		return indent(dst, start, "> ")
	case Footnote:
		return appendHanging(appendAll(dst, "[^", n.Label, "]: "), n, "    ", true)
	default:
		return append(dst, n.Value...)
	}
}

// foldsCallout reports whether a title starts with the sign of "[!faq]- Title", which must touch the bracket.
func foldsCallout(title string) bool {
	sign, _, _ := strings.Cut(title, " ")
	return sign == "-" || sign == "+"
}

func appendAdmonition(dst []byte, n *Node) []byte {
	start := len(dst)
	if dst = append(dst, n.Opener...); n.Opener[0] != '=' {
		dst = appendAll(dst, " ", n.Label)
	}
	if n.Titled || n.Title != "" {
		dst = appendAll(dst, ` "`, n.Title, `"`)
	}
	if len(n.Children()) > 0 {
		dst = AppendContent(append(dst, "\n\n"...), n)
	}
	return indent(dst, start, "    ")
}

func appendHeading(dst []byte, n *Node) []byte {
	text := AppendContent(nil, n)
	if bytes.IndexByte(text, '\n') >= 0 {
		if n.Level <= 2 {
			return appendAll(append(dst, text...), "\n", "===---"[3*n.Level-3:3*n.Level])
		}
		text = bytes.ReplaceAll(text, []byte("\n"), []byte(" "))
	}
	dst = appendAll(dst, "######"[:n.Level], " ")
	// Hashes at the end would be taken for the closing ones.
	if body := bytes.TrimRight(text, "#"); len(body) < len(text) && !bytes.HasSuffix(body, []byte(`\`)) {
		dst, text = append(append(dst, body...), '\\'), text[len(body):]
	}
	return append(dst, text...)
}

func appendFenced(dst []byte, n *Node) []byte {
	mark := byte('`')
	if strings.Contains(n.Label, "`") || strings.Contains(n.Title, "`") {
		mark = '~'
	}
	fence := strings.Repeat(string(mark), max(3, longestRun(n.Value, mark)+1))
	if dst = appendQuoted(append(dst, fence...), n.Label, `\`); n.Title != "" {
		dst = appendQuoted(append(dst, ' '), n.Title, `\`)
	}
	if n.Value != "" {
		dst = appendAll(dst, "\n", n.Value)
	}
	return appendAll(dst, "\n", fence)
}

func appendItem(dst []byte, n *Node, margin string, lazy bool) []byte {
	marker := "- "
	if n.Ordered {
		marker = strconv.Itoa(int(n.Start)+int(n.Index)) + ". "
	}
	dst = appendAll(dst, margin, marker, [...]string{NoTask: "", Todo: "[ ] ", Done: "[x] "}[n.Task])
	return appendHanging(dst, n, margin+strings.Repeat(" ", len(marker)), lazy)
}

// appendHanging writes a container's content with a margin before all lines
// but the first. Lazy leaves it out for the whole of a first paragraph.
func appendHanging(dst []byte, n *Node, margin string, lazy bool) []byte {
	all := groups(n.Children(), false)
	if lazy && len(all) > 0 && all[0][0].IsInline() {
		if dst = appendGroups(dst, all[:1]); len(all) == 1 {
			return dst
		}
		return indent(appendGroups(appendGap(dst, all[0], all[1]), all[1:]), len(dst), margin)
	}
	return indent(appendGroups(dst, all), len(dst), margin)
}

// indent puts margin after each newline of dst[start:]. An empty line gets only a quote's.
func indent(dst []byte, start int, margin string) []byte {
	first := bytes.IndexByte(dst[start:], '\n')
	if first < 0 {
		return dst
	}
	rest := bytes.Clone(dst[start+first+1:])
	dst = dst[:start+first]
	for line := range bytes.SplitSeq(rest, []byte("\n")) {
		if dst = append(dst, '\n'); len(line) > 0 || margin[0] == '>' {
			dst = append(append(dst, margin...), line...)
		}
	}
	return dst
}
