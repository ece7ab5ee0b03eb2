package writeback

import (
	"errors"
	"strconv"
	"strings"

	"mqdb/columnar"
)

// gap is a place between two lines, where new blocks go one after another.
type gap struct {
	// anchor is the block that they go beside, or Start, and last the one that they follow.
	anchor, last int
	line         int
	indent       string
	// above is the type of the block that the next one follows, if follows is set.
	above   columnar.BlockType
	follows bool
	// items counts the list items that were added.
	items int
}

func (e *editor) insert(edits []Edit) error {
	gaps := map[int]*gap{}
	var order []*gap
	for _, edit := range edits {
		want := shape{reading: reading{kind: edit.Type}, edited: true}.with(edit)
		anchor := e.anchorOf(edit)
		if err := want.check(); err != "" {
			return errors.New(err)
		}
		if want.kind == columnar.TableCell {
			if err := e.insertCell(anchor, want); err != nil {
				return err
			}
			continue
		}
		if gaps[anchor] == nil {
			gaps[anchor] = e.gapAfter(anchor)
			order = append(order, gaps[anchor])
		}
		if err := e.fill(gaps[anchor], want); err != nil {
			return err
		}
	}
	for _, g := range order {
		if next := g.last + 1; next < len(e.blocks) && !e.page.line(g.line+1).isBlank() && !e.isRun(g, e.blocks[next].Type) {
			e.page.line(g.line).add(g.indent, []string{""})
		}
	}
	return nil
}

// anchorOf returns the block that a new one goes beside, or Start.
func (e *editor) anchorOf(edit Edit) int {
	at := edit.Block
	if at == End {
		at = e.outermost(len(e.blocks) - 1)
	} else if at == Start && len(e.blocks) > 0 && (e.blocks[0].Type == columnar.YAML || e.blocks[0].Type == columnar.TOML) {
		at = 0
	}
	if at == Start || edit.Type == columnar.TableCell {
		return at
	}
	// A row goes below the delimiter line, and anything else below the table.
	switch at = e.rowOf(at); {
	case !isTableLine(&e.blocks[at]):
		return at
	case edit.Type != columnar.TableRow:
		return e.tableEnd(at)
	case e.blocks[at].Type == columnar.TableRow && isHeader(&e.blocks[at]):
		return e.lastInside(at) + 1
	default:
		return at
	}
}

func (e *editor) gapAfter(anchor int) *gap {
	if anchor == Start {
		return &gap{anchor: Start, last: Start}
	}
	b := &e.blocks[anchor]
	return &gap{anchor: anchor, last: e.lastInside(anchor), line: int(b.Span.EndLine), indent: e.page.indent(b), above: b.Type, follows: true}
}

// isRun reports whether a block of a type needs no blank line above it.
func (e *editor) isRun(g *gap, kind columnar.BlockType) bool {
	if kind == columnar.TableRow {
		return g.above == columnar.TableRow || g.above == columnar.TableAlign
	}
	return kind == columnar.List && g.above == columnar.List && !e.isLoose(g)
}

// isLoose reports whether a gap is in a list that has blank lines between its items.
func (e *editor) isLoose(g *gap) bool {
	if g.anchor == Start || e.blocks[g.anchor].Type != columnar.List {
		return false
	}
	b := &e.blocks[g.anchor]
	if next := g.last + 1; next < len(e.blocks) && e.blocks[next].Type == columnar.List && e.blocks[next].Pre == b.Post+1 {
		return int(e.blocks[next].Span.StartLine) > g.line+1
	}
	before := e.itemBefore(g.anchor)
	return before != nil && before.Span.EndLine+1 < b.Span.StartLine
}

func (e *editor) fill(g *gap, want shape) error {
	var lines []string
	switch want.kind {
	case columnar.Heading:
		lines = []string{strings.TrimSpace(strings.Repeat("#", want.depth) + " " + e.headingSource(want.content))}
	case columnar.Paragraph, columnar.TableRow:
		lines = linesOf(want.content)
	case columnar.Code:
		lines = fenced(want)
	case columnar.List:
		lines = item(e.nextMarker(g), want.content)
		want = want.asTask()
	default:
		return errors.New("a block of type " + want.kind.String() + " cannot be inserted; headings, paragraphs, list items, code, table rows and cells can")
	}
	if g.follows && !e.isRun(g, want.kind) {
		lines = append([]string{""}, lines...)
	}
	e.page.line(g.line).add(g.indent, lines)
	if want.line = uint32(max(g.line, 1)); g.anchor != Start {
		want.nesting = e.wanted[g.anchor].nesting
	}
	e.added[g.last], g.above, g.follows = append(e.added[g.last], want), want.kind, true
	return nil
}

// nextMarker returns the marker, with its spaces, that continues the list before a gap or starts one.
func (e *editor) nextMarker(g *gap) string {
	if g.anchor == Start || e.blocks[g.anchor].Type != columnar.List {
		return "- "
	}
	l, at := e.page.start(&e.blocks[g.anchor])
	parts := itemMarker().FindStringSubmatch(l.text[at:])
	if parts == nil {
		return "- "
	}
	digits, sign, spaces := parts[1], parts[2], parts[3]
	if number, err := strconv.Atoi(digits); err == nil {
		g.items++
		digits = strconv.Itoa(number + g.items)
	}
	if spaces == "" || len(spaces) > len(codeIndent) {
		spaces = " "
	}
	return digits + sign + spaces
}

func item(marker, content string) []string {
	lines := linesOf(content)
	for i, text := range lines {
		lines[i], marker = indented(marker, text), indentOf(marker)
	}
	return lines
}

// insertCell adds a cell at the end of a row that has fewer than its header.
func (e *editor) insertCell(anchor int, want shape) error {
	if anchor == Start || e.blocks[anchor].Type != columnar.TableCell || e.lastInside(e.rowOf(anchor)) != anchor {
		return errors.New("a table cell can only be inserted after the last cell of a row")
	}
	row := e.rowOf(anchor)
	l := e.page.line(int(e.blocks[row].Span.StartLine))
	end, text := len(strings.TrimRight(l.text, " \t")), " | "+want.content
	if strings.HasSuffix(l.text[:end], "|") && !strings.HasSuffix(l.text[:end], `\|`) {
		text = " " + want.content + " |"
	}
	l.replace(end, end, text)
	want.line, want.nesting = e.blocks[row].Span.StartLine, e.wanted[anchor].nesting
	e.wanted[row].anyContent, e.added[anchor] = true, append(e.added[anchor], want)
	return nil
}
