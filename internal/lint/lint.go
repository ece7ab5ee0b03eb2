// Package lint holds the built-in lint rules. A rule is a SQL query, so a new
// one is an entry of [Rules] and a case in internal/cli/testdata/lint.txtar.
package lint

import (
	"fmt"
	"strings"

	"mqdb/columnar"
)

// Rule is a check of the documents.
type Rule struct {
	Name string
	// Help says in one line what the rule finds.
	Help string
	// Query gives a row for each finding, with columns named path, line and message.
	Query string
}

// Rules returns the built-in rules. Those about one level of heading take depth.
func Rules(depth int) []Rule {
	return []Rule{
		HeadingFollowedBy(depth, columnar.List),
		{
			Name: "broken-link", Help: "a link to a file or an anchor that is missing",
			Query: `
				SELECT path, line, 'the link to ' || url || ' leads to no ' || substr(status, length('missing_') + 1) AS message
				FROM builtin.links WHERE status IN ('missing_file', 'missing_anchor')`,
		},
		{
			Name: "skipped-heading-level", Help: "a heading more than one level below the one before it",
			Query: `
				SELECT path, start_line AS line, 'H' || depth || ' "' || content || '" follows an H' || above AS message
				FROM (SELECT path, start_line, depth, content, lag(depth) OVER (PARTITION BY document_id ORDER BY id) AS above
					FROM blocks WHERE block_type = 'heading')
				WHERE depth > above + 1`,
		},
		{
			Name: "empty-section", Help: "a heading with nothing under it",
			Query: `
				SELECT path, start_line AS line, 'the section "' || content || '" is empty' AS message
				FROM blocks WHERE block_type = 'heading' AND post = pre + 1`,
		},
		{
			Name: "duplicate-title", Help: "a document with the title of another",
			Query: `
				SELECT d.path, coalesce(h.line, 1) AS line, 'the title "' || d.title || '" is also that of ' || d.other AS message
				FROM (SELECT id, path, title, coalesce(lag(path) OVER same, lead(path) OVER same) AS other
					FROM documents WHERE title <> '' WINDOW same AS (PARTITION BY title ORDER BY path)) d
				LEFT JOIN (SELECT document_id, content, min(start_line) AS line FROM blocks WHERE depth = 1 GROUP BY 1, 2) h
					ON h.document_id = d.id AND h.content = d.title
				WHERE d.other IS NOT NULL`,
		},
		{
			Name: "code-without-language", Help: "fenced code that names no language",
			Query: `
				SELECT path, start_line AS line, 'the code names no language' AS message
				FROM blocks WHERE block_type = 'code' AND lang IS NULL AND properties ->> 'fence' IS NOT NULL`,
		},
		{
			Name: "bad-front-matter", Help: "front matter that does not parse, repeats a key or is too large",
			Query: `SELECT path, line, message FROM builtin.diagnostics WHERE code IN ('bad-front-matter', 'front-matter-too-large')`,
		},
	}
}

// HeadingFollowedBy returns the rule against a heading whose section starts with a block of any of the types.
func HeadingFollowedBy(depth int, types ...columnar.BlockType) Rule {
	var names, literals []string
	for _, t := range types {
		names, literals = append(names, t.String()), append(literals, "'"+t.String()+"'")
	}
	return Rule{
		Name: "heading-then-" + strings.Join(names, "-or-"),
		Help: fmt.Sprintf("H%d immediately followed by %s", depth, strings.Join(names, " or ")),
		Query: fmt.Sprintf(`
			SELECT h.path, h.start_line AS line,
				'H' || h.depth || ' "' || h.content || '" is immediately followed by ' || b.block_type AS message
			FROM blocks h JOIN blocks b ON b.pre = h.pre + 1
			WHERE h.block_type = 'heading' AND h.depth = %d AND b.block_type IN (%s)`, depth, strings.Join(literals, ", ")),
	}
}
