package blocks

import (
	"strconv"
	"strings"
	"unicode"
)

// slugs hands out a document's heading anchors. For each one taken it keeps the
// last suffix tried, so that many equal headings take linear time.
type slugs map[string]int

func (s *slugs) reset() {
	// Clearing costs as much as the map ever held.
	const worthKeeping = 128
	if *s == nil || len(*s) > worthKeeping {
		*s = slugs{}
	}
	clear(*s)
}

// Slug applies GitHub's rule to a heading's text.
func Slug(text string) string { return strings.Map(slugRune, text) }

// next makes a slug unique, as GitHub does.
func (s *slugs) next(base string) string {
	taken := *s
	slug := base
	for _, clash := taken[slug]; clash; _, clash = taken[slug] {
		taken[base]++
		slug = base + "-" + strconv.Itoa(taken[base])
	}
	taken[slug] = 0
	return slug
}

func slugRune(r rune) rune {
	switch {
	case 'a' <= r && r <= 'z', '0' <= r && r <= '9', r == '-', r == '_':
		return r
	case 'A' <= r && r <= 'Z':
		return r - 'A' + 'a'
	case r == ' ':
		return '-'
	case r > unicode.MaxASCII && unicode.In(r, unicode.L, unicode.M, unicode.Nd, unicode.Nl, unicode.Pc):
		return unicode.ToLower(r)
	default:
		return -1
	}
}
