package knowledge

import (
	"cmp"
	"iter"
	"strings"
	"sync"
)

// nameIndex finds files as a wikilink does, in a time that does not depend on how many share a name. Its keys are in lower case.
type nameIndex struct {
	files   []*target
	aliases map[string][]*target

	// The rest is built as links ask for it.
	mu sync.Mutex
	// byEnd has each file under every end of its path, with and without its extension.
	byEnd map[string][]*target
	// choices holds for a name the best file below each folder.
	choices map[string]map[string]*target
}

// nearest returns the file of a name, or else with that alias, that shares the most folders with a document. It returns nil if there is none.
func (x *nameIndex) nearest(from *target, name string) (nearest *target) {
	x.mu.Lock()
	defer x.mu.Unlock()
	below := x.choicesFor(foldName(strings.TrimPrefix(name, "/")))
	for folder := range foldersOf(from.path) {
		nearest = cmp.Or(below[folder], nearest)
	}
	return nearest
}

func (x *nameIndex) choicesFor(name string) map[string]*target {
	if x.byEnd == nil {
		x.build()
	}
	files := x.byEnd[name]
	if files == nil {
		files = x.aliases[name]
	}
	if below := x.choices[name]; below != nil || files == nil {
		return below
	}
	below := map[string]*target{}
	for _, file := range files {
		for folder := range foldersOf(file.path) {
			if best := below[folder]; best == nil || isShallower(file.path, best.path) {
				below[folder] = file
			}
		}
	}
	x.choices[name] = below
	return below
}

func (x *nameIndex) build() {
	x.byEnd, x.choices = map[string][]*target{}, map[string]map[string]*target{}
	for _, file := range x.files {
		whole := foldName(file.path)
		for folder := range foldersOf(whole) {
			end := whole[len(folder):]
			x.byEnd[end] = append(x.byEnd[end], file)
			if stem := withoutMarkdownExtension(end); stem != end {
				x.byEnd[stem] = append(x.byEnd[stem], file)
			}
		}
	}
}

// foldersOf yields the folders of a path, each with its slash, from the outermost, which is "".
func foldersOf(file string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for end := range len(file) + 1 {
			if (end == 0 || file[end-1] == '/') && !yield(file[:end]) {
				return
			}
		}
	}
}

func isShallower(a, b string) bool {
	return cmp.Or(cmp.Compare(strings.Count(a, "/"), strings.Count(b, "/")), cmp.Compare(a, b)) < 0
}
