package tui

import (
	"sort"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"mqdb/internal/render"
)

type resultKind uint8

const (
	// blockRows are the blocks of the selected document.
	blockRows resultKind = iota
	sqlRows
	// mqLines are texts, each shown over as many lines as it has.
	mqLines
)

const (
	// gridHeaderLines are the names of the columns, and a rule.
	gridHeaderLines = 2
	columnGap       = " │ "
	gapWidth        = 3
	minTextWidth    = 16
)

// grid holds a result, and the part of it that is on show.
type grid struct {
	kind    resultKind
	columns []gridColumn
	batches []gridBatch
	// lines is the same as rows, but for mqLines.
	rows, lines, bytes int
	top, left          int
	// hidesColumns is whether the last frame left any out on the right.
	hidesColumns bool
	// row, unless nil, is on show in place of the grid.
	row *rowView
}

type gridColumn struct {
	name             string
	isNumber, isText bool
	// widest only grows, so that the columns hold still as the rows go by.
	widest int
}

type gridBatch struct {
	end  int
	cell render.Cell
}

func newGrid(schema *arrow.Schema, kind resultKind) *grid {
	g := &grid{kind: kind}
	for _, field := range schema.Fields() {
		id := field.Type.ID()
		g.columns = append(g.columns, gridColumn{
			name: field.Name, isNumber: id == arrow.INT64 || id == arrow.FLOAT64 || id == arrow.DECIMAL128,
			isText: id == arrow.STRING || id == arrow.BINARY || id == arrow.FIXED_SIZE_LIST,
			widest: max(render.Width(render.Line(field.Name)), 1),
		})
	}
	return g
}

func (g *grid) add(batch arrow.Record) error {
	cell, err := render.Cells(batch)
	count := int(batch.NumRows())
	g.rows += count
	if g.kind == mqLines {
		lines := splitLines(batch.Column(0).(*array.String))
		count, cell = len(lines), func(line, _, limit int) (string, bool) {
			return strings.ReplaceAll(lines[line][:min(len(lines[line]), limit)], "\t", "    "), false
		}
		const stringHeaderBytes = 16
		g.bytes += stringHeaderBytes * count
	}
	g.lines, g.bytes = g.lines+count, g.bytes+footprint(batch)
	g.batches = append(g.batches, gridBatch{g.lines, cell})
	return err
}

func footprint(batch arrow.Record) (bytes int) {
	for _, column := range batch.Columns() {
		for _, buffer := range column.Data().Buffers() {
			if buffer != nil {
				bytes += buffer.Len()
			}
		}
	}
	return bytes
}

func splitLines(texts *array.String) (lines []string) {
	for row := range texts.Len() {
		for line := range strings.SplitSeq(strings.TrimSuffix(texts.Value(row), "\n"), "\n") {
			lines = append(lines, line)
		}
	}
	return lines
}

func (g *grid) cell(line, column, limit int) (text string, isNull bool) {
	at := sort.Search(len(g.batches), func(i int) bool { return g.batches[i].end > line })
	if at > 0 {
		line -= g.batches[at-1].end
	}
	return g.batches[at].cell(line, column, limit)
}

func (g *grid) scroll(by, room int) {
	if g.row != nil {
		g.row.top = max(min(g.row.top+by, far), 0)
	} else {
		g.top = max(min(g.top+by, g.lines-room), 0)
	}
}

// toggleRow shows the top row on its own, or goes back to the grid at the row that was last shown.
func (g *grid) toggleRow() {
	if g.row != nil {
		g.top, g.row = g.row.line, nil
	} else if g.lines > 0 {
		g.row = &rowView{line: g.top}
	}
}

func (g *grid) shift(by int) { g.left = max(min(g.left+by, len(g.columns)-1), 0) }

// view returns the header, and then room lines or as many as there are.
func (g *grid) view(width, room int) []string {
	if g.row != nil {
		return g.row.view(g, width, room+gridHeaderLines)
	}
	g.scroll(0, room)
	end := min(g.top+room, g.lines)
	widths := g.chooseWidths(width, end)
	rules := make([]string, len(widths))
	for i, width := range widths {
		rules[i] = strings.Repeat("─", width)
	}
	lines := []string{
		g.line(widths, width, func(column int) (string, string) { return g.columns[column].name, bold }),
		paint(muted, fit(strings.Join(rules, "─┼─"), width)),
	}
	for line := g.top; line < end; line++ {
		lines = append(lines, g.line(widths, width, func(column int) (string, string) { return g.styledCell(line, column) }))
	}
	return lines
}

func (g *grid) styledCell(line, column int) (text, style string) {
	text, isNull := g.cell(line, column, cellBytes)
	switch {
	case isNull, g.kind == blockRows && g.columns[column].isNumber:
		return text, muted
	case g.columns[column].name == "block_type":
		return text, blockStyle(text)
	case g.kind == blockRows:
		kind, _ := g.cell(line, 0, cellBytes)
		return strings.ReplaceAll(text, "\n", "↵"), blockStyle(kind)
	}
	return text, plain
}

func (g *grid) line(widths []int, width int, cell func(column int) (text, style string)) string {
	var parts []string
	for i, room := range widths {
		text, style := cell(g.left + i)
		text, used := render.Cut(text, room)
		if padding := spaces(room - used); g.columns[g.left+i].isNumber {
			parts = append(parts, padding+paint(style, text))
		} else {
			parts = append(parts, paint(style, text)+padding)
		}
		width -= room + gapWidth
	}
	return strings.Join(parts, paint(muted, columnGap)) + spaces(width+gapWidth)
}

// chooseWidths returns those of the columns that fit, from the leftmost on show. Text gives way before numbers do.
func (g *grid) chooseWidths(width, end int) []int {
	upTo := func(limit, count int) (widths []int, total int) {
		for _, c := range g.columns[g.left : g.left+count] {
			if c.isText {
				c.widest = min(c.widest, limit)
			}
			widths, total = append(widths, min(c.widest, width)), total+min(c.widest, width)+gapWidth
		}
		return widths, total - gapWidth
	}
	count := 0
	for ; g.left+count < len(g.columns); count++ {
		g.measure(g.left+count, end)
		if _, total := upTo(minTextWidth, count+1); total > width {
			break
		}
	}
	g.hidesColumns = g.left+count < len(g.columns)
	spare := sort.Search(width, func(extra int) bool {
		_, total := upTo(minTextWidth+extra+1, count)
		return total > width
	})
	widths, _ := upTo(minTextWidth+spare, count)
	return widths
}

func (g *grid) measure(column, end int) {
	c := &g.columns[column]
	for line := g.top; line < end; line++ {
		text, _ := g.cell(line, column, cellBytes)
		c.widest = max(c.widest, render.Width(render.Line(text)))
	}
}
