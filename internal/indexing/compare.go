package indexing

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"mqdb/internal/store"
)

// change is a file to read, a document to remove, or both: the document to replace with the file.
type change struct {
	file *foundFile
	old  *store.File
	// path is the document's, which a file that is known keeps however it was found.
	path string
}

// compare matches the files that were found with the known ones, whose paths
// start from root. It returns the changes in the order of ids, and then the new
// files by path. A known file that was not found is removed if drop says so.
func (r *run) compare(root string, known []store.File, drop func(store.File) bool) (changes []change) {
	matches, fresh := r.match(root, known)
	for i, file := range matches {
		old := &known[i]
		switch {
		case file == nil:
			if drop(*old) && !r.isUnreachable(locate(root, old.Path)) {
				changes = append(changes, change{old: old})
			}
		case file.stamp != 0 && file.stamp == old.Stamp:
			r.summary.Unchanged++
		default:
			changes = append(changes, change{file: file, old: old, path: old.Path})
		}
	}
	firstNew := len(changes)
	for _, file := range fresh {
		path := file.Path
		if path == stdinPath {
			path = ""
		} else if file.folder != root && !filepath.IsAbs(path) {
			path = relative(root, file.location())
		}
		changes = append(changes, change{file: file, path: path})
	}
	slices.SortStableFunc(changes[firstNew:], func(a, b change) int { return cmp.Compare(a.path, b.path) })
	return changes
}

// match returns the found file of each known one, or nil, and the found files that are not known.
// Links are followed only for what its spelling leaves unmatched, since that takes several system calls.
func (r *run) match(root string, known []store.File) (matches, fresh []*foundFile) {
	matches = make([]*foundFile, len(known))
	for i := range r.found {
		fresh = append(fresh, &r.found[i])
	}
	// One walk gives each file once.
	if len(known) == 0 && r.walks == 1 {
		return matches, fresh
	}
	for _, identify := range []func(string) string{filepath.Clean, resolver{}.resolve} {
		if len(fresh) == 0 {
			break
		}
		const taken = -1
		places := make(map[string]int, len(known))
		for i, file := range slices.Backward(known) {
			if file.Path != "" {
				places[identify(locate(root, file.Path))] = i
			}
		}
		fresh = slices.DeleteFunc(fresh, func(file *foundFile) bool {
			if file.Path == stdinPath {
				return false
			}
			key := identify(file.location())
			place, seen := places[key]
			if !seen {
				places[key] = taken
			} else if place != taken && matches[place] == nil {
				matches[place] = file
			}
			return seen
		})
	}
	return matches, fresh
}

// resolver follows links, and remembers where each folder leads.
type resolver map[string]string

func (r resolver) resolve(location string) string {
	folder, name := filepath.Split(location)
	if r[folder] == "" {
		r[folder] = resolve(folder)
	}
	if info, err := os.Lstat(location); err == nil && info.Mode()&fs.ModeSymlink != 0 {
		return resolve(location)
	}
	return filepath.Join(r[folder], name)
}
