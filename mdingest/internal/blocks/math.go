package blocks

import (
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

const mathFence = "$$"

var kindMath = ast.NewNodeKind("Math")

type math struct {
	ast.CodeBlock
	// closer is the offset of the closing fence.
	closer int
}

func (*math) Kind() ast.NodeKind { return kindMath }

// mathParser reads from "$$" at the start of a line to "$$" at the end of one.
// Dollars have other uses, so it opens only when it can see the end.
type mathParser struct{ interrupter }

func (mathParser) Trigger() []byte { return []byte{'$'} }

func (p mathParser) Open(_ ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	source := util.BytesToReadOnlyString(reader.Source())
	_, line := reader.Position()
	after, ok := strings.CutPrefix(source[line.Start-line.Padding+pc.BlockOffset():], mathFence)
	if !ok {
		return nil, parser.NoChildren
	}
	body, rest, closed := strings.Cut(after, mathFence)
	if _, endsLine := cutLineEnd(rest); !closed || !endsLine || body == "" {
		return nil, parser.NoChildren
	}
	// Only a fence that stands alone is clear enough to reach over blank lines.
	if _, alone := cutLineEnd(body); (!alone || ast.IsParagraph(pc.LastOpenedBlock().Node)) && hasBlankLine(body) {
		return nil, parser.NoChildren
	}
	start := len(source) - len(after)
	node := &math{closer: start + len(body)}
	node.Lines().Append(text.NewSegment(start, min(line.Stop, node.closer)))
	return node, parser.NoChildren
}

func (mathParser) Continue(node ast.Node, reader text.Reader, _ parser.Context) parser.State {
	_, line := reader.Position()
	block, ok := node.(*math)
	if !ok || line.Start > block.closer {
		return parser.Close
	}
	block.Lines().Append(line.WithStop(min(line.Stop, block.closer)))
	return parser.Continue | parser.NoChildren
}

// hasBlankLine ignores the first and last lines of body, which hold the fences.
func hasBlankLine(body string) bool {
	_, body, _ = strings.Cut(body, "\n")
	for line := range strings.Lines(body) {
		if strings.TrimLeft(line, " \t>") == "\n" {
			return true
		}
	}
	return false
}
