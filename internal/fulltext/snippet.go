package fulltext

import (
	"cmp"
	"slices"
	"unicode/utf8"
)

// AppendSnippet appends the part of a text from context characters before its
// first match to as many after it, with each match in it between two marks.
// With no match it appends the text's start, twice as long.
func (m *Matcher) AppendSnippet(dst []byte, text, before, after string, context int) []byte {
	m.read(text)
	marks := m.marks()
	if len(marks) == 0 {
		return append(dst, text[:forward(text, forward(text, 0, context), context)]...)
	}
	at, end := marks[0].start, forward(text, marks[0].end, context)
	for n := 0; n < context && at > 0; n++ {
		_, size := utf8.DecodeLastRuneInString(text[:at])
		at -= size
	}
	for _, mark := range marks {
		if mark.start >= end {
			break
		}
		dst = append(append(append(append(dst, text[at:mark.start]...), before...), text[mark.start:mark.end]...), after...)
		at = mark.end
	}
	return append(dst, text[at:max(at, end)]...)
}

func forward(text string, at, characters int) int {
	for ; characters > 0 && at < len(text); characters-- {
		_, size := utf8.DecodeRuneInString(text[at:])
		at += size
	}
	return at
}

// marks returns the places of the items that are not excluded, in order, with those that touch made one.
func (m *Matcher) marks() (marks []span) {
	var all []span
	for i := range m.query.items {
		if it := &m.query.items[i]; it.role != excluded {
			m.eachPlace(it, func(place span) bool {
				all = append(all, place)
				return true
			})
		}
	}
	slices.SortFunc(all, func(a, b span) int { return cmp.Compare(a.start, b.start) })
	for _, place := range all {
		if last := len(marks) - 1; last >= 0 && place.start <= marks[last].end {
			marks[last].end = max(marks[last].end, place.end)
		} else {
			marks = append(marks, place)
		}
	}
	return marks
}
