package pagefile

import (
	"errors"
	"io/fs"
	"path/filepath"

	"mqdb/pagefile/internal/vfs"
)

// atomicSave is a sink that builds path.tmp and renames it over path. It holds
// its claim on path.tmp to the end, which keeps a second writer out.
type atomicSave struct {
	disk
	fs   vfs.FS
	path string
}

func beginSave(system vfs.FS, path string) (*atomicSave, error) {
	// A link to a store should go on pointing at the store.
	if target, err := system.Resolve(path); err == nil {
		path = target
	}
	s := &atomicSave{fs: system, path: path}
	old, err := s.replaced()
	if err != nil {
		return nil, err
	}
	s.File, err = system.Claim(s.tmp())
	if errors.Is(err, vfs.ErrClaimed) {
		return nil, errorf(path, ErrBusy, "%s is locked", s.tmp())
	} else if err != nil {
		return nil, err
	}
	if old != nil {
		// The owner keeps write access, or a crash would leave a path.tmp that
		// the next writer cannot claim.
		if err := s.Chmod(old.Mode().Perm() | 0o200); err != nil {
			return nil, errors.Join(err, s.abort())
		}
	}
	return s, nil
}

func (s *atomicSave) tmp() string { return s.path + ".tmp" }

// replaced describes the file that the save will replace, if there is one. It
// fails unless that file is empty, or a store of this version, damaged or not.
func (s *atomicSave) replaced() (fs.FileInfo, error) {
	file, err := s.fs.Open(s.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err == nil && (info.Size() > 0 || !info.Mode().IsRegular()) {
		_, _, err = identify(s.path, file)
	}
	if refusal, ok := errors.AsType[*Error](err); ok {
		refusal.Detail += "; it will not be overwritten"
	}
	return info, errors.Join(err, file.Close())
}

func (s *atomicSave) commit() error {
	if err := s.publish(); err != nil {
		return errors.Join(err, s.abort())
	}
	return errors.Join(s.fs.SyncFolder(filepath.Dir(s.path)), s.Close())
}

func (s *atomicSave) publish() error {
	if err := s.Sync(); err != nil {
		return err
	}
	// Something else may have taken the name while the store was being built.
	if _, err := s.replaced(); err != nil {
		return err
	}
	return s.fs.Rename(s.tmp(), s.path)
}

func (s *atomicSave) abort() error {
	return errors.Join(s.fs.Remove(s.tmp()), s.Close())
}
