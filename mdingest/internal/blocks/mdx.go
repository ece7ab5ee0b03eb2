package blocks

import (
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

var kindScript = ast.NewNodeKind("Script")

// script is the JavaScript of an MDX file: a run of imports and exports, or of JSX tags and expressions.
type script struct {
	ast.CodeBlock
	isModule bool
	// brackets counts those that are open, and inTag says that a tag is.
	brackets int
	inTag    bool
}

func (*script) Kind() ast.NodeKind { return kindScript }

// take adds a line.
func (s *script) take(reader text.Reader) {
	line, segment := reader.PeekLine()
	s.Lines().Append(segment)
	s.follow(util.BytesToReadOnlyString(line))
	reader.Advance(len(line) - 1)
}

// follow tracks brackets and tags through a line, and reports whether it has text outside both.
func (s *script) follow(line string) (hasText bool) {
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case (c == '"' || c == '\'' || c == '`') && (s.inTag || s.brackets > 0):
			// An apostrophe in nested JSX text has no partner, and is passed over.
			i += strings.IndexByte(line[i+1:], c) + 1
		case c == '{' || s.isModule && (c == '(' || c == '['):
			s.brackets++
		case c == '}' || s.isModule && (c == ')' || c == ']'):
			s.brackets = max(s.brackets-1, 0)
		case s.brackets > 0 || s.isModule:
		case c == '<' || c == '>':
			s.inTag = c == '<'
		case !s.inTag && !isSpace(c):
			hasText = true
		}
	}
	return hasText
}

// isJSX reports whether a line is tags and expressions, with no text before or after them.
func isJSX(line string) bool {
	name := strings.TrimLeft(line, "</")
	opens := line[0] == '{' || line[0] == '<' && name != "" && (name[0] == '>' || util.IsAlphaNumeric(name[0]))
	// An autolink is not a tag.
	if first, _, _ := strings.Cut(line, " "); !opens || strings.Contains(first, "://") {
		return false
	}
	var s script
	return !s.follow(line) || line[0] == '<' && strings.HasSuffix(line, ">")
}

// scriptParser reads MDX's JavaScript. What lies between two tags is Markdown again.
type scriptParser struct{ interrupter }

func (scriptParser) Trigger() []byte { return []byte("ie<{") }

func (scriptParser) Open(parent ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	line, _ := reader.PeekLine()
	visible := trimEnd(util.BytesToReadOnlyString(line[pc.BlockOffset():]))
	inParagraph := ast.IsParagraph(pc.LastOpenedBlock().Node)
	node := &script{isModule: strings.HasPrefix(visible, "import ") || strings.HasPrefix(visible, "export ")}
	if node.isModule && (inParagraph || parent.Kind() != ast.KindDocument || pc.BlockIndent() > 0) || !node.isModule && !isJSX(visible) {
		return nil, parser.NoChildren
	}
	// Only a line of bare tags ends a paragraph.
	if probe := new(script); inParagraph && (visible[0] == '{' || probe.follow(visible) || probe.inTag) {
		return nil, parser.NoChildren
	}
	reader.Advance(pc.BlockOffset())
	node.take(reader)
	return node, parser.NoChildren
}

func (scriptParser) Continue(node ast.Node, reader text.Reader, _ parser.Context) parser.State {
	s, _ := node.(*script)
	line, _ := reader.PeekLine()
	written := util.BytesToReadOnlyString(line)
	visible := trimStart(trimEnd(written))
	// A bracket that is never closed must not take the rest of the file.
	unfinished := (s.brackets > 0 || s.inTag) && !strings.HasPrefix(written, "#")
	if !unfinished && (visible == "" || !s.isModule && !isJSX(visible)) {
		return parser.Close
	}
	s.take(reader)
	return parser.Continue | parser.NoChildren
}
