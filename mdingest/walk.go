package mdingest

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"mqdb/internal/charset"
	"mqdb/internal/vfs"
	"mqdb/mdingest/internal/diag"
	"mqdb/mdingest/internal/ignore"
)

// File is a file to read, as a walk saw it.
type File struct {
	// Path is the path as given, cleaned, with "/". Standard input is "-".
	Path     string
	Size     int64
	Modified time.Time
	// Changed is when its content or attributes last changed, which no program
	// can set. It is zero where the system does not keep that.
	Changed time.Time
}

// Walk returns the named files and the Markdown files in the named folders, in
// path order. A file that has several spellings is returned once. What cannot
// be read is a diagnostic; a path that does not exist, a bad glob and an
// unknown encoding are errors.
func Walk(ctx context.Context, paths []string, opts Options) ([]File, []Diagnostic, error) {
	if err := charset.Check(opts.Encoding); err != nil {
		return nil, nil, err
	}
	excluded, err := ignore.NewGlobs(opts.Exclude)
	if err != nil {
		return nil, nil, err
	}
	w := walker{opts: opts, excluded: excluded, seen: map[string]bool{}, entered: map[string]bool{}}
	for _, named := range paths {
		if err := w.addNamed(ctx, named); err != nil {
			return nil, nil, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	slices.SortFunc(w.files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
	slices.SortStableFunc(w.diagnostics, func(a, b Diagnostic) int { return strings.Compare(a.Path, b.Path) })
	return w.files, w.diagnostics, nil
}

type walker struct {
	opts     Options
	excluded ignore.Globs
	// seen holds the resolved paths of files, and entered those of folders.
	seen, entered map[string]bool
	// links wait for the end of a named folder, so that a file goes by its own
	// name rather than a link's.
	links       []place
	listed      statQueue
	files       []File
	diagnostics []Diagnostic
}

// place is a file or folder that a walk has come to.
type place struct {
	path     string // as the user spells it
	relative string // from the named folder
	resolved string // absolute, without links
	rules    *ignore.Rules
}

func (p place) child(name string) place {
	return place{path.Join(p.path, name), path.Join(p.relative, name), filepath.Join(p.resolved, name), p.rules}
}

func (w *walker) addNamed(ctx context.Context, named string) error {
	if named == stdinPath {
		if firstTime(w.seen, stdinPath) {
			w.files = append(w.files, File{Path: stdinPath})
		}
		return nil
	}
	at := place{path: filepath.ToSlash(filepath.Clean(named)), resolved: resolve(w.opts.locate(named))}
	info, err := os.Stat(w.opts.locate(named))
	switch {
	case os.IsPermission(err):
		w.skip(at, err)
	case err != nil:
		return fmt.Errorf("%s: %w", named, withoutPath(err))
	case info.IsDir():
		// A folder that an earlier walk entered is entered again, under other rules.
		clear(w.entered)
		w.enter(ctx, at)
		w.followLinks(ctx)
	case info.Mode()&fs.ModeNamedPipe != 0: // the shell's <(command)
		w.add(at, info)
	default:
		w.addRegular(at, info)
	}
	return nil
}

func (w *walker) enter(ctx context.Context, folder place) {
	if ctx.Err() != nil || !firstTime(w.entered, folder.resolved) {
		return
	}
	if w.opts.Entered != nil {
		w.opts.Entered(folder.resolved)
	}
	entries, err := os.ReadDir(w.opts.locate(folder.path))
	if err != nil {
		w.skip(folder, err)
	} else if w.opts.Listed != nil {
		w.opts.Listed(folder.path, entries)
	}
	folder.rules = w.readRules(folder, entries)
	for _, entry := range entries {
		isLink := entry.Type()&fs.ModeSymlink != 0
		if !isLink && !entry.IsDir() && !isMarkdown(entry.Name()) {
			continue
		}
		at := folder.child(entry.Name())
		switch {
		case isLink:
			w.links = append(w.links, at)
		case entry.IsDir():
			if w.wantsFolder(at) {
				w.enter(ctx, at)
			}
		case !w.leavesOut(at, false):
			w.listed.add(at, entry)
		}
	}
}

func (w *walker) followLinks(ctx context.Context) {
	for w.listed.drain(w.addFound); len(w.links) > 0 && ctx.Err() == nil; w.listed.drain(w.addFound) {
		at := w.links[0]
		w.links = w.links[1:]
		at.resolved = resolve(at.resolved)
		info, err := os.Stat(w.opts.locate(at.path))
		switch {
		case err == nil && info.IsDir():
			if w.wantsFolder(at) {
				w.enter(ctx, at)
			}
		case isMarkdown(at.path) && !w.leavesOut(at, false):
			w.addFound(at, info, err)
		}
	}
}

// readRules adds a folder's .gitignore to the rules that it inherits. Like git,
// it follows no link to one.
func (w *walker) readRules(folder place, entries []fs.DirEntry) *ignore.Rules {
	const name = ".gitignore"
	isRules := func(entry fs.DirEntry) bool { return entry.Name() == name && entry.Type().IsRegular() }
	if w.opts.NoIgnore || !slices.ContainsFunc(entries, isRules) {
		return folder.rules
	}
	file := path.Join(folder.path, name)
	text, err := os.ReadFile(w.opts.locate(file))
	if err != nil {
		w.diagnostics = append(w.diagnostics, warning(file, diag.New(diag.Unreadable, 0, "not applied: %v", withoutPath(err))))
		return folder.rules
	}
	return folder.rules.With(folder.relative, string(text))
}

func (w *walker) wantsFolder(at place) bool {
	name := path.Base(at.path)
	hidden := strings.HasPrefix(name, ".") || name == "node_modules"
	return w.opts.Recursive && (w.opts.NoIgnore || !hidden) && !w.leavesOut(at, true)
}

func (w *walker) leavesOut(at place, isFolder bool) bool {
	return at.rules.Ignores(at.relative, isFolder) || w.excluded.Match(at.path) || w.excluded.Match(at.relative)
}

func (w *walker) addFound(at place, info fs.FileInfo, err error) {
	if err != nil {
		w.skip(at, err)
		return
	}
	w.addRegular(at, info)
}

func (w *walker) addRegular(at place, info fs.FileInfo) {
	if !info.Mode().IsRegular() {
		w.skip(at, diag.New(diag.NotAFile, 0, "a pipe, socket or device, not a regular file"))
		return
	}
	w.add(at, info)
}

func (w *walker) add(at place, info fs.FileInfo) {
	if !utf8.ValidString(at.path) {
		w.skip(at, diag.New(diag.BadFileName, 0, "the path is not valid UTF-8: rename it"))
		return
	}
	if at.path == stdinPath {
		at.path = "./" + stdinPath
	}
	if firstTime(w.seen, at.resolved) {
		w.files = append(w.files, File{Path: at.path, Size: info.Size(), Modified: info.ModTime(), Changed: vfs.ChangeTime(info)})
	}
}

func (w *walker) skip(at place, err error) {
	if firstTime(w.seen, at.resolved) {
		w.diagnostics = append(w.diagnostics, skipped(strings.ToValidUTF8(at.path, "\uFFFD"), err))
	}
}

func firstTime(set map[string]bool, key string) bool {
	known := set[key]
	set[key] = true
	return !known
}

// resolve returns the one name that all spellings of a path share. A path that
// leads nowhere keeps the spelling it has.
func resolve(name string) string {
	if absolute, err := filepath.Abs(name); err == nil {
		name = absolute
	}
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	return name
}

func isMarkdown(name string) bool {
	switch strings.ToLower(path.Ext(name)) {
	case ".md", ".markdown", ".mdx":
		return true
	default:
		return false
	}
}
