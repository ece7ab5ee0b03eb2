package indexing

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/zeebo/xxh3"

	"mqdb/internal/store"
	"mqdb/internal/store/codec"
)

// Rules say which files a path gives, and how they are read.
type Rules struct {
	Recursive, NoIgnore, NoSpans, GFM bool
	Exclude                           []string
	Encoding                          string
	MaxFileSize                       int64
}

// fingerprint covers the rules that change a file's blocks. It is 0 for the defaults.
func (r *Rules) fingerprint() uint64 {
	if !r.NoSpans && !r.GFM && r.Encoding == "" {
		return 0
	}
	return xxh3.Hash(codec.AppendBool(codec.AppendBool([]byte(r.Encoding), r.NoSpans), r.GFM))
}

// source is a path that was indexed, as it was given in some folder.
type source struct {
	folder, path string
	isFolder     bool
	rules        *Rules
}

func (s source) location() string { return locate(s.folder, s.path) }

func locate(folder, path string) string {
	if path = filepath.FromSlash(path); filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(folder, path)
}

// relative returns a location as a path from a folder, if there is one.
func relative(folder, location string) string {
	if path, err := filepath.Rel(folder, location); err == nil {
		location = path
	}
	return filepath.ToSlash(location)
}

// origin is where a store's documents come from. All of its folders are absolute.
type origin struct {
	// root is what documents' relative paths start from, and home the store's own folder.
	root, home string
	sources    []source
}

// add records sources in place of those that they cover.
func (o *origin) add(sources []source) {
	recursive := map[string]bool{}
	for _, s := range sources {
		recursive[s.location()] = s.rules.Recursive
	}
	o.sources = append(slices.DeleteFunc(o.sources, func(old source) bool {
		covers, again := recursive[old.location()]
		return again && (covers || !old.isFolder || !old.rules.Recursive)
	}), sources...)
}

// encode writes root, home, and the sources: each one's folder (from root), path and flags, and then its rules.
func (o *origin) encode() []byte {
	dst := codec.AppendSized(codec.AppendSized(nil, o.root), o.home)
	for _, s := range o.sources {
		dst = codec.AppendSized(codec.AppendSized(dst, relative(o.root, s.folder)), s.path)
		for _, flag := range []bool{s.isFolder, s.rules.Recursive, s.rules.NoIgnore, s.rules.NoSpans, s.rules.GFM} {
			dst = codec.AppendBool(dst, flag)
		}
		dst = codec.AppendUvarint(codec.AppendSized(dst, s.rules.Encoding), max(s.rules.MaxFileSize, 0))
		dst = codec.AppendUvarint(dst, len(s.rules.Exclude))
		for _, glob := range s.rules.Exclude {
			dst = codec.AppendSized(dst, glob)
		}
	}
	return dst
}

// decodeOrigin reads what encode wrote, with the root that move makes of the old root and home.
func decodeOrigin(data []byte, move func(root, home string) string) (*origin, error) {
	c := codec.NewCursor(data)
	o := &origin{root: string(c.Sized()), home: string(c.Sized())}
	o.root = move(o.root, o.home)
	for c.Len() > 0 && c.Err() == nil {
		s := source{folder: locate(o.root, string(c.Sized())), path: string(c.Sized()), isFolder: c.Bool()}
		s.rules = &Rules{Recursive: c.Bool(), NoIgnore: c.Bool(), NoSpans: c.Bool(), GFM: c.Bool()}
		s.rules.Encoding, s.rules.MaxFileSize = string(c.Sized()), c.Uvarint(math.MaxInt64)
		for n := c.Count(); n > 0 && c.Err() == nil; n-- {
			s.rules.Exclude = append(s.rules.Exclude, string(c.Sized()))
		}
		o.sources = append(o.sources, s)
	}
	if c.Err() != nil {
		return nil, errors.New("the store's list of indexed folders is " + c.Err().Error())
	}
	return o, nil
}

// recall returns a snapshot's files and origin. A store that has no origin takes the present folder as its root.
func recall(s *store.Store, snapshot *store.Snapshot, here string) (files []store.File, o *origin, err error) {
	home := filepath.Dir(s.Location())
	if snapshot != nil {
		files, err = snapshot.Files()
	}
	if err != nil || snapshot == nil || len(snapshot.Origin()) == 0 {
		return files, &origin{root: here, home: home}, err
	}
	o, err = decodeOrigin(snapshot.Origin(), func(root, oldHome string) string {
		if _, err := os.Stat(root); err == nil && oldHome == home {
			return root
		}
		// The store has moved with its files, or alone; or they have moved without it.
		return likeliestRoot(files, locate(home, relative(oldHome, root)), root, here)
	})
	if err == nil {
		o.home = home
	}
	return files, o, err
}

// likeliestRoot returns the first of the folders that has the most of a sample of the files, or the old root if none has any.
func likeliestRoot(files []store.File, moved, old, here string) string {
	const sampleSize = 32
	best, most := old, 0
	for _, folder := range []string{moved, old, here} {
		found := 0
		for i := 0; i < len(files); i += len(files)/sampleSize + 1 {
			if info, err := os.Stat(locate(folder, files[i].Path)); err == nil && !info.IsDir() {
				found++
			}
		}
		if found > most {
			best, most = folder, found
		}
	}
	return best
}

func workingFolder() (string, error) {
	folder, err := os.Getwd()
	if err != nil {
		return "", err
	}
	return resolve(folder), nil
}

// resolve returns the one name that all spellings of a location share.
func resolve(location string) string {
	if target, err := filepath.EvalSymlinks(location); err == nil {
		return target
	}
	return location
}
