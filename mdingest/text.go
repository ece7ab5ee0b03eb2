package mdingest

import (
	"mqdb/columnar"
	"mqdb/mdingest/internal/blocks"
)

// AppendText appends the plain text of a block's content to dst. Markup,
// escapes and entities are resolved in the types that hold inline Markdown,
// and a table row gives its cells' text joined by tabs. Every other type's
// content is its text. Footnote references stay as written, and so does a
// paragraph whose markup would take quadratic time.
//
// defined reports whether the document has a definition block whose content is
// label, which decides whether [label] is a link; nil means that it has none.
// AppendText is safe for concurrent use.
func AppendText(dst []byte, t columnar.BlockType, content string, defined func(label string) bool) []byte {
	dst, _ = blocks.AppendText(dst, t, content, defined)
	return dst
}

// Slug returns the anchor that GitHub gives the first heading with a text.
func Slug(text string) string { return blocks.Slug(text) }
