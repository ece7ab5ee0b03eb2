package knowledge

import (
	"strings"

	"mqdb/internal/mdnode"
	"mqdb/internal/store/lru"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

// The kinds of link.
const (
	inlineLink    = "inline"
	referenceLink = "reference"
	autolink      = "autolink"
	imageLink     = "image"
	wikilink      = "wikilink"
	embed         = "embed"
)

const targetDocument = "target_document_id"

func (s *source) links() *derived {
	return &derived{
		name: "links", blocks: s.Blocks(), among: ofTypes(noteTypes...), rowsEach: 0.2,
		columns: []column{
			s.copied("document_id", col.DocumentID), s.copied("path", col.Path), s.copied("block_id", col.ID),
			own("line", vec.Int), own("kind", vec.Text), own("text", vec.Text), own("url", vec.Text),
			own(targetDocument, vec.Int), own("target_block_id", vec.Int), own("status", vec.Text),
		},
		start: func(whole bool) deriver {
			defined := newDefinitions()
			return func(a *vec.Arena, batch *vec.Batch) (rows, error) { return s.deriveLinks(a, batch, defined, whole) }
		},
	}
}

// linkSize is about the memory of a link, less its texts.
const linkSize = 160

// deriveLinks parses a batch's links, or finds them in the cache. They are resolved only if a query asks where they lead.
func (s *source) deriveLinks(a *vec.Arena, batch *vec.Batch, defined *definitions, whole bool) (rows, error) {
	var slot *lru.Slot
	if whole && s.cache != nil {
		first, err := batch.Pick([]int{col.ID}).Select(a, []int32{0}).Column(a, 0)
		if err != nil {
			return rows{}, err
		}
		shared, _ := s.parsedLinks.LoadOrStore(first.Ints[0], new(lru.Slot))
		slot, _ = shared.(*lru.Slot)
		if kept, ok := s.cache.Get(slot).(rows); ok {
			return kept, nil
		}
	}
	list, err := s.parseLinks(a, batch, defined)
	if err != nil {
		return rows{}, err
	}
	destinations, leadsTo := list.destinations, make([]int32, len(list.links))
	for i := range leadsTo {
		leadsTo[i] = list.links[i].destination
	}
	urls := vectorOf(nil, vec.Text, destinations, func(d *destination) vec.Value { return vec.TextValue(d.url) })
	for i := range destinations {
		// The blocks' memory is about to be reused.
		destinations[i].url = urls.Text(i)
	}
	parsed := map[string]*vec.Vector{
		"line": vectorOf(nil, vec.Int, list.links, func(l *link) vec.Value { return optionalInt(l.line, l.line > 0) }),
		"kind": vectorOf(nil, vec.Text, list.links, func(l *link) vec.Value { return vec.TextValue(l.kind) }),
		"text": vectorOf(nil, vec.Text, list.links, func(l *link) vec.Value { return vec.TextValue(l.text) }),
		"url":  urls.Take(nil, leadsTo),
	}
	var located, judged lazy[map[string]*vec.Vector]
	found := rows{origins: list.origins, compute: func(a *vec.Arena, name string, rows []int32) (*vec.Vector, error) {
		if v := parsed[name]; v != nil {
			return v.Take(a, rows), nil
		}
		resolved := &judged
		if name == targetDocument {
			resolved = &located
		}
		columns, err := resolved.get(func() (map[string]*vec.Vector, error) { return s.resolveAll(a, destinations, resolved == &judged) })
		if err != nil {
			return nil, err
		}
		return columns[name].Take(a, vec.Gather(a, leadsTo, rows)), nil
	}}
	if slot != nil {
		s.cache.Put(slot, found, linkSize*len(leadsTo)+len(parsed["text"].Data)+len(urls.Data))
	}
	return found, nil
}

func (s *source) parseLinks(a *vec.Arena, batch *vec.Batch, defined *definitions) (*linkList, error) {
	blocks, err := blocksOf(a, batch, col.DocumentID, col.Type, col.Content, col.Properties, col.StartLine)
	if err != nil {
		return nil, err
	}
	list := &linkList{referenced: map[label]int32{}}
	err = defined.load(a, s.Blocks(), blocks)
	for i := range blocks {
		b, source := &blocks[i], blocks[i].inline()
		if b.isFrontMatter() {
			source = propertyLinks(source)
		}
		if !mayHaveLink(source, defined.documents[b.document]) {
			continue
		}
		defined.eachParagraph(a, b, source, func(nodes []*mdnode.Node, paragraph string, lines int64) {
			f := linkFinder{linkList: list, block: b, rest: paragraph, line: b.startLine + lines, missesLeft: missesAllowed}
			f.walk(nodes)
			a.Afford(linkSize * int64(len(list.links)))
		})
		for len(list.origins) < len(list.links) {
			list.origins = append(list.origins, int32(i))
		}
	}
	return list, err
}

// propertyLinks returns, line for line, the wikilinks that are whole values in front matter, as Obsidian has them.
func propertyLinks(frontMatter string) string {
	if !strings.Contains(frontMatter, "[[") {
		return ""
	}
	var out strings.Builder
	for line := range strings.Lines(frontMatter) {
		for _, quote := range []string{`"`, "'"} {
			for _, rest := range strings.Split(line, quote+"[[")[1:] {
				if name, _, closed := strings.Cut(rest, "]]"+quote); closed {
					out.WriteString("[[" + name + "]] ")
				}
			}
		}
		out.WriteString(".\n")
	}
	return out.String()
}

// mayHaveLink spares the parser most blocks.
func mayHaveLink(source string, hasDefinitions bool) bool {
	has := func(text string) bool { return strings.Contains(source, text) }
	return has("]") && (hasDefinitions || has("](") || has("]]")) || has("://") || has("@") || has("www.") || has("<") && has(":")
}
