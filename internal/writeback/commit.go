package writeback

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"mqdb/internal/vfs"
)

// ErrChanged is the refusal of a file that is not as it was indexed.
var ErrChanged = errors.New("the file has changed since it was indexed; run `mqdb index`, or pass --refresh")

// Commit replaces each file with its revision, atomically, and returns how many it has replaced.
// All the new files are written, and all the old ones checked, before the first is replaced.
func Commit(revisions []*Revision) (replaced int, err error) {
	targets, drafts := make([]string, len(revisions)), make([]string, len(revisions))
	defer func() {
		for _, draft := range drafts[replaced:] {
			// It may not have been made, and the first error matters more.
			_ = os.Remove(draft)
		}
	}()
	for i, r := range revisions {
		// A link stays one, and what it leads to is replaced.
		if targets[i], err = filepath.EvalSymlinks(r.Location); err == nil {
			drafts[i], err = draft(targets[i], r.Edited)
		}
		if err != nil {
			return 0, fmt.Errorf("%s: %w", r.Path, err)
		}
	}
	for i, r := range revisions {
		if now, err := os.ReadFile(targets[i]); err != nil || !bytes.Equal(now, r.Source) {
			return 0, fmt.Errorf("%s: %w", r.Path, errors.Join(err, ErrChanged))
		}
	}
	folders := map[string]bool{}
	for i, r := range revisions {
		if err := os.Rename(drafts[i], targets[i]); err != nil {
			return i, fmt.Errorf("%s: %w", r.Path, err)
		}
		folders[filepath.Dir(targets[i])] = true
	}
	for folder := range folders {
		err = errors.Join(err, vfs.OS{}.SyncFolder(folder))
	}
	return len(revisions), err
}

// draft writes a file beside another, with the same owner and permissions, and returns its name.
func draft(target string, content []byte) (name string, err error) {
	// A rename would get round a file's being read-only.
	old, err := os.OpenFile(target, os.O_WRONLY, 0)
	if err != nil {
		return "", err
	}
	info, err := old.Stat()
	if err = errors.Join(err, old.Close()); err != nil {
		return "", err
	}
	file, err := os.CreateTemp(filepath.Dir(target), ".mqdb-*.tmp")
	if err != nil {
		return "", err
	}
	vfs.KeepOwner(file, info)
	_, err = file.Write(content)
	return file.Name(), errors.Join(err, file.Chmod(info.Mode()&(fs.ModePerm|fs.ModeSetuid|fs.ModeSetgid|fs.ModeSticky)), file.Sync(), file.Close())
}
