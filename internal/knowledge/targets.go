package knowledge

import (
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"mqdb/columnar"
	"mqdb/internal/survey"
	"mqdb/internal/table"
	"mqdb/internal/vec"
	"mqdb/mdingest"
)

// targets is all that links can lead to. Its paths start from the store's root.
type targets struct {
	*survey.Survey
	byID   map[int64]*target
	byPath map[string]*target
	names  nameIndex
	// shallow says that a wikilink may well mean a file that was not seen: folders were not entered, or files were named one by one.
	shallow bool
}

// foldName gives one spelling to a name's letter cases, and to the two ways in which systems write an accent.
func foldName(name string) string { return strings.ToLower(norm.NFC.String(name)) }

// target is a document, or another file or a folder.
type target struct {
	path string
	// id is -1 unless it is a document.
	id int64
	// anchors gives the block of each, in lower case.
	anchors map[string]int64
	// assembled says that a site generator adds text to it, whose anchors are not known.
	assembled bool
	// likely holds the anchors that only some site generators make.
	likely map[string]bool
	// templated says that it has shortcodes, between which text need not be Markdown.
	templated bool
}

// The columns of columnar.DocumentsSchema that are read here.
const (
	docID          = 0
	docPath        = 1
	docFrontMatter = 4
)

func (s *source) readTargets(a *vec.Arena) (*targets, error) {
	seen, err := s.Survey()
	if err != nil {
		return nil, err
	}
	t := &targets{Survey: seen, byID: map[int64]*target{}, byPath: map[string]*target{}, names: nameIndex{aliases: map[string][]*target{}}}
	err = table.Each(s.Documents(), []int{docID, docPath, docFrontMatter}, nil, func(columns []*vec.Vector) error {
		for i, id := range columns[0].Ints {
			frontMatter := columns[2].Value(i).Text
			t.addDocument(id, columns[1].Value(i).Text, append(listOf(member(frontMatter, "aliases")), listOf(member(frontMatter, "alias"))...))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	hasFolders, entered := false, false
	for folder, names := range seen.Folders {
		_, isInner := seen.Folders[path.Dir(folder)]
		entered = entered || isInner && path.Dir(folder) != folder
		for _, name := range names {
			if name == survey.Outside {
				t.shallow = true
				continue
			}
			hasFolders = hasFolders || strings.HasSuffix(name, "/") && name[0] != '.'
			if file := path.Join(folder, name); t.byPath[file] == nil {
				t.add(&target{path: file, id: -1}, !strings.HasSuffix(name, "/"))
			}
		}
		if t.byPath[folder] == nil {
			t.add(&target{path: folder, id: -1}, false)
		}
	}
	t.shallow = t.shallow || hasFolders && !entered
	return t, t.readAnchors(a, s.Blocks())
}

func (t *targets) addDocument(id int64, spelled string, aliases []string) {
	doc := &target{path: spelled, id: id, anchors: map[string]int64{}, likely: map[string]bool{}}
	if t.byID[id] = doc; spelled == "" {
		return
	}
	if relative, err := filepath.Rel(t.Root, spelled); err == nil && filepath.IsAbs(spelled) {
		doc.path = filepath.ToSlash(relative)
	}
	t.add(doc, true)
	for _, alias := range aliases {
		alias = foldName(alias)
		t.names.aliases[alias] = append(t.names.aliases[alias], doc)
	}
}

func (t *targets) add(file *target, named bool) {
	if t.byPath[file.path] = file; named {
		t.names.files = append(t.names.files, file)
	}
}

var markdownExtensions = []string{".md", ".markdown", ".mdx"}

func withoutMarkdownExtension(name string) string {
	for _, extension := range markdownExtensions {
		if strings.EqualFold(path.Ext(name), extension) {
			return name[:len(name)-len(extension)]
		}
	}
	return name
}

var (
	// namedAnchor finds an id or a name in an HTML tag, or {#id} after any element.
	namedAnchor = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)<[a-z][^<>]*?\s(?:id|name)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))|\{:?\s*#([^\s}]+)|\{id="?([^\s"}]+)`)
	})
	// includes are how mdBook, Hugo, MkDocs and Jekyll bring in other text.
	includes = []string{"{{#include", "{{% ", "{{< include", "--8<--", "{% include"}
)

func (t *targets) readAnchors(a *vec.Arena, blocks table.Table) error {
	columns := []int{colID, colDocumentID, colType, colContent, colProperties}
	var batch []block
	among := ofTypes(append([]columnar.BlockType{columnar.HTML}, inlineTypes...)...)
	return table.Each(blocks, columns, []table.Condition{among}, func(vectors []*vec.Vector) error {
		batch = appendBlocks(batch[:0], columns, vectors)
		for i := range batch {
			a.Poll()
			if doc := t.byID[batch[i].document]; doc != nil {
				doc.addAnchors(&batch[i])
			}
		}
		return nil
	})
}

func (doc *target) addAnchors(b *block) {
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
