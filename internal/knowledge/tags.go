package knowledge

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"mqdb/internal/mdnode"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

func (s *source) tags() *derived {
	return &derived{
		name: "tags", blocks: s.Blocks(), among: ofTypes(noteTypes...), rowsEach: 0.02,
		columns: []column{s.copied("document_id", col.DocumentID), s.copied("path", col.Path), own("tag", vec.Text), own("source", vec.Text)},
		start: func(bool) deriver {
			return (&tagger{source: s, defined: newDefinitions(), seen: map[tag]bool{}}).derive
		},
	}
}

type tag struct {
	document     int64
	name, source string
}

// tagger gives each tag once for each document and source, even if a document spans batches.
type tagger struct {
	*source
	defined *definitions
	seen    map[tag]bool
}

func (t *tagger) derive(a *vec.Arena, batch *vec.Batch) (found rows, err error) {
	blocks, err := blocksOf(a, batch, col.DocumentID, col.Type, col.Content, col.Properties)
	if err != nil {
		return found, err
	}
	err = t.defined.load(a, t.Blocks(), blocks)
	var tags []tag
	for i := range blocks {
		b := &blocks[i]
		names, source := frontMatterTags(b), "front_matter"
		if !b.isFrontMatter() {
			names, source = inlineTags(a, b, t.defined), "inline"
		}
		for _, name := range names {
			if next := (tag{b.document, strings.Clone(name), source}); name != "" && !t.seen[next] {
				t.seen[next], tags, found.origins = true, append(tags, next), append(found.origins, int32(i))
			}
		}
	}
	found.compute = ready(map[string]*vec.Vector{
		"tag":    vectorOf(a, vec.Text, tags, func(t *tag) vec.Value { return vec.TextValue(t.name) }),
		"source": vectorOf(a, vec.Text, tags, func(t *tag) vec.Value { return vec.TextValue(t.source) }),
	})
	return found, err
}

func frontMatterTags(b *block) []string {
	if !b.isFrontMatter() {
		return nil
	}
	value := member(b.properties, "tags")
	names := listOf(value)
	if len(names) == 1 && value[0] != '[' {
		names = strings.Split(names[0], ",")
	}
	for i, name := range names {
		names[i] = strings.TrimPrefix(strings.TrimSpace(name), "#")
	}
	return names
}

// inlineTags follows Obsidian: # after a space, then letters, digits, _, - and /, which are not all digits.
func inlineTags(a *vec.Arena, b *block, defined *definitions) (names []string) {
	if !strings.Contains(b.content, "#") {
		return nil
	}
	source := withoutEscapes.Replace(b.inline())
	if len(appendTags(nil, withoutEmphasis.Replace(source))) == 0 {
		return nil
	}
	defined.eachParagraph(a, b, source, func(nodes []*mdnode.Node, _ string, _ int64) {
		names = appendTags(names, string(appendProse(nil, nodes)))
	})
	return names
}

// appendProse appends the text of nodes, with a mark that ends a tag and begins none in place of code, links and HTML.
func appendProse(dst []byte, nodes []*mdnode.Node) []byte {
	for _, n := range nodes {
		switch n.Kind {
		case mdnode.Text:
			dst = append(dst, n.Value...)
		case mdnode.Break:
			dst = append(dst, '\n')
		case mdnode.Strong, mdnode.Emphasis, mdnode.Delete, mdnode.Fragment:
			dst = appendProse(dst, n.Children())
		default:
			dst = append(dst, '.')
		}
	}
	return dst
}

func appendTags(names []string, text string) []string {
	for at := 0; ; {
		next := strings.IndexByte(text[at:], '#')
		if next < 0 {
			return names
		}
		before, _ := utf8.DecodeLastRuneInString(text[:at+next])
		starts := at+next == 0 || unicode.IsSpace(before)
		at += next + 1
		name := text[at:]
		if end := strings.IndexFunc(name, endsTag); end >= 0 {
			name = name[:end]
		}
		if name = strings.TrimRight(name, "/-"); starts && !isColour(name) && strings.IndexFunc(name, func(r rune) bool { return unicode.IsLetter(r) || r == '_' }) >= 0 {
			names = append(names, name)
		}
	}
}

func isColour(name string) bool {
	return len(name) == len("rrggbb") && strings.Trim(name, "0123456789abcdefABCDEF") == "" && strings.ContainsAny(name, "0123456789")
}

func endsTag(r rune) bool {
	return !unicode.In(r, unicode.L, unicode.M, unicode.N) && r != '_' && r != '-' && r != '/'
}

var (
	// withoutEscapes keeps an escaped # from reading as one once the escape is resolved.
	withoutEscapes = strings.NewReplacer(`\\`, `\\`, `\#`, ".", "&#", ".")
	// withoutEmphasis lets a quick look find all that could be a tag.
	withoutEmphasis = strings.NewReplacer("*", " ", "~", " ", "_#", " #")
)
