package tui

import (
	"fmt"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"mqdb/internal/render"
)

const (
	minWidth, minHeight = 40, 10
	// The rows of the screen from the top: hints, a border, the query, a border, and then results.
	queryRow = 2
)

// layout is the room inside the panes.
type layout struct {
	listWidth, resultWidth int
	// lines is the height of the list, which holds documents. resultRows leaves out the header.
	lines, documents, resultRows int
}

func (m *model) layout() layout {
	const aroundPanes, aboveResults, bordersAndMargins = 4, 2, 5
	list, lines := min(max(m.width/4, 16), 40), m.height-aroundPanes
	return layout{
		listWidth: list, resultWidth: m.width - list - bordersAndMargins,
		lines: lines, documents: max(lines/linesPerDocument, 1), resultRows: max(lines-aboveResults-gridHeaderLines, 1),
	}
}

func (m *model) mode() string {
	if m.isMQ {
		return "mq"
	}
	return "SQL"
}

func (m *model) View() tea.View {
	v := tea.View{AltScreen: true}
	if m.width < minWidth || m.height < minHeight {
		v.Content = fit("The window is too small.", m.width)
		return v
	}
	size := m.layout()
	query, queryColumn := m.query.view(size.resultWidth)
	query = fit(query, size.resultWidth)
	if len(m.query.text) == 0 && m.focus != onQuery {
		query = paint(muted, fit("Press i to type a query", size.resultWidth))
	}
	listTitle, filterColumn := m.listTitle(size.listWidth)
	list, results := m.documents.view(size.listWidth, size.documents), m.resultLines(size)
	bar, wide := paint(muted, "│"), size.resultWidth+2

	lines := []string{m.hints(), border("┌", listTitle, size.listWidth, m.focus != onQuery) + border("┬", m.mode(), wide, m.focus == onQuery) + paint(muted, "┐")}
	for i := range size.lines {
		line := bar + lineAt(list, i, size.listWidth)
		switch i {
		case 0:
			line += bar + " " + query + " " + bar
		case 1:
			line += border("├", m.resultsTitle(wide), wide, false) + paint(muted, "┤")
		default:
			line += bar + " " + lineAt(results, i-2, size.resultWidth) + " " + bar
		}
		lines = append(lines, line)
	}
	lines = append(lines, border("└", "", size.listWidth, false)+border("┴", "", wide, false)+paint(muted, "┘"), m.statusLine(size))
	v.Content = strings.Join(lines, "\n")
	switch m.focus {
	case onQuery:
		v.Cursor = tea.NewCursor(size.listWidth+len("| |")+queryColumn, queryRow)
	case onFilter:
		v.Cursor = tea.NewCursor(len("+- /")+filterColumn, queryRow-1)
	}
	return v
}

func lineAt(lines []string, i, width int) string {
	if i < len(lines) {
		return lines[i]
	}
	return spaces(width)
}

// titleMargins are the rule and spaces that a border keeps around its title.
const titleMargins = 4

// border returns a corner, and then width columns of rule with a title in them.
func border(corner, title string, width int, hasFocus bool) string {
	if title == "" {
		return paint(muted, corner+strings.Repeat("─", width))
	}
	style := bold
	if hasFocus {
		style += accent
	}
	title, used := render.Cut(title, width-titleMargins)
	return paint(muted, corner+"─ ") + paint(style, title) + paint(muted, " "+strings.Repeat("─", width-used-titleMargins+1))
}

func (m *model) listTitle(width int) (title string, cursor int) {
	if m.focus != onFilter && len(m.filter.text) == 0 {
		return "Documents", 0
	}
	filter, cursor := m.filter.view(width - titleMargins - 1)
	return "/" + filter, cursor
}

func (m *model) resultsTitle(width int) string {
	switch {
	case m.showsHelp:
		return "Keys"
	case m.shown == nil:
		return "Results"
	}
	return cutStart(m.shown.title, width-titleMargins)
}

func (m *model) resultLines(size layout) []string {
	text, style := m.message, plain
	switch {
	case m.showsHelp:
		text = keyHelp
	case m.results != nil:
		return m.results.view(size.resultWidth, size.resultRows)
	case m.failed:
		style = alarm
	}
	lines := render.Wrap(text[:min(len(text), 8*size.resultWidth*size.lines)], size.resultWidth)
	for i, line := range lines {
		lines[i] = paint(style, fit(line, size.resultWidth))
	}
	return lines
}

func (m *model) hints() string {
	keys := map[focus]string{
		onDocuments: "Tab:switch  i:input  j/k:nav  d/u:scroll  /:filter  ?:keys  q:quit",
		onQuery:     "Enter:run  Esc:back  Tab:switch  ↑/↓:history  PgDn/PgUp:scroll",
		onFilter:    "Enter:keep  Esc:clear  ↑/↓:nav",
	}
	title := fmt.Sprintf(" mqdb  %-3s  ", m.mode())
	return paint(accent+bold, title) + paint(muted, fit(keys[m.focus], m.width-len(title)))
}

func (m *model) statusLine(size layout) string {
	parts := []string{render.Count(len(m.documents.all), "doc"), render.Count(m.documents.blocks, "block")}
	if shown := len(m.documents.shown); shown < len(m.documents.all) {
		parts[0] = fmt.Sprintf("%d of %s", shown, parts[0])
	}
	if g := m.results; m.showsRow() {
		parts = append(parts, fmt.Sprintf("row %d of %d  j/k:row  v:back", g.row.line+1, g.lines))
	} else if g != nil {
		parts = append(parts, render.Count(g.rows, "row"))
		if g.lines > size.resultRows {
			parts = append(parts, fmt.Sprintf("at %d-%d", g.top+1, g.top+size.resultRows))
		}
		if g.left > 0 || g.hidesColumns {
			parts = append(parts, fmt.Sprintf("h/l:column %d of %d", g.left+1, len(g.columns)))
		}
	}
	state := m.status
	if m.job != nil && m.job.kind != blockRows {
		state = "running " + duration(time.Since(m.job.started)) + "  Esc:cancel"
	}
	facts, used := render.Cut(" "+strings.Join(parts, "  ")+"  ", m.width)
	return paint(muted, facts) + paint(notice, fit(strings.TrimSpace(state+"  "+m.warning), m.width-used))
}
