package knowledge

import (
	"path"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"

	"mqdb/internal/survey"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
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
}

func (s *source) readTargets() (*targets, error) {
	seen, err := s.Survey()
	if err != nil {
		return nil, err
	}
	t := &targets{Survey: seen, byID: map[int64]*target{}, byPath: map[string]*target{}, names: nameIndex{aliases: map[string][]*target{}}}
	err = table.Each(s.Documents(), []int{col.DocID, col.DocPath, col.DocFrontMatter}, nil, func(columns []*vec.Vector) error {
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
	return t, nil
}

func (t *targets) addDocument(id int64, spelled string, aliases []string) {
	doc := &target{path: spelled, id: id}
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
