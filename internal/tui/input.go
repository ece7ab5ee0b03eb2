package tui

import (
	"slices"
	"strings"
	"unicode"

	tea "charm.land/bubbletea/v2"

	"mqdb/internal/render"
)

// input is a line of text that is being edited. Pasted line ends are kept, since a comment may need its own.
type input struct {
	text   []rune
	cursor int
	// first is the first rune that is shown.
	first int

	// history holds the texts that were run, and recalled the place in it; at its end is draft.
	history  []string
	recalled int
	draft    string
}

func (in *input) String() string { return string(in.text) }

func (in *input) set(text string) {
	in.text = []rune(text)
	in.cursor, in.first = len(in.text), 0
}

func (in *input) insert(text string) {
	runes := []rune(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text))
	in.text, in.cursor = slices.Insert(in.text, in.cursor, runes...), in.cursor+len(runes)
}

func (in *input) remove(from, to int) { in.text, in.cursor = slices.Delete(in.text, from, to), from }

func (in *input) press(key tea.KeyPressMsg) {
	previous, next := max(in.cursor-1, 0), min(in.cursor+1, len(in.text))
	switch key.String() {
	case "left", "ctrl+b":
		in.cursor = previous
	case "right", "ctrl+f":
		in.cursor = next
	case "ctrl+left", "alt+b":
		in.cursor = in.wordStart()
	case "ctrl+right", "alt+f":
		in.cursor = in.wordEnd()
	case "home", "ctrl+a":
		in.cursor = 0
	case "end", "ctrl+e":
		in.cursor = len(in.text)
	case "backspace", "ctrl+h":
		in.remove(previous, in.cursor)
	case "delete", "ctrl+d":
		in.remove(in.cursor, next)
	case "ctrl+w", "alt+backspace":
		in.remove(in.wordStart(), in.cursor)
	case "ctrl+u":
		in.remove(0, in.cursor)
	case "ctrl+k":
		in.remove(in.cursor, len(in.text))
	case "up", "ctrl+p":
		in.recall(in.recalled - 1)
	case "down", "ctrl+n":
		in.recall(in.recalled + 1)
	default:
		in.insert(key.Text)
	}
}

func (in *input) wordStart() int {
	at := in.cursor
	for _, spaces := range []bool{true, false} {
		for at > 0 && unicode.IsSpace(in.text[at-1]) == spaces {
			at--
		}
	}
	return at
}

func (in *input) wordEnd() int {
	at := in.cursor
	for _, spaces := range []bool{true, false} {
		for at < len(in.text) && unicode.IsSpace(in.text[at]) == spaces {
			at++
		}
	}
	return at
}

// remember makes the text the newest of the history, and the one that is recalled.
func (in *input) remember() {
	in.history = append(slices.DeleteFunc(in.history, func(old string) bool { return old == in.String() }), in.String())
	in.recalled, in.draft = len(in.history)-1, ""
}

func (in *input) recall(at int) {
	if at < 0 || at > len(in.history) {
		return
	}
	if in.recalled == len(in.history) || in.String() != in.history[in.recalled] {
		// What has been typed since comes after all of the history.
		at, in.draft = len(in.history)+min(at-in.recalled, 0), in.String()
	}
	if in.recalled = max(at, 0); in.recalled == len(in.history) {
		in.set(in.draft)
	} else {
		in.set(in.history[in.recalled])
	}
}

// view returns the part of the text around the cursor, and the cursor's column in it.
func (in *input) view(width int) (text string, column int) {
	shown := func(from, to int) string {
		return render.Line(strings.NewReplacer("\n", "↵", "\t", " ").Replace(string(in.text[from:to])))
	}
	in.first = max(min(in.first, in.cursor, len(in.text)-width+1), in.cursor-width, 0)
	for in.first < in.cursor && render.Width(shown(in.first, in.cursor)) >= width {
		in.first++
	}
	return shown(in.first, min(len(in.text), in.first+2*width)), render.Width(shown(in.first, in.cursor))
}
