package tui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mqdb"
	"mqdb/internal/render"
)

// linesPerDocument is a name, and under it the size and the title.
const linesPerDocument = 2

type document struct {
	id, blocks  int64
	name, title string
	// key is what the filter searches.
	key string
}

func newDocument(doc mqdb.Document) document {
	return document{
		id: doc.ID, blocks: doc.Blocks, name: cmp.Or(doc.Path, fmt.Sprint("document ", doc.ID)), title: doc.Title,
		key: strings.ToLower(doc.Path + " " + doc.Title + " " + strings.Join(doc.Tags, " ")),
	}
}

type documentList struct {
	all    []document
	blocks int64
	// shown is the documents that pass the filter. cursor and top are places in it.
	shown       []*document
	cursor, top int
}

func (l *documentList) set(all []document, filter string) {
	l.all, l.blocks = all, 0
	for i := range all {
		l.blocks += all[i].blocks
	}
	l.narrow(filter)
}

// narrow shows the documents that have every word of the filter. The selected one stays so if it can.
func (l *documentList) narrow(filter string) {
	selected, words := l.selected(), strings.Fields(strings.ToLower(filter))
	l.shown, l.cursor = l.shown[:0], 0
	for i := range l.all {
		doc := &l.all[i]
		if slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(doc.key, word) }) {
			continue
		}
		if selected != nil && selected.id == doc.id {
			l.cursor = len(l.shown)
		}
		l.shown = append(l.shown, doc)
	}
}

func (l *documentList) selected() *document {
	if len(l.shown) == 0 {
		return nil
	}
	return l.shown[l.cursor]
}

func (l *documentList) move(by int) { l.cursor = max(min(l.cursor+by, len(l.shown)-1), 0) }

// view returns the lines of as many documents as there is room for, around the selected one.
func (l *documentList) view(width, room int) (lines []string) {
	l.top = max(min(l.top, l.cursor, len(l.shown)-room), l.cursor-room+1, 0)
	for i := l.top; i < min(l.top+room, len(l.shown)); i++ {
		doc, mark, style := l.shown[i], "  ", plain
		if i == l.cursor {
			mark, style = "▸ ", accent+bold
		}
		lines = append(lines,
			paint(style, fit(mark+cutStart(doc.name, width-2), width)),
			paint(muted, fit("  "+render.Count(doc.blocks, "block")+"  "+doc.title, width)))
	}
	return lines
}

// cutStart shortens a path from its start, since its end tells it from its neighbours.
func cutStart(path string, width int) string {
	runes := []rune(render.Line(path))
	if render.Width(string(runes)) <= width {
		return string(runes)
	}
	runes = runes[max(len(runes)-width, 0):]
	for len(runes) > 0 && render.Width(string(runes)) >= width {
		runes = runes[1:]
	}
	return "…" + string(runes)
}
