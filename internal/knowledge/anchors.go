package knowledge

import (
	"regexp"
	"strings"
	"sync"

	"mqdb/columnar"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
	"mqdb/mdingest"
)

// pages holds, by document id, what only the documents' text tells about links.
// Reading it takes a scan of all that text, which a query for backlinks is spared.
type pages map[int64]*page

type page struct {
	// anchors gives the block of each, in lower case.
	anchors map[string]int64
	// assembled says that a site generator adds text to it, whose anchors are not known.
	assembled bool
	// likely holds the anchors that only some site generators make.
	likely map[string]bool
	// templated says that it has shortcodes, between which text need not be Markdown.
	templated bool
}

var (
	// namedAnchor finds an id or a name in an HTML tag, or {#id} after any element.
	namedAnchor = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)<[a-z][^<>]*?\s(?:id|name)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))|\{:?\s*#([^\s}]+)|\{id="?([^\s"}]+)`)
	})
	// includes are how mdBook, Hugo, MkDocs and Jekyll bring in other text.
	includes = []string{"{{#include", "{{% ", "{{< include", "--8<--", "{% include"}
)

func (s *source) readPages(a *vec.Arena) (pages, error) {
	columns := []int{col.ID, col.DocumentID, col.Type, col.Content, col.Properties}
	among := ofTypes(append([]columnar.BlockType{columnar.HTML}, inlineTypes...)...)
	all := pages{}
	var batch []block
	return all, table.Each(s.Blocks(), columns, []table.Condition{among}, func(vectors []*vec.Vector) error {
		batch = appendBlocks(batch[:0], columns, vectors)
		for i := range batch {
			a.Poll()
			doc := all[batch[i].document]
			if doc == nil {
				doc = &page{anchors: map[string]int64{}, likely: map[string]bool{}}
				all[batch[i].document] = doc
			}
			doc.addAnchors(&batch[i])
		}
		return nil
	})
}

func (doc *page) addAnchors(b *block) {
	add := func(anchor string) {
		if _, taken := doc.anchors[strings.ToLower(anchor)]; !taken {
			doc.anchors[strings.Clone(strings.ToLower(anchor))] = b.id
		}
	}
	switch b.kind {
	case columnar.Heading:
		slug := b.property("slug")
		add(slug)
		if strings.Contains(slug, "--") {
			doc.likely[strings.Join(strings.FieldsFunc(slug, func(r rune) bool { return r == '-' }), "-")] = true
		}
		// A heading that is only a comment is a generator's to fill.
		doc.assembled = doc.assembled || b.content == "" && strings.HasPrefix(b.inline(), "<!--")
	case columnar.Footnote:
		add("fn-" + b.property("ident"))
		add("fn:" + b.property("ident"))
	}
	source := b.inline()
	braces := strings.Contains(source, "{")
	if braces || strings.Contains(source, "<") && strings.Contains(source, "=") {
		for _, match := range namedAnchor().FindAllStringSubmatch(source, -1) {
			add(strings.Join(match[1:], ""))
		}
	}
	if term, _, defines := strings.Cut(source, "\n: "); defines {
		doc.likely[mdingest.Slug(string(mdingest.AppendText(nil, columnar.Paragraph, term, nil)))] = true
	}
	doc.templated = doc.templated || braces && strings.Contains(source, "{{<")
	for i := 0; (braces || strings.HasPrefix(source, "--8")) && i < len(includes); i++ {
		doc.assembled = doc.assembled || strings.Contains(source, includes[i])
	}
	// Obsidian names a block by ^id at its end.
	if last := source[strings.LastIndexAny(source, " \n")+1:]; strings.HasPrefix(last, "^") {
		add(last)
	}
}

// judge returns the status of a link in a document, and the block that it leads to or -1.
func (all pages) judge(from int64, to *resolution) (status string, block int64) {
	if own := all[from]; to.byText && to.status == missingFile && own != nil && own.templated {
		return statusUnchecked, -1
	} else if to.fragment == "" {
		return to.status, -1
	} else if doc := all[to.document]; doc != nil {
		return doc.find(strings.ToLower(to.fragment), to.byText)
	}
	return new(page).find(strings.ToLower(to.fragment), to.byText)
}

func (doc *page) find(fragment string, byText bool) (status string, block int64) {
	spellings := []string{fragment, strings.TrimPrefix(fragment, "user-content-")}
	if byText || strings.Contains(fragment, " ") {
		spellings = append(spellings, mdingest.Slug(fragment))
	}
	for _, anchor := range spellings {
		if block, exists := doc.anchors[anchor]; exists {
			return statusOK, block
		}
	}
	switch isLine := len(fragment) > 1 && fragment[0] == 'l' && strings.Trim(fragment, "l0123456789-c") == ""; {
	case fragment == "top" || fragment == "readme":
		return statusOK, -1
	case doc.assembled || doc.likely[fragment] || isLine || strings.HasPrefix(fragment, ":~:"):
		return statusUnchecked, -1
	default:
		return missingAnchor, -1
	}
}
