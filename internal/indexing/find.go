package indexing

import (
	"context"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/zeebo/xxh3"

	"mqdb/internal/store"
	"mqdb/mdingest"
)

const stdinPath = "-"

// run is one pass over some files.
type run struct {
	Options
	here  string
	found []foundFile
	walks int
	// unreachable holds the locations that could not be looked at. Their documents are left as they are.
	unreachable []string
	summary     Summary
	observations
	// dropped holds the locations of the files that were read and skipped.
	dropped []string
}

// foundFile is a file as a walk from some folder saw it.
type foundFile struct {
	mdingest.File
	folder string
	rules  *Rules
	stamp  uint64
}

func (f *foundFile) location() string { return locate(f.folder, f.Path) }

func (r *run) reading(folder string, rules *Rules) mdingest.Options {
	start := folder
	// The system finds a short path sooner.
	if folder == r.here {
		folder = ""
	}
	return mdingest.Options{
		Folder: folder, Recursive: rules.Recursive, NoIgnore: rules.NoIgnore, NoSpans: rules.NoSpans, GFM: rules.GFM,
		Exclude: rules.Exclude, Encoding: rules.Encoding, MaxFileSize: rules.MaxFileSize, Threads: r.Threads, Stdin: r.Stdin, Entered: r.entered,
		Listed: func(path string, entries []fs.DirEntry) { r.list(locate(start, path), entries) },
	}
}

func (r *run) report(diagnostics ...mdingest.Diagnostic) {
	for _, d := range diagnostics {
		if d.Skipped {
			r.summary.Skipped++
		}
		r.Report(d)
	}
}

func (r *run) walk(ctx context.Context, folder string, paths []string, rules *Rules) error {
	start := time.Now()
	r.walks++
	named := map[string]bool{}
	for _, path := range paths {
		named[filepath.ToSlash(filepath.Clean(path))] = true
	}
	files, diagnostics, err := mdingest.Walk(ctx, paths, r.reading(folder, rules))
	r.report(diagnostics...)
	for _, d := range diagnostics {
		if r.note(locate(folder, d.Path), d); d.Skipped && d.Code == unreadable {
			r.unreachable = append(r.unreachable, locate(folder, d.Path))
		}
	}
	for _, file := range files {
		if file.Path != stdinPath && named[file.Path] {
			r.listBeside(folder, locate(folder, file.Path))
		}
	}
	fingerprint := rules.fingerprint()
	r.found = slices.Grow(r.found, len(files))
	for _, file := range files {
		r.found = append(r.found, foundFile{File: file, folder: folder, rules: rules, stamp: stampOf(file, fingerprint, start)})
	}
	return err
}

// stampOf sums up a file's size and times. It is 0, which matches nothing, for
// a file so new that another edit could leave its times as they are.
func stampOf(file mdingest.File, fingerprint uint64, now time.Time) uint64 {
	last, tick := file.Changed, 20*time.Millisecond
	if last.IsZero() {
		last = file.Modified
	}
	if last.Nanosecond() == 0 {
		// The file system may count in seconds, or like FAT in pairs of them.
		tick = 2 * time.Second
	}
	if last.IsZero() || now.Sub(last).Abs() < tick {
		return 0
	}
	var fields [24]byte
	for i, field := range []int64{file.Size, file.Modified.UnixNano(), last.UnixNano()} {
		binary.LittleEndian.PutUint64(fields[8*i:], uint64(field))
	}
	return xxh3.HashSeed(fields[:], fingerprint) | 1
}

// findNamed walks the paths that a user has given, and returns the present folder and those that can be read again.
func (r *run) findNamed(ctx context.Context, paths []string, rules Rules) (here string, sources []source, err error) {
	if here, err = workingFolder(); err != nil {
		return "", nil, err
	}
	r.here = here
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && path != stdinPath && (info.IsDir() || info.Mode().IsRegular()) {
			sources = append(sources, source{folder: here, path: filepath.ToSlash(filepath.Clean(path)), isFolder: info.IsDir(), rules: &rules})
		}
	}
	return here, sources, r.walk(ctx, here, paths, &rules)
}

// revisit returns what a refresh has to do to a snapshot.
func (r *run) revisit(ctx context.Context, s *store.Store, snapshot *store.Snapshot) (*update, error) {
	here, err := workingFolder()
	if err != nil {
		return nil, err
	}
	r.here = here
	known, from, err := recall(s, snapshot, here)
	if err != nil {
		return nil, err
	}
	// Where sources overlap, the last to be given decides how a file is read.
	for _, source := range slices.Backward(from.sources) {
		if err := r.walkAgain(ctx, source); err != nil {
			return nil, err
		}
	}
	if err := r.findStrays(ctx, from, known); err != nil {
		return nil, err
	}
	changes := r.compare(from.root, known, func(file store.File) bool { return file.Path != "" })
	return &update{base: snapshot, known: known, changes: changes, origin: from, complete: true}, nil
}

func (r *run) walkAgain(ctx context.Context, s source) error {
	if r.entered != nil && !s.isFolder {
		r.entered(filepath.Dir(s.location()))
	}
	if !isGone(s.location()) {
		return r.walk(ctx, s.folder, []string{s.path}, s.rules)
	}
	// A whole folder is more often moved or unmounted than meant to be forgotten.
	if s.isFolder {
		r.unreachable = append(r.unreachable, s.location())
		r.report(mdingest.Diagnostic{Path: s.location(), Code: unreadable, Message: "the folder is gone; its documents stay until `mqdb index --prune`"})
	}
	return nil
}

func isGone(location string) bool {
	_, err := os.Stat(location)
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}

// findStrays looks for the documents that no source gives: those of a store of mq-db, or that a rule has since left out.
func (r *run) findStrays(ctx context.Context, from *origin, known []store.File) error {
	seen := make(map[string]bool, len(r.found))
	for i := range r.found {
		seen[r.found[i].location()] = true
	}
	var strays []string
	missing := 0
	for _, file := range known {
		if location := locate(from.root, file.Path); file.Path == "" || seen[location] || r.isUnreachable(location) {
			continue
		} else if info, err := os.Stat(location); err == nil && info.Mode().IsRegular() {
			strays = append(strays, file.Path)
		} else if missing++; err != nil && !isGone(location) {
			r.unreachable = append(r.unreachable, location)
		}
	}
	if len(from.sources) == 0 && len(strays) == 0 && missing > 0 {
		return errors.New("the store does not say where its files are, and none is in " + from.root + "; run `mqdb index` where it was made")
	}
	return r.walk(ctx, from.root, strays, &Rules{})
}

func (r *run) isUnreachable(location string) bool {
	return slices.ContainsFunc(r.unreachable, func(folder string) bool {
		return location == folder || strings.HasPrefix(location, folder+string(filepath.Separator))
	})
}
