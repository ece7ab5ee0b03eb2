package knowledge

import (
	"cmp"
	"strings"

	"mqdb/internal/mdnode"
)

// linkList is the links of a batch of blocks.
type linkList struct {
	links []link
	// origins holds the block of each.
	origins []int32
	// The references to one definition share a destination, so its URL is copied and resolved once.
	destinations []destination
	referenced   map[label]int32
}

type link struct {
	line        int64
	kind, text  string
	destination int32
}

// destination is a URL, and what it is read against.
type destination struct {
	document int64
	url      string
	wiki     bool
}

// missesAllowed bounds the searches that fail in one paragraph, since each reads all the rest of it.
// They are for text that was written with entities, and only the lines of the later links depend on them.
const missesAllowed = 32

// linkFinder collects a paragraph's links. Nodes have no places, so it follows them through the source.
type linkFinder struct {
	*linkList
	block *block
	// rest is the source from where the last link began, which is on line.
	rest       string
	line       int64
	missesLeft int
}

func (f *linkFinder) walk(nodes []*mdnode.Node) {
	for _, n := range nodes {
		switch n.Kind {
		case mdnode.Link:
			if n.Autolink {
				f.add(n, autolink, textOf(n))
			} else {
				f.add(n, inlineLink, "[")
			}
		case mdnode.LinkRef:
			f.add(n, referenceLink, "[")
		case mdnode.Image, mdnode.ImageRef:
			f.add(n, imageLink, "![")
		case mdnode.WikiLink:
			f.add(n, wikilink, "[[")
		case mdnode.Embed:
			f.add(n, embed, "![[")
		case mdnode.Text, mdnode.CodeInline, mdnode.MathInline, mdnode.InlineHTML:
			// Passing over their brackets keeps those from being taken for a link's.
			f.skip("[", strings.Count(n.Value, "["))
		}
		f.walk(n.Children())
		if isReference(n) {
			f.skipLabel(n.Label)
		}
	}
}

func isReference(n *mdnode.Node) bool { return n.Kind == mdnode.LinkRef || n.Kind == mdnode.ImageRef }

func textOf(n *mdnode.Node) string { return string(appendPlain(nil, []*mdnode.Node{n})) }

func (f *linkFinder) add(n *mdnode.Node, kind, opener string) {
	f.skip(opener, 1)
	l := link{kind: kind, text: textOf(n), destination: f.destinationOf(n)}
	if to := &f.destinations[l.destination]; to.wiki {
		l.text = cmp.Or(l.text, to.url)
	}
	if f.block.startLine > 0 {
		l.line = f.line
	}
	f.links = append(f.links, l)
}

func (f *linkFinder) destinationOf(n *mdnode.Node) int32 {
	place := int32(len(f.destinations))
	if isReference(n) {
		definition := label{f.block.document, mdnode.Identifier(n.Label)}
		if shared, seen := f.referenced[definition]; seen {
			return shared
		}
		f.referenced[definition] = place
	}
	f.destinations = append(f.destinations, destination{f.block.document, n.URL, n.Kind == mdnode.WikiLink || n.Kind == mdnode.Embed})
	return place
}

// skip moves past the next so many occurrences of a text.
func (f *linkFinder) skip(text string, times int) {
	for ; times > 0 && f.missesLeft > 0; times-- {
		before, after, found := strings.Cut(f.rest, text)
		if !found {
			f.missesLeft--
			return
		}
		f.rest, f.line = after, f.line+int64(strings.Count(before, "\n"))
	}
}

// skipLabel moves past the second pair of brackets of a reference that has one.
func (f *linkFinder) skipLabel(label string) {
	if f.missesLeft == 0 {
		return
	}
	if _, after, found := strings.Cut(f.rest, "]"); !found {
		f.missesLeft--
	} else if strings.HasPrefix(after, "[]") || strings.HasPrefix(after, "["+label+"]") {
		f.skip("[", 1)
	}
}
