package inline

import (
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"mqdb/internal/mdnode"
)

// finished carries a node that needs no more work through goldmark's tree.
type finished struct {
	ast.String
	node *mdnode.Node
}

// extensions parses what mq reads beyond CommonMark: math, wiki links, embeds,
// footnote references and bare URLs. It goes before the link parser. It parses
// code spans too, since math is their twin and both keep their line breaks.
type extensions struct {
	meter   *meter
	defined mdnode.Definitions
}

func (*extensions) Trigger() []byte { return []byte("`$[!:") }

func (e *extensions) Parse(parent ast.Node, block text.Reader, pc parser.Context) ast.Node {
	_, line := block.PeekLine()
	source := util.BytesToReadOnlyString(block.Source())
	rest := source[line.Start:]
	var node *mdnode.Node
	var length int
	switch rest[0] {
	case '`', '$':
		if rest[0] == '$' && e.readsNotes() && !startsMath(rest[:line.Len()]) {
			e.meter.charge(line.Len())
			return nil
		}
		if node, length = e.span(rest); node == nil {
			block.Advance(length)
			return ast.NewTextSegment(line.WithStop(line.Start + length))
		}
	case ':':
		if strings.HasPrefix(rest, "://") && !pc.IsInLinkLabel() {
			node, length = e.bareURL(parent, source, line.Start)
		}
	default:
		node, length = e.bracketed(rest[:line.Len()])
	}
	if node == nil {
		return nil
	}
	e.meter.chargeNode()
	// The reader skips the indentation of the lines that the node runs over.
	end := line.Start + length
	for line.Stop < end {
		block.AdvanceLine()
		_, line = block.PeekLine()
	}
	block.Advance(end - line.Start)
	return &finished{node: node}
}

// span parses code or math. Without a closing run it returns the length of the opening one.
func (e *extensions) span(source string) (*mdnode.Node, int) {
	mark := source[:1]
	run := func(at int) int { return len(source) - at - len(strings.TrimLeft(source[at:], mark)) }
	width := run(0)
	for at := width; ; {
		next := strings.Index(source[at:], mark)
		if next < 0 {
			e.meter.charge(len(source))
			return nil, width
		}
		at += next
		if closing := run(at); closing != width {
			at += closing
			continue
		}
		node := &mdnode.Node{Kind: mdnode.CodeInline, Value: unpad(unindent(source[width:at]))}
		if mark == "$" {
			node.Kind = mdnode.MathInline
		}
		return node, at + width
	}
}

// startsMath is Pandoc's rule, which tells $x$ from "$5 or $10": no space inside either sign, and no digit after the second.
func startsMath(line string) bool {
	inside, after, closed := strings.Cut(strings.TrimLeft(line, "$"), "$")
	return closed && inside == strings.TrimSpace(inside) && (after == "" || after[0] < '0' || after[0] > '9')
}

// unindent drops the white space that lines after the first start with.
func unindent(lines string) string {
	if !strings.Contains(lines, "\n") {
		return lines
	}
	split := strings.Split(lines, "\n")
	for i := 1; i < len(split); i++ {
		split[i] = strings.TrimLeft(split[i], " \t")
	}
	return strings.Join(split, "\n")
}

func unpad(code string) string {
	isPad := func(c byte) bool { return c == ' ' || c == '\n' }
	if strings.Trim(code, " \n") != "" && isPad(code[0]) && isPad(code[len(code)-1]) {
		return code[1 : len(code)-1]
	}
	return code
}

// bracketed parses [[target|alias]], ![[target]] and [^label] at the start of line.
func (e *extensions) bracketed(line string) (*mdnode.Node, int) {
	for _, form := range [...]struct {
		kind           mdnode.Kind
		opener, closer string
	}{{mdnode.WikiLink, "[[", "]]"}, {mdnode.Embed, "![[", "]]"}, {mdnode.FootnoteRef, "[^", "]"}} {
		rest, ok := strings.CutPrefix(line, form.opener)
		if !ok {
			continue
		}
		end := strings.IndexAny(rest, "[]")
		if end <= 0 || !strings.HasPrefix(rest[end:], form.closer) {
			break
		}
		inside, length := rest[:end], len(form.opener)+end+len(form.closer)
		if form.kind == mdnode.FootnoteRef {
			if e.defined.Footnote(mdnode.Identifier(inside)) {
				return &mdnode.Node{Kind: form.kind, Label: inside}, length
			}
			break
		}
		// [[1]](url) and [[label]] with a definition are links in brackets.
		if _, _, defined := e.defined.Link(mdnode.Identifier(inside)); defined ||
			strings.HasPrefix(line[length:], "(") || strings.ContainsAny(inside, "*`<") && !e.readsNotes() {
			break
		}
		if target, alias, _ := strings.Cut(inside, "|"); strings.TrimSpace(target) != "" {
			return &mdnode.Node{Kind: form.kind, URL: strings.TrimSpace(target), Value: strings.TrimSpace(alias)}, length
		}
	}
	return nil, 0
}

func (e *extensions) readsNotes() bool {
	_, ok := e.defined.(mdnode.NoteDefinitions)
	return ok
}

// bareURL parses the URL whose "://" is at colon, and takes its scheme back from
// the text before it. [findAddress] would come too late for one with _ or * in it.
func (e *extensions) bareURL(parent ast.Node, source string, colon int) (*mdnode.Node, int) {
	before, ok := parent.LastChild().(*ast.Text)
	if !ok || before.Segment.Stop != colon {
		return nil, 0
	}
	start := colon
	for start > before.Segment.Start && isLetter(source[start-1]) {
		start--
	}
	if scheme := source[start:colon]; !strings.EqualFold(scheme, "http") && !strings.EqualFold(scheme, "https") {
		return nil, 0
	}
	length, searched := addressLength(source[colon+len("://"):])
	if e.meter.charge(searched); length == 0 {
		return nil, 0
	}
	before.Segment.Stop = start
	return autolink("", source[start:colon+len("://")+length]), len("://") + length
}
