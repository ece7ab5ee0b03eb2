package document

import (
	"mqdb/columnar"
	"mqdb/internal/mdnode"
)

type target struct{ url, title string }

// Link returns the target of the first definition with an identifier.
func (d *Document) Link(identifier string) (url, title string, found bool) {
	d.collectDefinitions()
	to, found := d.links[identifier]
	return to.url, to.title, found
}

// Footnote reports whether a footnote has the identifier.
func (d *Document) Footnote(identifier string) bool {
	d.collectDefinitions()
	return d.footnotes[identifier]
}

func (d *Document) collectDefinitions() {
	if d.links != nil {
		return
	}
	rows := d.Rows
	if d.Definitions != nil {
		rows = d.Definitions()
	}
	d.links, d.footnotes = map[string]target{}, map[string]bool{}
	for i := len(rows) - 1; i >= 0; i-- {
		switch row := &rows[i]; row.Type {
		case columnar.Definition:
			d.links[mdnode.Identifier(row.Content)] = target{row.text("url"), row.text("title")}
		case columnar.Footnote:
			d.footnotes[mdnode.Identifier(row.text("ident"))] = true
		}
	}
}
