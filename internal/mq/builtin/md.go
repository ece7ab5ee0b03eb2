package builtin

import (
	"slices"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/value"
)

// mdModule is the constructors under short names, and a few that build more.
func mdModule() (entries []entry) {
	constructors := constructorFunctions()
	for _, names := range [][2]string{
		{"h", "to_h"}, {"text", "to_md_text"}, {"strong", "to_strong"}, {"em", "to_em"}, {"delete", "to_delete"},
		{"code", "to_code"}, {"code_inline", "to_code_inline"}, {"math", "to_math"}, {"math_inline", "to_math_inline"},
		{"blockquote", "to_blockquote"}, {"callout", "to_callout"}, {"hr", "to_hr"}, {"linebreak", "to_break"},
		{"link", "to_link"}, {"image", "to_image"}, {"definition", "to_definition"}, {"html", "to_md_html"},
		{"footnote", "to_footnote"}, {"footnote_ref", "to_footnote_ref"}, {"table_row", "to_md_table_row"},
		{"table_cell", "to_md_table_cell"}, {"table_align", "to_md_table_align"}, {"doc", "to_md_fragment"},
	} {
		e := constructors[slices.IndexFunc(constructors, func(e entry) bool { return e.name == names[1] })]
		e.name = names[0]
		entries = append(entries, e)
	}
	return append(entries,
		entry{"br", "", "An empty line in a doc.", func(call) any { return mdnode.NewText("") }},
		entry{"list", "value, level = 0, ordered = false, checked = None", "A list item.", orNone(toItem)},
		entry{"table", "header, rows, aligns = []", "The rows of a table, with its delimiter row.", func(c call) any {
			aligns := make(value.Array, len(c.array(0)))
			if c.given(2) {
				copy(aligns, c.array(2))
			}
			rows := mapped(c.array(1), func(row any) any { return c.row(asArray(row)) })
			return append(value.Array{c.row(c.array(0)), c.delimiterRow(aligns)}, rows...)
		}})
}
