package tui

import (
	"strings"

	"mqdb/internal/render"
)

// The bytes of one value that are formatted for a line of the grid, and for a row on its own.
const (
	cellBytes = 4 << 10
	rowBytes  = 64 << 10
)

// rowView shows one row of a grid with its values whole, one under another.
type rowView struct {
	line int
	// top is the first line of its text that is on show.
	top int
}

func (r *rowView) move(g *grid, by int) { r.line, r.top = max(min(r.line+by, g.lines-1), 0), 0 }

func (r *rowView) view(g *grid, width, room int) (lines []string) {
	const gap = 2
	nameWidth := 0
	for _, c := range g.columns {
		nameWidth = min(max(nameWidth, render.Width(render.Line(c.name))), width/3)
	}
	for i, c := range g.columns {
		text, isNull := g.cell(r.line, i, rowBytes)
		name, style := c.name, plain
		if isNull {
			style = muted
		}
		for _, line := range render.Wrap(strings.ReplaceAll(text, "\t", "    "), width-nameWidth-gap) {
			lines, name = append(lines, paint(bold, fit(name, nameWidth))+spaces(gap)+paint(style, fit(line, width-nameWidth-gap))), ""
		}
	}
	r.top = max(min(r.top, len(lines)-room), 0)
	return lines[r.top:]
}
