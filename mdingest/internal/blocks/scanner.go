package blocks

import (
	"sync"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"mqdb/mdingest/internal/diag"
)

const (
	maxContainers = 128
	// codeIndent is the indentation at which a line stops being a marker.
	codeIndent = 4
	notBlank   = 1 << 30
)

var ruleParser = parser.NewThematicBreakParser()

// openers holds, for a dialect and a line's first character, the parsers to try, in order.
var openers = sync.OnceValue(func() *[GFM + 1][256][]parser.BlockParser {
	common := []parser.BlockParser{
		ruleParser, parser.NewListParser(), parser.NewListItemParser(),
		parser.NewATXHeadingParser(), parser.NewFencedCodeBlockParser(), parser.NewBlockquoteParser(),
		parser.NewHTMLBlockParser(), footnoteParser{}, mathParser{},
	}
	tables := new([GFM + 1][256][]parser.BlockParser)
	for dialect, own := range [...][]parser.BlockParser{Extended: {admonitionParser{}}, MDX: {admonitionParser{}, scriptParser{}}, GFM: nil} {
		for _, p := range append(own, common...) {
			for _, c := range p.Trigger() {
				tables[dialect][c] = append(tables[dialect][c], p)
			}
		}
	}
	return tables
})

var indentedOpeners = []parser.BlockParser{parser.NewCodeBlockParser()}

// frame is an open block.
type frame struct {
	node ast.Node
	// parser is nil for a paragraph or a table, which take any line that opens
	// nothing else.
	parser parser.BlockParser
	// start and end are the offsets of the block's text so far.
	start, end int
	// items counts a list's items.
	items int
	// inset is the indentation that the block has as the child of a JSX tag.
	inset int
}

// scanner follows CommonMark's line by line algorithm.
type scanner struct {
	reader  text.Reader
	context openBlocks
	// stack starts with the document.
	stack []frame
	// lineEnd is the offset past the current line's last visible character.
	lineEnd int
	// blankFrom is the first frame to which the line looked blank, or notBlank.
	blankFrom int
	// notRuleBefore is an offset before which no rule starts.
	notRuleBefore int

	// Only one leaf is open at a time, so all share these.
	paragraph *ast.Paragraph
	lines     []text.Segment
	buffer    text.Segments
	table     table
	// paragraphIndent is the number of bytes before the first line's text.
	paragraphIndent int

	out outline
}

// openBlocks shows goldmark's parsers the top of the scanner's stack.
type openBlocks struct {
	parser.Context
	stack *[]frame
}

func (c *openBlocks) LastOpenedBlock() parser.Block {
	top := &(*c.stack)[len(*c.stack)-1]
	return parser.Block{Node: top.node, Parser: top.parser}
}

// noIDs spares each file goldmark's tables for heading ids, which go unused.
type noIDs struct{ parser.IDs }

func newScanner() *scanner {
	return &scanner{paragraph: ast.NewParagraph()}
}

// scan adds the blocks of source from offset body on.
func (s *scanner) scan(source []byte, body int) error {
	s.reader = text.NewReader(source)
	s.context = openBlocks{parser.NewContext(parser.WithIDs(noIDs{})), &s.stack}
	s.stack = append(s.stack[:0], frame{node: ast.NewDocument()})
	s.blankFrom, s.notRuleBefore = notBlank, 0
	for ; s.offset() < len(source); s.reader.AdvanceLine() {
		line, segment := s.reader.PeekLine()
		if segment.Start < body {
			continue
		}
		s.lineEnd = segment.Start + len(trimEnd(util.BytesToReadOnlyString(line)))
		if matched, consumed := s.continueBlocks(); !consumed {
			if err := s.openNewBlocks(matched); err != nil {
				return err
			}
		}
	}
	s.closeFrom(1)
	s.out.closeSections(0, 0)
	s.reader, s.context = nil, openBlocks{}
	return nil
}

func (s *scanner) offset() int {
	_, segment := s.reader.Position()
	return segment.Start
}

func (s *scanner) top() *frame { return &s.stack[len(s.stack)-1] }

// continueBlocks offers the line to the open blocks. It returns how many took
// it, and whether one of them took all of it.
func (s *scanner) continueBlocks() (matched int, consumed bool) {
	lastBlankFrom := s.blankFrom
	s.blankFrom = notBlank
	for matched = 1; matched < len(s.stack) && s.stack[matched].parser != nil; matched++ {
		line, position := s.reader.Position()
		s.skipInset(s.stack[matched].inset)
		before := s.offset()
		if before >= s.lineEnd {
			s.blankFrom = min(s.blankFrom, matched)
			// Containers that took one blank line take the next, however many they are.
			if matched >= lastBlankFrom && s.reader.Peek() == '\n' {
				matched = len(s.stack) - 1
			}
			if s.skipItemIndent(s.stack[matched].node) {
				continue
			}
		}
		open := &s.stack[matched]
		state := open.parser.Continue(open.node, s.reader, &s.context)
		stays := state&parser.Continue != 0
		if !stays && s.offset() == before {
			if open.inset > 0 {
				s.reader.SetPosition(line, position)
				s.reader.Advance(0) // drops the line that the reader has cached
			}
			break
		}
		if before < s.lineEnd {
			open.end = s.lineEnd
		}
		if !stays { // the line was its closing fence
			s.closeFrom(matched)
			return matched, true
		}
		if state&parser.HasChildren == 0 {
			return matched, true
		}
	}
	return matched, false
}

