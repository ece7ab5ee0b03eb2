package mdnode

import (
	"strings"

	"github.com/rivo/uniseg"
)

// widestPadded keeps one long cell from padding every row of its table.
const widestPadded = 120

// grid is a table's cells by row. Aligns is nil without a delimiter row.
type grid struct {
	rows   [][]*Node
	aligns []string
}

func gridOf(parts group) (g grid) {
	for i, n := range parts {
		switch {
		case n.Kind == TableAlign:
			g.aligns = strings.Split(n.Value, ",")
		case n.Kind == TableRow:
			g.rows = append(g.rows, n.Children())
		case i > 0 && parts[i-1].Kind == TableCell && parts[i-1].Row == n.Row:
			g.rows[len(g.rows)-1] = append(g.rows[len(g.rows)-1], n)
		default:
			g.rows = append(g.rows, []*Node{n})
		}
	}
	return g
}

// alignment returns which ends of a column's delimiter have a colon.
func (g grid) alignment(column int) (left, right bool) {
	if column >= len(g.aligns) {
		return false, false
	}
	return strings.HasPrefix(g.aligns[column], ":"), strings.HasSuffix(g.aligns[column], ":")
}

func appendTable(dst []byte, parts group) []byte {
	g := gridOf(parts)
	if len(g.rows) == 0 {
		return parts[0].AppendMarkdown(dst)
	}
	texts, widths := make([][]string, len(g.rows)), []int(nil)
	for i, row := range g.rows {
		for column, cell := range row {
			if column == len(widths) {
				widths = append(widths, len(g.delimiter(column, 0)))
			}
			text := cellText(cell)
			texts[i] = append(texts[i], text)
			widths[column] = max(widths[column], min(uniseg.StringWidth(text), widestPadded))
		}
	}
	for i, row := range texts {
		if i > 0 {
			dst = append(dst, '\n')
		}
		for column, text := range row {
			before, after := "", strings.Repeat(" ", max(0, widths[column]-uniseg.StringWidth(text)))
			if left, right := g.alignment(column); right && !left {
				before, after = after, before
			}
			dst = appendAll(dst, "| ", before, text, after, " ")
		}
		if dst = append(dst, '|'); i == 0 && g.aligns != nil {
			dst = append(dst, '\n')
			for column := range row {
				dst = appendAll(dst, "| ", g.delimiter(column, widths[column]), " ")
			}
			dst = append(dst, '|')
		}
	}
	return dst
}

func (g grid) delimiter(column, width int) string {
	var before, after string
	left, right := g.alignment(column)
	if left {
		before = ":"
	}
	if right {
		after = ":"
	}
	return before + strings.Repeat("-", max(1, width-len(before)-len(after))) + after
}

// cellText keeps a cell on its line and between its pipes, even in code spans.
func cellText(cell *Node) string {
	var text []byte
	written := cell.AppendMarkdown(nil)
	for i, c := range written {
		switch {
		case c == '\n':
			text = append(text, "<br>"...)
		case c == '|' && (i == 0 || written[i-1] != '\\'):
			text = append(text, `\|`...)
		default:
			text = append(text, c)
		}
	}
	return string(text)
}
