package pagefile

import (
	"errors"
	"io/fs"

	"mqdb/internal/vfs"
)

// Replace starts a new file, which takes the store's place on Commit. It refuses
// to replace anything but an empty file or a store of a known version, damaged or not.
func (l *Lock) Replace() (*Writer, error) {
	save, err := l.beginSave(nil)
	if err != nil {
		return nil, err
	}
	return newFileWriter(l.name, save), nil
}

// atomicSave is a sink that builds PATH.tmp and renames it over PATH.
type atomicSave struct {
	disk
	lock *Lock
}

// beginSave gives the new file the permissions of the one that it replaces, or else those of model, if there is one.
func (l *Lock) beginSave(model fs.FileInfo) (*atomicSave, error) {
	s := &atomicSave{lock: l}
	old, err := s.replaced()
	if err != nil {
		return nil, err
	} else if old != nil {
		model = old
	}
	if s.File, err = l.fs.Open(s.tmp(), vfs.Create); err != nil {
		return nil, err
	}
	if model != nil {
		if err := s.Chmod(model.Mode().Perm() | 0o200); err != nil {
			return nil, errors.Join(err, s.abort())
		}
	}
	return s, nil
}

func (s *atomicSave) tmp() string { return s.lock.path + ".tmp" }

// replaced describes the file that the save will replace, if there is one and it may.
func (s *atomicSave) replaced() (fs.FileInfo, error) {
	file, err := s.lock.fs.Open(s.lock.path, vfs.Read)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err == nil && (info.Size() > 0 || !info.Mode().IsRegular()) {
		_, err = identify(s.lock.name, file, make([]byte, headSize))
	}
	if refusal, ok := errors.AsType[*Error](err); ok {
		refusal.Detail += "; it will not be overwritten"
	}
	return info, errors.Join(err, file.Close())
}

func (s *atomicSave) commit(header page) error {
	if err := s.publish(header); err != nil {
		return errors.Join(err, s.abort())
	}
	if err := errors.Join(s.lock.syncFolder(), s.Close()); err != nil {
		return errorf(s.lock.name, ErrInDoubt, "%v", err)
	}
	return nil
}

func (s *atomicSave) publish(header page) error {
	if err := s.writePages(header, 0); err != nil {
		return err
	}
	if err := s.Sync(); err != nil {
		return err
	}
	// Something else may have taken the name while the store was being built.
	old, err := s.replaced()
	if _, hasLog := s.lock.LogSize(); err == nil && (old != nil || hasLog) {
		err = s.lock.settleLog()
	}
	if err != nil {
		return err
	}
	return s.lock.fs.Rename(s.tmp(), s.lock.path)
}

func (s *atomicSave) abort() error { return errors.Join(s.lock.fs.Remove(s.tmp()), s.Close()) }