// skipInset takes up to so many columns of indentation from the line.
func (s *scanner) skipInset(columns int) {
	if columns == 0 {
		return
	}
	line, _ := s.reader.PeekLine()
	indent, _ := util.IndentWidth(line, s.reader.LineOffset())
	if skip, padding := util.IndentPosition(line, s.reader.LineOffset(), min(indent, columns)); skip > 0 {
		s.reader.AdvanceAndSetPadding(skip, padding)
	}
}

// skipItemIndent takes only a list item's own indentation from a blank line.
// goldmark takes all of it, and the rest may belong to a code block.
func (s *scanner) skipItemIndent(node ast.Node) bool {
	item, ok := node.(*ast.ListItem)
	if !ok {
		return false
	}
	line, _ := s.reader.PeekLine()
	skip, padding := util.IndentPosition(line, s.reader.LineOffset(), item.Offset)
	if skip >= 0 {
		s.reader.AdvanceAndSetPadding(skip, padding)
	}
	return skip >= 0
}

// openNewBlocks gives the rest of the line to new blocks inside the first
// matched frames, or else to a paragraph or a table.
func (s *scanner) openNewBlocks(matched int) error {
	for s.offset() < s.lineEnd {
		line, segment := s.reader.PeekLine()
		indent, skip := util.IndentWidth(line, s.reader.LineOffset())
		start := segment.Start - segment.Padding + skip
		visible := s.out.source[start:s.lineEnd]
		inset := 0
		if s.out.dialect == MDX && indent >= codeIndent {
			// The children of a tag are indented freely.
			s.reader.Advance(skip)
			inset, indent, skip = indent, 0, 0
		}
		mayEndParagraph := indent < codeIndent && s.inParagraph(matched)
		if mayEndParagraph && s.underlineParagraph(visible) {
			return nil
		}

		if indent < codeIndent && skip != indent {
			// goldmark finds no marker behind a tab, so show it spaces.
			s.reader.Advance(skip)
			s.reader.SetPadding(indent)
			skip = indent
		}
		s.context.SetBlockOffset(skip)
		s.context.SetBlockIndent(indent)
		opened, state := s.tryOpeners(s.stack[matched-1].node, visible, indent)
		if opened.node == nil {
			if !mayEndParagraph || !s.startTable(start) {
				s.addText(matched, start)
			}
			return nil
		}
		opened.start, opened.end, opened.inset = start, s.lineEnd, inset
		s.push(matched, opened)
		s.open()
		if len(s.out.containers) > maxContainers {
			return diag.New(diag.NestingTooDeep, s.out.places.line(start),
				"lists, quotes and footnotes are nested deeper than the limit of %d", maxContainers)
		}
		if state&parser.HasChildren == 0 {
			return nil
		}
		matched = len(s.stack)
	}
	s.closeFrom(matched)
	return nil
}

// inParagraph reports whether the line continues a paragraph and all around it.
func (s *scanner) inParagraph(matched int) bool {
	return matched == len(s.stack)-1 && s.top().node == s.paragraph
}

func (s *scanner) tryOpeners(parent ast.Node, visible string, indent int) (frame, parser.State) {
	candidates := openers()[s.out.dialect][visible[0]]
	if indent >= codeIndent {
		if s.top().node == s.paragraph {
			return frame{}, 0
		}
		candidates = indentedOpeners
	}
	for _, candidate := range candidates {
		if candidate == ruleParser && !s.mayBeRule(visible) {
			continue
		}
		if node, state := candidate.Open(parent, s.reader, &s.context); node != nil {
			return frame{node: node, parser: candidate}, state
		}
	}
	return frame{}, 0
}

// mayBeRule keeps a line of nested list markers from being read once for each.
func (s *scanner) mayBeRule(visible string) bool {
	if s.lineEnd-len(visible) < s.notRuleBefore {
		return false
	}
	for i := range len(visible) {
		if visible[i] != visible[0] && !isSpace(visible[i]) {
			s.notRuleBefore = s.lineEnd - len(visible) + i
			return false
		}
	}
	return true
}

// push opens a block inside the first matched frames, and closes the others.
func (s *scanner) push(matched int, opened frame) {
	if s.stack[matched-1].node.Kind() == ast.KindList && opened.node.Kind() != ast.KindListItem {
		matched--
	}
	s.closeFrom(matched)
	// goldmark's parsers look no further back than a block's last child.
	parent := s.top().node
	parent.RemoveChildren(parent)
	parent.AppendChild(parent, opened.node)
	s.stack = append(s.stack, opened)
}

func (s *scanner) closeFrom(depth int) {
	for len(s.stack) > depth {
		s.closeTop()
		end := s.top().end
		s.stack[len(s.stack)-1] = frame{}
		s.stack = s.stack[:len(s.stack)-1]
		// A lazy line belongs to containers that did not match it.
		s.top().end = max(s.top().end, end)
	}
}
