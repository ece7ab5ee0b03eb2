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
