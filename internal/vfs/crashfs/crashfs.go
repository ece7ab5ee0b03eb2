// Package crashfs is a file system in memory, for tests. It can fail any one
// change, and show what a disk might hold after a loss of power.
package crashfs

import (
	"errors"
	"io/fs"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"

	"mqdb/internal/vfs"
)

// ErrInjected is the error of a change that was made to fail.
var ErrInjected = errors.New("injected failure: no space left on device")

// FS is one folder of files. It is safe for concurrent use.
type FS struct {
	mu sync.Mutex
	// names is the folder as programs see it, and synced as the disk is sure to have it.
	names, synced map[string]*node
	// renamings are the changes from synced to names. A nil node removes a name.
	renamings []map[string]*node

	changes, failAt int
	stayDown        bool
}

// New returns an empty file system.
func New() *FS { return &FS{names: map[string]*node{}, synced: map[string]*node{}} }

// FailAt makes the nth change from now fail: a write, which is then half done,
// or a sync, truncation, creation, rename or removal. With stayDown every later
// one fails too, as if the process had died there.
func (s *FS) FailAt(n int, stayDown bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.changes, s.failAt, s.stayDown = 0, n, stayDown
}

// Failed reports whether the change that was to fail has been reached.
func (s *FS) Failed() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.failAt > 0 && s.changes >= s.failAt
}

func (s *FS) change() error {
	if s.changes++; s.changes == s.failAt || s.stayDown && s.failAt > 0 && s.changes > s.failAt {
		return ErrInjected
	}
	return nil
}

// Restarted returns the files as a new process would find them: whole, but no more durable than they were.
func (s *FS) Restarted() *FS {
	s.mu.Lock()
	defer s.mu.Unlock()
	copies := map[*node]*node{nil: nil}
	clone := func(names map[string]*node) map[string]*node {
		out := map[string]*node{}
		for name, n := range names {
			if _, done := copies[n]; !done {
				copies[n] = &node{data: slices.Clone(n.data), synced: n.synced, pending: slices.Clone(n.pending)}
			}
			out[name] = copies[n]
		}
		return out
	}
	after := &FS{names: clone(s.names), synced: clone(s.synced)}
	for _, renaming := range s.renamings {
		after.renamings = append(after.renamings, clone(renaming))
	}
	return after
}

// AfterPowerLoss returns all that was synced, and of every other sector and
// change of name each with the given chance, whatever their order.
func (s *FS) AfterPowerLoss(random *rand.Rand, chance float64) *FS {
	s.mu.Lock()
	defer s.mu.Unlock()
	survives := func() bool { return random.Float64() < chance }
	names := maps.Clone(s.synced)
	for _, renaming := range s.renamings {
		if survives() {
			rename(names, renaming)
		}
	}
	after := New()
	for _, name := range slices.Sorted(maps.Keys(names)) {
		data := names[name].afterPowerLoss(survives)
		after.names[name] = &node{data: data, synced: slices.Clone(data)}
	}
	after.synced = maps.Clone(after.names)
	return after
}

// Names returns the names of the files, in order.
func (s *FS) Names() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Sorted(maps.Keys(s.names))
}

func rename(names, renaming map[string]*node) {
	maps.Copy(names, renaming)
	maps.DeleteFunc(names, func(_ string, n *node) bool { return n == nil })
}

func (s *FS) rename(renaming map[string]*node) error {
	err := s.change()
	if err == nil {
		rename(s.names, renaming)
		s.renamings = append(s.renamings, renaming)
	}
	return err
}

func (s *FS) find(path string) (*node, error) {
	if n := s.names[path]; n != nil {
		return n, nil
	}
	return nil, &fs.PathError{Op: "open", Path: path, Err: fs.ErrNotExist}
}

// Open implements vfs.FS.
func (s *FS) Open(path string, mode vfs.Mode) (vfs.File, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.open(path, mode)
}

func (s *FS) open(path string, mode vfs.Mode) (vfs.File, error) {
	if mode == vfs.Create {
		if err := s.rename(map[string]*node{path: {}}); err != nil {
			return nil, err
		}
	}
	n, err := s.find(path)
	if err != nil {
		return nil, err
	}
	return &file{fs: s, node: n, writable: mode != vfs.Read}, nil
}

// Claim implements vfs.FS.
func (s *FS) Claim(path string) (vfs.File, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	mode := vfs.Write
	if n := s.names[path]; n == nil {
		mode = vfs.Create
	} else if n.claimant != nil {
		return nil, vfs.ErrClaimed
	}
	f, err := s.open(path, mode)
	if err == nil {
		s.names[path].claimant = f
	}
	return f, err
}

// Stat implements vfs.FS.
func (s *FS) Stat(path string) (fs.FileInfo, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	n, err := s.find(path)
	if err != nil {
		return nil, err
	}
	return n.info(), nil
}

// SameFile implements vfs.FS.
func (*FS) SameFile(a, b fs.FileInfo) bool { return a.Sys() == b.Sys() }

// Resolve implements vfs.FS. There are no links.
func (*FS) Resolve(path string) (string, error) { return path, nil }

// Rename implements vfs.FS.
func (s *FS) Rename(from, to string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	n, err := s.find(from)
	if err != nil {
		return err
	}
	return s.rename(map[string]*node{from: nil, to: n})
}

// Remove implements vfs.FS.
func (s *FS) Remove(path string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, err := s.find(path); err != nil {
		return err
	}
	return s.rename(map[string]*node{path: nil})
}

// SyncFolder implements vfs.FS.
func (s *FS) SyncFolder(string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := s.change()
	if err == nil {
		s.synced, s.renamings = maps.Clone(s.names), nil
	}
	return err
}
