package inline

import (
	"bytes"
	"math"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
)

// goldmark looks ahead or back without limit for the other half of a link, a
// code span or emphasis, so many halves take quadratic time. A meter counts
// those steps as they happen, which spares long but ordinary paragraphs.
const (
	stepsPerByte = 64
	// pointerCost is the price of following a node, in bytes scanned.
	pointerCost = 4
	// maxNodes bounds the tree's memory, and its depth, which is recursed on.
	maxNodes = 200_000

	// A text that is this short, or has this little markup, cannot take long.
	harmlessLength = 2048
	harmlessMarkup = 128
)

// MayBeCostly is a quick test that every text too costly to parse passes.
func MayBeCostly(source string) bool {
	if len(source) <= harmlessLength {
		return false
	}
	count := 0
	for i := 0; i < len(source) && count <= harmlessMarkup; i++ {
		if classes[source[i]] == markup {
			count++
		}
	}
	return count > harmlessMarkup
}

type meter struct{ steps, nodes int64 }

// overBudget is what a meter panics with; parse recovers it.
type overBudget struct{}

func (m *meter) reset(source string) {
	m.steps, m.nodes = math.MaxInt64, maxNodes
	if MayBeCostly(source) {
		m.steps = stepsPerByte * int64(len(source))
	}
}

func (m *meter) charge(steps int) {
	if m.steps -= int64(steps); m.steps < 0 {
		panic(overBudget{})
	}
}

func (m *meter) chargeNode() {
	if m.nodes--; m.nodes < 0 {
		panic(overBudget{})
	}
}

// metered counts the nodes of a parser that takes linear time.
type metered struct {
	parser.InlineParser
	meter *meter
}

func (m metered) Parse(parent ast.Node, block text.Reader, pc parser.Context) ast.Node {
	node := m.InlineParser.Parse(parent, block, pc)
	if node != nil {
		m.meter.chargeNode()
	}
	return node
}

type meteredCodeSpans metered

func (m meteredCodeSpans) Parse(parent ast.Node, block text.Reader, pc parser.Context) ast.Node {
	node := metered(m).Parse(parent, block, pc)
	// Backticks come back as text once all the rest was searched for their like.
	if unmatched, ok := node.(*ast.Text); ok {
		m.meter.charge(len(block.Source()) - unmatched.Segment.Stop)
	}
	return node
}

type meteredLinks struct {
	metered
	parser.CloseBlocker
	reader meteredReader
}

func newMeteredLinks(m *meter) *meteredLinks {
	links := parser.NewLinkParser()
	closer, _ := links.(parser.CloseBlocker)
	return &meteredLinks{metered{links, m}, closer, meteredReader{meter: m}}
}

func (m *meteredLinks) Parse(parent ast.Node, block text.Reader, pc parser.Context) ast.Node {
	_, at := block.Position()
	lastBefore := pc.LastDelimiter()
	m.reader.Reader = block
	node := m.metered.Parse(parent, &m.reader, pc)
	m.reader.Reader = nil
	// Emphasis inside a link is resolved by a walk back to the delimiter before it.
	if last := pc.LastDelimiter(); last != lastBefore {
		distance := at.Start
		if last != nil {
			distance -= last.Segment.Start
		}
		m.meter.charge(min(distance, parent.ChildCount()))
	}
	return node
}

// meteredReader charges for the bytes that the link parser passes over.
type meteredReader struct {
	text.Reader
	meter *meter
}

func (r *meteredReader) Advance(n int) {
	r.meter.charge(n)
	r.Reader.Advance(n)
}

// Peek is the only sign of a search for the end of a <destination>.
func (r *meteredReader) Peek() byte {
	c := r.Reader.Peek()
	if c == '<' {
		line, _ := r.PeekLine()
		searched, _, _ := bytes.Cut(line, []byte{'>'})
		r.meter.charge(len(searched))
	}
	return c
}

// Value slices the source, where goldmark's searches the lines and copies.
func (r *meteredReader) Value(segment text.Segment) []byte {
	r.meter.charge(segment.Len())
	return r.Source()[segment.Start:segment.Stop:segment.Stop]
}
