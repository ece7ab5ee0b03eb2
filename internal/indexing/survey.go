package indexing

import (
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"mqdb/internal/survey"
	"mqdb/mdingest"
)

// observations are what a run has seen for the store's survey, by absolute location.
type observations struct {
	listed map[string][]string
	// reports holds the diagnostics of each file or folder that was read, even if it had none.
	reports map[string][]mdingest.Diagnostic
}

func (o *observations) list(location string, entries []fs.DirEntry) {
	names := make([]string, len(entries))
	for i, entry := range entries {
		// What is behind a link is not known, as in a folder that was not entered.
		if names[i] = entry.Name(); entry.Type()&(fs.ModeDir|fs.ModeSymlink) != 0 {
			names[i] += "/"
		}
	}
	if o.listed == nil {
		o.listed = map[string][]string{}
	}
	o.listed[location] = names
}

// listBeside lists the folder of a file that was named, so that its links can be judged too.
func (o *observations) listBeside(start, file string) {
	folder := filepath.Dir(file)
	if _, listed := o.listed[folder]; listed {
		return
	}
	// A folder that cannot be listed leaves the links unchecked.
	if entries, err := os.ReadDir(folder); err == nil {
		if o.list(folder, entries); folder != start {
			o.listed[folder] = append(o.listed[folder], survey.Outside)
		}
	}
}

func (o *observations) note(location string, diagnostics ...mdingest.Diagnostic) {
	if o.reports == nil {
		o.reports = map[string][]mdingest.Diagnostic{}
	}
	o.reports[location] = append(o.reports[location], diagnostics...)
}

// merged returns an old survey with what the run has seen. After a complete run, only what it says of documents is kept.
func (r *run) merged(old *survey.Survey, u *update) *survey.Survey {
	root, complete := u.origin.root, u.complete
	next := &survey.Survey{Root: root, Folders: map[string][]string{}}
	// documents gives the path of each one's location.
	documents := make(map[string]string, len(u.known))
	for _, file := range u.known {
		documents[locate(root, file.Path)] = file.Path
	}
	for _, c := range u.changes {
		if c.file != nil {
			documents[c.file.location()] = c.path
		} else {
			delete(documents, locate(root, c.old.Path))
		}
	}
	for _, location := range r.dropped {
		delete(documents, location)
	}
	for folder, names := range old.Folders {
		if location := locate(root, folder); !complete && !r.isGoneFromListing(location) || r.isUnreachable(location) {
			next.Folders[folder] = names
		}
	}
	for location, names := range r.listed {
		folder := location + string(filepath.Separator)
		next.Folders[relative(root, location)] = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return documents[folder+name] != "" })
	}
	for _, d := range old.Diagnostics {
		location := locate(root, d.Path)
		_, reread := r.reports[location]
		_, relisted := r.listed[filepath.Dir(location)]
		if _, isDocument := documents[location]; !reread && (isDocument && !d.Skipped || !isDocument && d.Skipped && !complete && !relisted) {
			next.Diagnostics = append(next.Diagnostics, d)
		}
	}
	for _, location := range slices.Sorted(maps.Keys(r.reports)) {
		for _, d := range r.reports[location] {
			if spelled, isDocument := documents[location]; isDocument {
				d.Path = spelled
			} else if !path.IsAbs(d.Path) {
				d.Path = relative(root, location)
			}
			next.Diagnostics = append(next.Diagnostics, d)
		}
	}
	return next
}

// isGoneFromListing reports whether the nearest folder above a location that was listed no longer leads to it.
func (r *run) isGoneFromListing(location string) bool {
	for {
		folder, name := filepath.Split(location)
		if name == "" {
			return false
		}
		location = filepath.Clean(folder)
		if names, listed := r.listed[location]; listed {
			return !slices.ContainsFunc(names, func(other string) bool { return strings.TrimSuffix(other, "/") == name })
		}
	}
}
