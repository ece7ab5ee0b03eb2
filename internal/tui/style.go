package tui

import (
	"strings"

	"mqdb/internal/render"
)

// The colours are warm middle tones, which can be read on a light or a dark
// background. Bubble Tea reduces them to what the terminal has, or to none.
const (
	plain  = ""
	bold   = render.Bold
	accent = "\x1b[38;5;166m"
	muted  = "\x1b[38;5;244m"
	alarm  = "\x1b[38;5;160m"
	notice = "\x1b[38;5;136m"
)

// blockStyle takes a block's type, and whatever follows it after a space.
func blockStyle(kind string) string {
	switch name, _, _ := strings.Cut(kind, " "); name {
	case "heading":
		return accent + bold
	case "code":
		return "\x1b[38;5;65m"
	case "list":
		return "\x1b[38;5;137m"
	case "blockquote", "footnote":
		return "\x1b[38;5;132m"
	case "table_row", "table_cell", "table_align":
		return "\x1b[38;5;67m"
	case "yaml", "toml":
		return notice
	case "html":
		return "\x1b[38;5;131m"
	case "math":
		return "\x1b[38;5;97m"
	case "definition", "horizontal_rule":
		return muted
	default:
		return plain
	}
}

func paint(style, text string) string { return render.Screen{Color: true}.Paint(style, text) }

func spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

// fit returns text as a harmless line of exactly width columns.
func fit(text string, width int) string {
	text, used := render.Cut(text, width)
	return text + spaces(width-used)
}
