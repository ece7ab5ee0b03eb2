package pagefile

import (
	"errors"
	"io/fs"

	"mqdb/internal/crypt"
	"mqdb/internal/vfs"
)

// Replace starts a new file, which takes the store's place on Commit. It refuses
// to replace anything but an empty file or a store of a known version, damaged or not.
// The new file of an encrypted store has the same key.
func (l *Lock) Replace() (*Writer, error) {
	cipher, err := l.newCipher()
	if err != nil {
		return nil, err
	}
	save, err := l.beginSave(nil, cipher)
	if err != nil {
		return nil, err
	}
	w := newFileWriter(l.name, sealingFor(cipher, save))
	if cipher != nil {
		// The log shows the id in the clear, so it must not be a hash of the contents.
		w.root.id = cipher.File
	}
	return w, nil
}

// atomicSave is a sink that builds PATH.tmp and renames it over PATH.
type atomicSave struct {
	disk
	lock      *Lock
	encrypted bool
	// started is how much of the file is on its way to the disk.
	started int64
}

// writePages keeps the disk busy while the rest is being computed.
func (s *atomicSave) writePages(run []byte, first PageID) error {
	const stride = 8 << 20
	if early, ok := s.File.(vfs.EarlySyncer); ok && s.offset(first) >= s.started+stride {
		early.StartSync(s.started, s.offset(first)-s.started)
		s.started = s.offset(first)
	}
	return s.disk.writePages(run, first)
}

// beginSave gives the new file the permissions of the one that it replaces, or else those of model, if there is one.
func (l *Lock) beginSave(model fs.FileInfo, cipher *crypt.Cipher) (*atomicSave, error) {
	s := &atomicSave{disk: disk{layout: layoutFor(cipher)}, lock: l, encrypted: cipher != nil}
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
		err = s.Chmod(model.Mode().Perm() | 0o200)
	}
	if err == nil && cipher != nil {
		_, err = s.WriteAt(encodeKeyHeader(&cipher.Header), 0)
	}
	if err != nil {
		return nil, errors.Join(err, s.abort())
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
		first := make(page, pageSize)
		if _, err = identify(s.lock.name, file, first); err == nil && isKeyHeader(first) && !s.encrypted {
			err = errorf(s.lock.name, fs.ErrExist, "it is encrypted, and the new store is not")
		}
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
