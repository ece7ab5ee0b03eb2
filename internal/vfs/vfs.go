// Package vfs is all that the page file asks of the file system, as an interface, so that a test can
// fail or crash any one operation. It also holds the other file calls that differ between systems.
package vfs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// ErrClaimed means that another holds the claim on a file.
var ErrClaimed = errors.New("claimed by another writer")

// File is an open file. It lives on if its name is removed or given to another.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Stat() (fs.FileInfo, error)
	Chmod(mode fs.FileMode) error
	Truncate(size int64) error
	Sync() error

	// Pin tells other open files, in any process, that this one is reading a
	// generation, until Unpin or its end. It needs no write permission, and
	// does nothing where there are no locks. Calls do not overlap.
	Pin(generation uint64)
	Unpin(generation uint64)
	// OldestPin returns the least of newest and the generations that other open
	// files have pinned. It may return less, down to 0, if it cannot tell.
	OldestPin(newest uint64) uint64
}

// Mode is a way to open a file.
type Mode uint8

// The modes.
const (
	Read   Mode = iota
	Write       // and read
	Create      // an empty file, in place of any that has the name
)

// FS is a file system.
type FS interface {
	Open(path string, mode Mode) (File, error)
	// Claim opens or creates a file and holds it against other claims until it
	// is closed or the process ends. The holder may remove it.
	Claim(path string) (File, error)
	Stat(path string) (fs.FileInfo, error)
	SameFile(a, b fs.FileInfo) bool
	// Resolve follows symbolic links.
	Resolve(path string) (string, error)
	Rename(from, to string) error
	Remove(path string) error
	// SyncFolder makes the names in a folder durable.
	SyncFolder(path string) error
}

// OS is the operating system's FS.
type OS struct{}

type osFile struct {
	*os.File
	// pins counts them, where the system has only one lock for the whole file.
	pins int //nolint:unused // Linux has no need of it.
}

// Open implements FS.
func (OS) Open(path string, mode Mode) (File, error) {
	if mode == Create {
		// Removing first leaves alone whatever an old name is a link to.
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	file, err := open(path, mode)
	if err != nil {
		return nil, err
	}
	return &osFile{File: file}, nil
}

// Stat implements FS.
func (OS) Stat(path string) (fs.FileInfo, error) { return os.Stat(path) }

// SameFile implements FS.
func (OS) SameFile(a, b fs.FileInfo) bool { return os.SameFile(a, b) }

// Resolve implements FS.
func (OS) Resolve(path string) (string, error) { return filepath.EvalSymlinks(path) }

// Rename implements FS.
func (OS) Rename(from, to string) error { return os.Rename(from, to) }

// Remove implements FS.
func (OS) Remove(path string) error { return os.Remove(path) }

// EarlySyncer is a File that can start to write some bytes to its disk, so that a later Sync has less to wait for.
type EarlySyncer interface{ StartSync(offset, size int64) }

// SyncData makes a file's bytes and length durable. Where the system can, it does not wait for the file's times.
func SyncData(file File) error {
	if f, ok := file.(interface{ syncData() error }); ok {
		return f.syncData()
	}
	return file.Sync()
}
