package main

import (
	"fmt"
	"html"
	"math"
	"os"
	"strings"
)

// bar is one query's time over DuckDB's.
type bar struct {
	name            string
	resident, whole float64
}

// writeChart draws the ratios as an SVG, on a logarithmic scale from the line of equal times.
func writeChart(path string, bars []bar) error {
	const (
		left, top, rowHeight, decade = 250, 56, 22, 130
		lowest, highest              = -2, 2
		width                        = left + (highest-lowest)*decade + 30
	)
	x := func(ratio float64) float64 {
		return left + (min(max(math.Log10(ratio), lowest), highest)-lowest)*decade
	}
	var b strings.Builder
	bottom := top + rowHeight*len(bars)
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12">`+"\n", width, bottom+30)
	b.WriteString(`<rect width="100%" height="100%" fill="white"/>` + "\n")
	b.WriteString(`<text x="10" y="20" font-size="14">mqdb's time over DuckDB's: left of 1 is faster</text>` + "\n")
	for power := lowest; power <= highest; power++ {
		at := x(math.Pow10(power))
		fmt.Fprintf(&b, `<path d="M%.0f %dV%d" stroke="#ccc"/><text x="%.0f" y="%d" text-anchor="middle">%g</text>`+"\n", at, top-4, bottom, at, bottom+16, math.Pow10(power))
	}
	for series, style := range []struct{ name, colour string }{{"resident", "#1b6ca8"}, {"whole process", "#e69f00"}} {
		fmt.Fprintf(&b, `<rect x="%d" y="32" width="10" height="10" fill="%s"/><text x="%d" y="41">%s</text>`+"\n", left+100*series, style.colour, left+100*series+14, style.name)
		for row, query := range bars {
			end := x([]float64{query.resident, query.whole}[series])
			fmt.Fprintf(&b, `<rect x="%.1f" y="%d" width="%.1f" height="8" fill="%s"/>`+"\n", min(end, x(1)), top+row*rowHeight+8*series, math.Abs(end-x(1)), style.colour)
		}
	}
	for row, query := range bars {
		fmt.Fprintf(&b, `<text x="10" y="%d">%s</text>`+"\n", top+row*rowHeight+12, html.EscapeString(query.name))
	}
	return os.WriteFile(path, []byte(b.String()+"</svg>\n"), 0o644)
}
