package writeback

import (
	"fmt"
	"strings"

	"mqdb/columnar"
)

// reading is what must not change about a block unless that was asked for.
// Numbers and slugs may: they follow from the blocks around it.
type reading struct {
	kind          columnar.BlockType
	content, lang string
	depth         int
	// checked is nil, or a bool for a task.
	checked any
	// nesting counts the items, quotes, footnotes and rows around it.
	nesting int
}

// shape is a reading that a block has, or is to have.
type shape struct {
	reading
	line            uint32
	edited, deleted bool
	// anyContent marks a row whose content follows from its edited cells.
	anyContent bool
}

func shapesOf(blocks []columnar.Block) []shape {
	shapes := make([]shape, len(blocks))
	var open []uint32
	for i := range blocks {
		b := &blocks[i]
		for len(open) > 0 && open[len(open)-1] < b.Pre {
			open = open[:len(open)-1]
		}
		shapes[i] = shape{reading: reading{kind: b.Type, content: b.Content, lang: b.Lang(), depth: b.Depth(), nesting: len(open)}, line: b.Span.StartLine}
		if b.Type == columnar.List {
			shapes[i].checked = b.Properties.Get("checked")
		}
		if b.Type != columnar.Heading {
			open = append(open, b.Post)
		}
	}
	return shapes
}

var lineFeeds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func (s shape) with(edit Edit) shape {
	if edit.Content != nil {
		s.content = lineFeeds.Replace(*edit.Content)
	}
	if edit.Lang != nil {
		s.lang = *edit.Lang
	}
	if edit.Depth != nil {
		s.depth = *edit.Depth
	}
	if edit.Checked != nil {
		s.checked = *edit.Checked
	}
	return s
}

// asTask returns a list item as it reads if its content starts with a checkbox.
func (s shape) asTask() shape {
	for mark, checked := range map[string]bool{"[ ] ": false, "[x] ": true} {
		if text, isTask := strings.CutPrefix(s.content, mark); isTask && s.checked == nil {
			s.content, s.checked = text, checked
		}
	}
	return s
}

// check returns why no block can have a reading, or "".
func (r reading) check() string {
	const deepest = 6
	switch {
	case r.kind == columnar.Heading && (r.depth < 1 || r.depth > deepest):
		return fmt.Sprintf("a heading needs a depth from 1 to %d", deepest)
	case r.kind == columnar.TableCell && strings.Contains(strings.ReplaceAll(r.content, `\|`, ""), "|"):
		return `a | would end the cell: write \|`
	case r.kind != columnar.Heading && r.depth != 0:
		return "only a heading has a depth"
	case r.kind != columnar.Code && r.lang != "":
		return "only code has a lang"
	case r.kind == columnar.Paragraph && r.content == "":
		return "a paragraph cannot be empty"
	default:
		return ""
	}
}

func (r reading) String() string {
	const shown = 60
	name := r.kind.String()
	if r.lang != "" {
		name = r.lang + " " + name
	} else if r.checked != nil {
		name = "task"
	}
	if runes := []rune(r.content); len(runes) > shown {
		return fmt.Sprintf("%s %q…", name, string(runes[:shown]))
	}
	return fmt.Sprintf("%s %q", name, r.content)
}

// verify returns an error unless the edited file's blocks are the wanted ones.
func (e *editor) verify(blocks []columnar.Block) error {
	wanted := append(make([]shape, 0, len(blocks)), e.added[Start]...)
	for i, s := range e.wanted {
		switch last := len(wanted) - 1; {
		case s.deleted:
		case s.kind == columnar.Paragraph && last >= 0 && wanted[last].nesting < s.nesting:
			// With nothing left between them, a paragraph is part of its container's text.
			wanted[last].content = strings.TrimPrefix(wanted[last].content+"\n\n", "\n\n") + s.content
		default:
			wanted = append(wanted, s)
		}
		wanted = append(wanted, e.added[i]...)
	}
	got, line := shapesOf(blocks), uint32(1)
	for _, want := range wanted {
		if line = want.line; len(got) == 0 {
			return misread(line, "%s would be lost", want)
		}
		if want.anyContent {
			want.content = got[0].content
		}
		switch have := got[0].reading; {
		case have == want.reading:
		case have.String() == want.String() && have.nesting != want.nesting:
			return misread(line, "%s would move into or out of another block", want)
		case have.String() == want.String():
			return misread(line, "%s would run into the text after it, or lose some of its own", want)
		default:
			return misread(line, "%s would be read as %s", want, have)
		}
		// A new row brings its cells.
		for got = got[1:]; want.edited && want.kind == columnar.TableRow && len(got) > 0 && got[0].kind == columnar.TableCell; {
			got = got[1:]
		}
	}
	if len(got) > 0 {
		return misread(line, "there would be another block, %s", got[0])
	}
	return nil
}

func misread(line uint32, format string, args ...any) error {
	return &refusal{line, "the edit would not read back as asked: " + fmt.Sprintf(format, args...)}
}
