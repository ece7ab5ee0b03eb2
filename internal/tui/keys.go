package tui

import (
	"math"

	tea "charm.land/bubbletea/v2"
)

const keyHelp = `i            Type a query; ↑ and ↓ then recall earlier ones
Enter        Run it
Tab          Switch between SQL and mq
Esc          Cancel the query; else leave the input, row or filter
j k  ↓ ↑     Next and previous document
J K          A page of documents; Home and End, the first and last
/            Filter the documents by path, title and tag
d u          Scroll the results; PageDown and PageUp too
Ctrl-E, -Y   Scroll them by a line
g G          Their top and bottom
h l  ← →     Their columns
v            One row with its values whole; j and k then go by rows
r            Read the list of documents again
?            These keys
q  Ctrl-C    Quit`

// far is more rows than there can be, and still safe to add.
const far = math.MaxInt / 4

func (m *model) press(key tea.KeyPressMsg) tea.Cmd {
	name := key.String()
	if m.showsHelp && name != "ctrl+c" {
		m.showsHelp = false
		if name == "?" || name == "esc" || name == "q" {
			return nil
		}
	}
	switch name {
	case "ctrl+c":
		return tea.Quit
	case "ctrl+z":
		return tea.Suspend
	case "tab":
		m.isMQ = !m.isMQ
	case "pgdown":
		m.scroll(m.layout().resultRows)
	case "pgup":
		m.scroll(-m.layout().resultRows)
	case "esc":
		return m.escape()
	case "enter":
		if m.focus != onFilter {
			return m.runQuery()
		}
		m.focus = onDocuments
	default:
		if m.focus == onDocuments || m.focus == onFilter && (name == "up" || name == "down") {
			return m.browse(name)
		}
		return m.edit(func(in *input) { in.press(key) })
	}
	return nil
}

func (m *model) escape() tea.Cmd {
	switch {
	case m.job != nil && m.job.kind != blockRows:
		m.stop("cancelled")
	case m.focus == onQuery:
		m.focus = onDocuments
	case m.focus == onDocuments && m.showsRow():
		m.results.toggleRow()
	default:
		m.focus = onDocuments
		return m.editFilter(func(in *input) { in.set("") })
	}
	return nil
}

func (m *model) showsRow() bool { return m.results != nil && m.results.row != nil }

// edit changes the input that has the focus, if one has.
func (m *model) edit(change func(*input)) tea.Cmd {
	switch m.focus {
	case onQuery:
		change(&m.query)
	case onFilter:
		return m.editFilter(change)
	}
	return nil
}

func (m *model) editFilter(change func(*input)) tea.Cmd {
	before := m.filter.String()
	if change(&m.filter); m.filter.String() == before {
		return nil
	}
	m.documents.narrow(m.filter.String())
	return m.showDocument()
}

func (m *model) browse(key string) tea.Cmd {
	size := m.layout()
	moves := map[string]int{"j": 1, "down": 1, "k": -1, "up": -1, "J": size.documents, "K": -size.documents, "end": far, "home": -far}
	scrolls := map[string]int{"d": (size.resultRows + 1) / 2, "u": -(size.resultRows + 1) / 2, "ctrl+e": 1, "ctrl+y": -1, "G": far, "g": -far}
	shifts := map[string]int{"l": 1, "right": 1, "h": -1, "left": -1}
	switch {
	case moves[key] != 0 && m.focus == onDocuments && m.showsRow():
		m.results.row.move(m.results, moves[key])
	case moves[key] != 0:
		m.documents.move(moves[key])
		return m.showDocument()
	case scrolls[key] != 0:
		m.scroll(scrolls[key])
	case shifts[key] != 0 && m.results != nil:
		m.results.shift(shifts[key])
	case key == "v" && m.results != nil:
		m.results.toggleRow()
	case key == "i":
		m.focus = onQuery
	case key == "/":
		m.focus = onFilter
	case key == "?":
		m.showsHelp = true
	case key == "r":
		return m.loadDocuments
	case key == "q":
		return tea.Quit
	}
	return nil
}

func (m *model) scroll(rows int) {
	if m.results != nil {
		m.results.scroll(rows, m.layout().resultRows)
	}
}
