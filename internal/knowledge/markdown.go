package knowledge

import (
	"cmp"
	"strconv"
	"strings"

	"mqdb/columnar"
)

// appendMarkdown writes consecutive blocks back as Markdown that reads as the same blocks.
// Inline markup is as it was written; markers and indentation are the usual ones.
func appendMarkdown(dst []byte, blocks []block) []byte {
	w := markdownWriter{out: dst, start: len(dst)}
	for i := range blocks {
		if b := &blocks[i]; b.kind != columnar.TableCell {
			w.write(b)
		}
	}
	if len(w.open) > 0 && w.open[len(w.open)-1].marker != "" {
		w.line("")
	}
	return w.out
}

type markdownWriter struct {
	out   []byte
	start int
	// open holds the containers around the next line. last is the block before it.
	open []container
	last *block
}

// container gives its marker to its first line, and its indent to the others.
type container struct {
	*block
	marker, indent string
}

func (w *markdownWriter) write(b *block) {
	before := w.last
	for n := len(w.open); n > 0 && w.open[n-1].post < b.pre; n-- {
		if w.open[n-1].marker != "" {
			w.line("")
		}
		before, w.open = w.open[n-1].block, w.open[:n-1]
	}
	if before != nil && w.needsGap(before, b) {
		w.line("")
	}
	w.last = b
	if opened, ok := containerOf(b); ok {
		if title := admonitionLine(b); title != "" {
			w.line(title)
			opened.marker = ""
		}
		if w.open = append(w.open, opened); b.content != "" || b.property("checked") != "" {
			w.lines(map[string]string{"true": "[x] ", "false": "[ ] "}[b.property("checked")] + b.content)
		}
		return
	}
	w.lines(leafOf(b))
}

// needsGap reports whether a blank line goes between two blocks. Where either would do, the source decides.
func (w *markdownWriter) needsGap(before, b *block) bool {
	isParent := before.post > b.pre && before.kind != columnar.Heading
	switch {
	case isParent && before.content == "" && before.property("checked") == "":
		return false
	case b.kind == columnar.TableAlign, b.kind == columnar.TableRow && b.number("row") > 0:
		return false
	case b.kind == columnar.List && before.kind == columnar.List && isParent:
		// Only a list that has text and starts at 1 can interrupt a paragraph.
		return b.content == "" || b.property("ordered") == "true" && b.number("start") != 1 ||
			b.startLine > before.startLine+int64(strings.Count(before.content, "\n"))+1
	case b.kind == before.kind && (b.kind == columnar.List || b.kind == columnar.Definition):
		return b.startLine > before.endLine+1
	default:
		return true
	}
}

func (w *markdownWriter) lines(text string) {
	for line := range strings.SplitSeq(text, "\n") {
		w.line(line)
	}
}

func (w *markdownWriter) line(text string) {
	if len(w.out) > w.start {
		w.out = append(w.out, '\n')
	}
	start := len(w.out)
	for i := range w.open {
		c := &w.open[i]
		w.out, c.marker = append(w.out, cmp.Or(c.marker, c.indent)...), ""
	}
	for text == "" && len(w.out) > start && w.out[len(w.out)-1] == ' ' {
		w.out = w.out[:len(w.out)-1]
	}
	w.out = append(w.out, text...)
}

func containerOf(b *block) (container, bool) {
	const codeIndent = "    "
	switch {
	case b.kind == columnar.List:
		marker := "- "
		if b.property("ordered") == "true" {
			marker = strconv.FormatInt(min(b.number("start")+b.number("index"), 999999999), 10) + ". "
		}
		return container{b, marker, strings.Repeat(" ", len(marker))}, true
	case b.kind == columnar.Footnote:
		return container{b, "[^" + b.property("ident") + "]: ", codeIndent}, true
	case b.kind == columnar.Blockquote && b.property("marker") != "":
		return container{b, "", codeIndent}, true
	default:
		return container{b, "> ", "> "}, b.kind == columnar.Blockquote
	}
}

// admonitionLine returns the line that opens an admonition or a tab, or "" for any other block.
func admonitionLine(b *block) string {
	line := b.property("marker")
	if b.kind != columnar.Blockquote || line == "" {
		return ""
	}
	if line[0] != '=' {
		line += " " + b.property("kind")
	}
	if member(b.properties, "title") != "" {
		line += ` "` + b.property("title") + `"`
	}
	return line
}

func leafOf(b *block) string {
	switch b.kind {
	case columnar.Heading:
		source := b.inline()
		if strings.Contains(source, "\n") {
			return source + "\n" + map[bool]string{true: "===", false: "---"}[b.depth == 1]
		} else if strings.HasSuffix(source, " #") || source == "#" {
			source += " #"
		}
		return strings.TrimSpace(strings.Repeat("#", int(min(max(b.depth, 1), 6))) + " " + source)
	case columnar.Code:
		return fenced(b)
	case columnar.Math:
		return "$$\n" + b.content + "\n$$"
	case columnar.HorizontalRule:
		if b.content == "" {
			return "***"
		}
	case columnar.Definition:
		return definitionOf(b)
	}
	return b.content
}

func fenced(b *block) string {
	fence, info := b.property("fence"), strings.TrimSpace(b.property("lang")+" "+b.property("meta"))
	if !strings.HasPrefix(fence, "```") && !strings.HasPrefix(fence, "~~~") {
		for fence = "```"; strings.Contains(b.content, fence); {
			fence += fence
		}
	}
	if b.content == "" {
		return fence + info + "\n" + fence
	}
	return fence + info + "\n" + b.content + "\n" + fence
}

func definitionOf(b *block) string {
	url := strings.ReplaceAll(b.property("url"), `\`, `\\`)
	if url == "" || strings.ContainsAny(url, " <()") {
		url = "<" + strings.ReplaceAll(strings.ReplaceAll(url, "<", `\<`), ">", `\>`) + ">"
	}
	line := "[" + cmp.Or(b.property("label"), b.content) + "]: " + url
	if member(b.properties, "title") == "" {
		return line
	}
	return line + ` "` + strings.ReplaceAll(strings.ReplaceAll(b.property("title"), `\`, `\\`), `"`, `\"`) + `"`
}
