package store

import (
	"strings"

	"mqdb/columnar"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
	"mqdb/mdingest"
)

// definition is a link label that one of a segment's documents defines.
type definition struct {
	document int
	label    string
}

type definitionSet map[definition]bool

// plainTexts computes the text column from the content.
func (r *reader) plainTexts(a *vec.Arena, rows []int32) *vec.Vector {
	rows, order := ascending(a, rows)
	types := r.codes(a, secType, rows, columnar.NumBlockTypes)
	content := r.blockColumn(a, col.Content, rows)
	if r.err != nil {
		return nil
	}
	var row int
	defined := func(label string) bool { return r.definitions()[definition{r.documentOf(row), label}] }
	texts := vec.NewText(a, vec.Text, content.Len)
	for i, t := range types {
		a.Poll()
		row = rowAt(rows, i)
		texts.Data = mdingest.AppendText(texts.Data, columnar.BlockType(t), content.Text(i), defined)
		texts.End()
	}
	return take(a, texts.Finish(), order)
}

// definitions is read only when some text has a label that could be a link.
func (r *reader) definitions() definitionSet {
	if r.err != nil {
		return nil
	}
	return *fetch(r, partDefinitions, func() (*definitionSet, int) {
		types, rows := r.ints(secType), []int32{}
		for row := range r.blocks {
			if types.At(row) == int64(columnar.Definition) {
				rows = append(rows, int32(row))
			}
		}
		set, size := make(definitionSet, len(rows)), 0
		if labels := r.blockColumn(r.home(), col.Content, rows); labels != nil {
			const mapEntry = 48
			for i, row := range rows {
				set[definition{r.documentOf(int(row)), strings.Clone(labels.Text(i))}] = true
				size += mapEntry + len(labels.Text(i))
			}
		}
		return &set, size
	})
}
