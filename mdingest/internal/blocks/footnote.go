package blocks

import (
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

var kindFootnote = ast.NewNodeKind("Footnote")

type footnote struct {
	ast.Blockquote
	ident string
}

func (*footnote) Kind() ast.NodeKind { return kindFootnote }

// interrupter completes a [parser.BlockParser] whose marker may follow a
// paragraph, and which has nothing to do when it closes.
type interrupter struct{}

func (interrupter) Close(ast.Node, text.Reader, parser.Context) {}
func (interrupter) CanInterruptParagraph() bool                 { return true }
func (interrupter) CanAcceptIndentedLine() bool                 { return false }

// footnoteParser reads "[^ident]:" and the indented lines below it. goldmark's
// own moves footnotes to the end and drops those that nothing refers to.
type footnoteParser struct{ interrupter }

func (footnoteParser) Trigger() []byte { return []byte{'['} }

func (footnoteParser) Open(_ ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	line, _ := reader.PeekLine()
	marked := util.BytesToReadOnlyString(line[pc.BlockOffset():])
	if !strings.HasPrefix(marked, "[^") {
		return nil, parser.NoChildren
	}
	label, rest, ok := cutLabel(marked)
	if !ok || label == "^" || strings.ContainsAny(label, " \t") {
		return nil, parser.NoChildren
	}
	reader.Advance(len(line) - len(strings.TrimLeft(rest, " \t")))
	return &footnote{ident: label[1:]}, parser.HasChildren
}

func (footnoteParser) Continue(_ ast.Node, reader text.Reader, _ parser.Context) parser.State {
	line, _ := reader.PeekLine()
	if skip, padding := util.IndentPosition(line, reader.LineOffset(), codeIndent); skip >= 0 {
		reader.AdvanceAndSetPadding(skip, padding)
	} else if !util.IsBlank(line) {
		return parser.Close
	}
	return parser.Continue | parser.HasChildren
}
