package knowledge

import (
	"cmp"
	"strings"
	"sync"

	"mqdb/internal/mdnode"
	"mqdb/internal/store/lru"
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

func (s *source) links() *derived {
	return &derived{
		name: "links", blocks: s.Blocks(), among: ofTypes(inlineTypes...), rowsEach: 0.2,
		columns: []column{
			s.copied("document_id", colDocumentID), s.copied("path", colPath), s.copied("block_id", colID),
			own("line", vec.Int), own("kind", vec.Text), own("text", vec.Text), own("url", vec.Text),
			own("target_document_id", vec.Int), own("target_block_id", vec.Int), own("status", vec.Text),
		},
		start: func(whole bool) deriver {
			return func(a *vec.Arena, batch *vec.Batch) (rows, error) { return s.deriveLinks(a, batch, whole) }
		},
	}
}

type link struct {
	document, line  int64
	kind, text, url string
}

// deriveLinks parses a batch's links, or finds them in the cache. They are resolved only if a query asks where they lead.
func (s *source) deriveLinks(a *vec.Arena, batch *vec.Batch, whole bool) (rows, error) {
	var slot *lru.Slot
	if whole && s.cache != nil {
		first, err := batch.Pick([]int{colID}).Select(a, []int32{0}).Column(a, 0)
		if err != nil {
			return rows{}, err
		}
		shared, _ := s.parsedLinks.LoadOrStore(first.Ints[0], new(lru.Slot))
		slot, _ = shared.(*lru.Slot)
		if kept, ok := s.cache.Get(slot).(rows); ok {
			return kept, nil
		}
	}
	links, origins, err := s.parseLinks(a, batch)
	if err != nil {
		return rows{}, err
	}
	parsed := map[string]*vec.Vector{
		"line": vectorOf(nil, vec.Int, links, func(l *link) vec.Value { return optionalInt(l.line, l.line > 0) }),
		"kind": vectorOf(nil, vec.Text, links, func(l *link) vec.Value { return vec.TextValue(l.kind) }),
		"text": vectorOf(nil, vec.Text, links, func(l *link) vec.Value { return vec.TextValue(l.text) }),
		"url":  vectorOf(nil, vec.Text, links, func(l *link) vec.Value { return vec.TextValue(l.url) }),
	}
	for i := range links {
		// The blocks' memory is about to be reused.
		links[i].text, links[i].url = "", parsed["url"].Text(i)
	}
	resolved := sync.OnceValues(func() (map[string]*vec.Vector, error) { return s.resolveAll(links) })
	found := rows{origins: origins, compute: func(a *vec.Arena, name string, rows []int32) (*vec.Vector, error) {
		if v := parsed[name]; v != nil {
			return v.Take(a, rows), nil
		}
		columns, err := resolved()
		if err != nil {
			return nil, err
		}
		return columns[name].Take(a, rows), nil
	}}
	if slot != nil {
		const bytesEach = 160
		s.cache.Put(slot, found, bytesEach*len(links)+len(parsed["text"].Data)+len(parsed["url"].Data))
	}
	return found, nil
}

func (s *source) parseLinks(a *vec.Arena, batch *vec.Batch) (links []link, origins []int32, err error) {
	blocks, err := blocksOf(a, batch, colDocumentID, colType, colContent, colProperties, colStartLine)
	if err != nil {
		return nil, nil, err
	}
	defined, err := s.definitionsFor(a, blocks)
	for i := range blocks {
		b, source := &blocks[i], blocks[i].inline()
		if !mayHaveLink(source) {
			continue
		}
		defined.eachParagraph(b, source, func(nodes []*mdnode.Node, paragraph string, lines int64) {
			f := linkFinder{links: links, block: b, rest: paragraph, line: b.startLine + b.number("text_offset") + lines}
			f.walk(nodes)
			links = f.links
		})
		for len(origins) < len(links) {
			origins = append(origins, int32(i))
		}
	}
	return links, origins, err
}

func mayHaveLink(source string) bool {
	return strings.Contains(source, "]") || strings.Contains(source, "://") || strings.Contains(source, "@") ||
		strings.Contains(source, "www.") || strings.Contains(source, "<") && strings.Contains(source, ":")
}

// linkFinder collects a paragraph's links. Nodes have no places, so it follows them through the source.
type linkFinder struct {
	links []link
	block *block
	// rest is the source from where the last link began, which is on line.
	rest string
	line int64
}

func (f *linkFinder) walk(nodes []*mdnode.Node) {
	for _, n := range nodes {
		var text, url string
		if n.Kind >= mdnode.Link && n.Kind <= mdnode.Embed {
			text, url = withDollars(string(appendPlain(nil, []*mdnode.Node{n}))), withDollars(n.URL)
		}
		switch n.Kind {
		case mdnode.Link:
			f.addInlineOrAuto(text, url)
		case mdnode.LinkRef:
			f.add(referenceLink, text, url, "[")
		case mdnode.Image, mdnode.ImageRef:
			f.add(imageLink, text, url, "![")
		case mdnode.WikiLink:
			f.add(wikilink, cmp.Or(text, url), url, "[[")
		case mdnode.Embed:
			f.add(embed, cmp.Or(text, url), url, "![[")
		case mdnode.Text, mdnode.CodeInline, mdnode.InlineHTML:
			// Passing over their brackets keeps those from being taken for a link's.
			f.skip("[", strings.Count(n.Value, "["))
		}
		f.walk(n.Children())
		if n.Kind == mdnode.LinkRef || n.Kind == mdnode.ImageRef {
			f.skipLabel(withDollars(n.Label))
		}
	}
}

func (f *linkFinder) addInlineOrAuto(text, url string) {
	bare, bracket := strings.Index(f.rest, text), strings.Index(f.rest, "[")
	if isExternal(url) && strings.HasSuffix(url, text) && text != "" && bare >= 0 && (bracket < 0 || bare < bracket) {
		f.add(autolink, text, url, text)
	} else {
		f.add(inlineLink, text, url, "[")
	}
}

func (f *linkFinder) add(kind, text, url, opener string) {
	f.skip(opener, 1)
	l := link{document: f.block.document, kind: kind, text: text, url: url}
	if f.block.startLine > 0 {
		l.line = f.line
	}
	f.links = append(f.links, l)
}

// skip moves past the next so many occurrences of a text.
func (f *linkFinder) skip(text string, times int) {
	for range times {
		before, after, found := strings.Cut(f.rest, text)
		if !found {
			return
		}
		f.rest, f.line = after, f.line+int64(strings.Count(before, "\n"))
	}
}

// skipLabel moves past the second pair of brackets of a reference that has one.
func (f *linkFinder) skipLabel(label string) {
	if _, after, _ := strings.Cut(f.rest, "]"); strings.HasPrefix(after, "[]") || strings.HasPrefix(after, "["+label+"]") {
		f.skip("[", 1)
	}
}
