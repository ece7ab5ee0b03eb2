// Package vfs is all that the page file asks of the file system, as an
// interface, so that a test can make any one operation fail.
package vfs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// ErrClaimed means that another writer holds the file.
var ErrClaimed = errors.New("claimed by another writer")

// File is an open file.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Stat() (fs.FileInfo, error)
	Chmod(mode fs.FileMode) error
	Sync() error
}

// FS is a file system.
type FS interface {
	// Open opens a file for reading.
	Open(path string) (File, error)
	// Claim creates or empties a file and holds it against other claims until
	// it is closed or the process ends. The holder may rename or remove it.
	Claim(path string) (File, error)
	// Resolve follows symbolic links.
	Resolve(path string) (string, error)
	Rename(from, to string) error
	Remove(path string) error
	// SyncFolder makes the renames in a folder durable.
	SyncFolder(path string) error
}

// OS is the operating system's FS.
type OS struct{}

// Open implements FS.
func (OS) Open(path string) (File, error) {
	file, err := os.OpenFile(path, readFlags, 0)
	if err != nil {
		return nil, err
	}
	return file, nil
}

// Resolve implements FS.
func (OS) Resolve(path string) (string, error) { return filepath.EvalSymlinks(path) }

// Rename implements FS.
func (OS) Rename(from, to string) error { return os.Rename(from, to) }

// Remove implements FS.
func (OS) Remove(path string) error { return os.Remove(path) }
