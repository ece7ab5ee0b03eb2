package render

import (
	"sort"

	"github.com/apache/arrow/go/v17/arrow"
)

const (
	// minTextWidth is the least that text is cut to. Past that, columns are left out.
	minTextWidth = 8
	// borderWidth is what a column takes beyond its values: "│ " and " ".
	borderWidth = 3

	// Where nothing may be cut, one huge value must not pad every other row to
	// its width. A column is padded to paddedWidth, or further while all its rows
	// take no more than paddingBudget. A value wider than that juts out.
	paddedWidth   = 80
	paddingBudget = 1 << 20
)

// chooseWidths returns the width of each column to show, for the rows so far.
func (t *table) chooseWidths() []int {
	if t.opts.Width == 0 {
		return t.widthsUpTo(max(paddedWidth, int(paddingBudget/max(t.rows, 1))), len(t.columns))
	}
	fits := func(limit, columns int) bool {
		total := 1
		for _, width := range t.widthsUpTo(limit, columns) {
			total += width + borderWidth
		}
		return total <= t.opts.Width
	}
	shown := 1
	for shown < len(t.columns) && fits(minTextWidth, shown+1) {
		shown++
	}
	spare := sort.Search(t.opts.Width, func(extra int) bool { return !fits(minTextWidth+extra+1, shown) })
	return t.widthsUpTo(minTextWidth+spare, shown)
}

// widthsUpTo returns the widths of the first columns, with names and text held to a limit.
func (t *table) widthsUpTo(limit, columns int) []int {
	widths := make([]int, columns)
	for i, column := range t.columns[:columns] {
		widths[i] = min(max(column.widest, Width(column.name)), limit)
		if !column.cuttable {
			widths[i] = max(widths[i], column.widest)
		}
	}
	return widths
}

func isText(field arrow.Field) bool {
	id := field.Type.ID()
	return id == arrow.STRING || id == arrow.BINARY || id == arrow.FIXED_SIZE_LIST
}
