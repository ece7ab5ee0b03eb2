package sql

import (
	"fmt"
	"strings"

	"mqdb/internal/suggest"
)

// didYouMean returns the end of a message about an unknown name.
func didYouMean(name string, known []string) string {
	if nearest := suggest.Nearest(name, known); nearest != "" {
		return fmt.Sprintf("; did you mean %s?", nearest)
	}
	return ""
}

// keywordHint looks for a mistyped keyword at a syntax error, or just before
// it, where the parser has taken it for an alias.
func (s *Statement) keywordHint(offset int) string {
	keywords := strings.Fields(`SELECT DISTINCT FROM WHERE GROUP HAVING ORDER LIMIT OFFSET JOIN UNION EXCEPT INTERSECT
		BETWEEN LIKE CREATE TABLE INSERT VALUES EXPLAIN`)
	for _, at := range []int{offset, offset - 1} {
		word := s.rewritten.Token(at)
		nearest := suggest.Nearest(word, keywords)
		if len(word) > 3 && nearest != "" && len(nearest) <= len(word)+1 && !strings.EqualFold(word, nearest) {
			return fmt.Sprintf("; did you mean %s for %s?", nearest, word)
		}
	}
	return ""
}
