// Package inline resolves the inline Markdown of one paragraph, with a bound on
// the time that it may take.
package inline

import (
	"strings"
	"sync"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// Defined reports whether a normalised label has a definition. Nil means none has.
type Defined func(label string) bool

// Label returns the form in which link labels are compared: case folded, with
// runs of white space made one space.
func Label(written string) string {
	return util.ToLinkReference([]byte(written))
}

// treeParser is goldmark's inline parsers, with the meter that they report to.
type treeParser struct {
	goldmark parser.Parser
	meter    meter
}

var treeParsers = sync.Pool{New: func() any {
	p := &treeParser{}
	p.goldmark = parser.NewParser(
		parser.WithBlockParsers(util.Prioritized(wholeSource{parser.NewParagraphParser()}, 0)),
		parser.WithInlineParsers(
			util.Prioritized(meteredCodeSpans{parser.NewCodeSpanParser(), &p.meter}, 0),
			util.Prioritized(newMeteredLinks(&p.meter), 1),
			util.Prioritized(metered{parser.NewAutoLinkParser(), &p.meter}, 2),
			util.Prioritized(metered{parser.NewRawHTMLParser(), &p.meter}, 3),
			util.Prioritized(&delimiters{&p.meter}, 4),
		),
	)
	return p
}}

// parse returns the node that holds source's inlines, or nil if they cost too much.
func parse(source string, defined Defined) (root ast.Node) {
	p, _ := treeParsers.Get().(*treeParser)
	defer func() {
		treeParsers.Put(p)
		// A panic is the meter's way out of goldmark's loops. Any other leaves
		// the text as written too, which is better than ending a query.
		if recover() != nil {
			root = nil
		}
	}()
	p.meter.reset(source)
	context := &definitions{parser.NewContext(parser.WithIDs(noIDs{})), defined}
	return p.goldmark.Parse(text.NewReader(util.StringToReadOnlyBytes(source)), parser.WithContext(context))
}

// wholeSource makes one paragraph of the source, whatever its lines start with.
type wholeSource struct{ parser.BlockParser }

func (wholeSource) CanAcceptIndentedLine() bool { return true }

// definitions answers goldmark's questions about link references.
type definitions struct {
	parser.Context
	defined Defined
}

// anyReference stands for every definition: plain text needs no destination.
var anyReference = parser.NewReference(nil, nil, nil)

func (d *definitions) Reference(label string) (parser.Reference, bool) {
	return anyReference, d.defined != nil && !strings.HasPrefix(label, "^") && d.defined(label)
}

// noIDs spares each parse the tables for heading ids, which nothing here asks for.
type noIDs struct{ parser.IDs }

// delimiters parses emphasis and strikethrough.
type delimiters struct{ meter *meter }

func (*delimiters) Trigger() []byte { return []byte("*_~") }

func (*delimiters) IsDelimiter(c byte) bool { return c == '*' || c == '_' || c == '~' }

func (d *delimiters) Parse(_ ast.Node, block text.Reader, pc parser.Context) ast.Node {
	line, segment := block.PeekLine()
	run := parser.ScanDelimiter(line, block.PrecendingCharacter(), 1, d)
	run.Segment = segment.WithStop(segment.Start + run.Length)
	block.Advance(run.Length)
	d.meter.chargeNode()
	if (!run.CanOpen && !run.CanClose) || (run.Char == '~' && run.Length > 2) {
		return ast.NewTextSegment(run.Segment)
	}
	pc.PushDelimiter(run)
	return run
}

func (d *delimiters) CanOpenCloser(opener, closer *parser.Delimiter) bool {
	d.meter.charge(pointerCost)
	return opener.Char == closer.Char && (opener.Char != '~' || opener.Length == closer.Length)
}

func (d *delimiters) OnMatch(length int) ast.Node {
	d.meter.chargeNode()
	return ast.NewEmphasis(length)
}
