package pagefile

import (
	"errors"
	"math/rand/v2"
	"path/filepath"

	"mqdb/internal/vfs"
	"mqdb/pagefile/internal/wal"
)

// logPosition names one commit of one log.
type logPosition struct{ salt, generation uint64 }

// Edit starts a transaction on the store, which must have a directory. It ends before the lock is released.
func (l *Lock) Edit() (*Writer, error) {
	s, release, err := l.newest(false)
	if err != nil {
		return nil, err
	}
	oldest, err := l.oldestReader(s)
	if err != nil {
		release()
		return nil, err
	}
	save := &logSave{lock: l, base: s, release: release}
	w := newWriter(l.name, sealingFor(s.cipher, save), s.root)
	w.adopt = func(first page, h header) { l.adopt(s, save.log, first, h, w.root) }
	w.base, w.out.end, w.out.free = s.File, s.header.pages, s.root.free.Release(oldest)
	w.out.release(s.header.directory, s.root.pages)
	return w, nil
}

// oldestReader returns the oldest generation in use. It also makes sure that the store can be written.
func (l *Lock) oldestReader(s *state) (uint64, error) {
	if s.rootErr != nil {
		return 0, s.rootErr
	} else if !s.HasDirectory() {
		return 0, errorf(l.name, ErrVersion, "it has no directory, and can only be replaced")
	}
	file, err := l.fs.Open(l.path, vfs.Write)
	if err != nil {
		return 0, err
	}
	return file.OldestPin(s.root.generation), file.Close()
}

// logSave is the sink that commits through the log, which it opens at the first write.
type logSave struct {
	lock    *Lock
	base    *state
	release func()
	file    vfs.File
	log     *wal.Log
	tx      *wal.Transaction
}

func (s *logSave) begin() (err error) {
	if s.file != nil {
		return nil
	}
	if s.log = s.base.log; s.log == nil {
		s.file, s.log, err = s.lock.startLog(s.base)
	} else if s.file, err = s.lock.fs.Open(s.lock.logPath(), vfs.Write); err == nil {
		err = s.lock.makeDurable(s.file, s.log)
	}
	if err == nil {
		s.tx, err = wal.Begin(s.file, s.log, s.lock.wroteLast(s.log))
	}
	return err
}

func (l *Lock) startLog(base *state) (vfs.File, *wal.Log, error) {
	// The log must not outlast a crash that the store's own name does not.
	if err := l.syncFolder(); err != nil {
		return nil, nil, err
	}
	file, err := l.fs.Open(l.logPath(), vfs.Create)
	if err != nil {
		return nil, nil, err
	}
	// Whoever can read the store must be able to read its log, and nobody else.
	info, err := base.main.Stat()
	if err == nil {
		err = file.Chmod(info.Mode().Perm())
	}
	var log *wal.Log
	if err == nil {
		log, err = wal.Start(file, wal.Header{Salt: rand.Uint64(), Store: base.root.id, Base: base.root.generation, Encrypted: base.cipher != nil})
	}
	if err == nil {
		err = l.syncFolder()
	}
	return file, log, err
}

func (l *Lock) syncFolder() error { return l.fs.SyncFolder(filepath.Dir(l.path)) }

func (l *Lock) wroteLast(log *wal.Log) bool { return l.synced == logPosition{log.Salt, log.Generation} }

// Logged returns the log's length up to the last commit under this lock, or 0 if none has gone through the log.
func (l *Lock) Logged() int64 { return l.logged }

// makeDurable syncs a log whose last commit another wrote, since it may have died before its own sync.
func (l *Lock) makeDurable(file vfs.File, log *wal.Log) error {
	if l.wroteLast(log) {
		return nil
	}
	return file.Sync()
}

func (s *logSave) writePages(run []byte, first PageID) error {
	err := s.begin()
	for i, slot := 0, layoutFor(s.base.cipher).slot; err == nil && i < len(run)/slot; i++ {
		err = s.tx.Add(uint32(first)+uint32(i), run[i*slot:][:slot])
	}
	return err
}

func (s *logSave) commit(header page) error {
	defer s.release()
	written, err := s.tx.Commit(header)
	if err == nil {
		s.log = s.tx.Committed()
		s.lock.synced, s.lock.logged = logPosition{s.log.Salt, s.log.Generation}, s.log.End
	} else if written {
		err = errorf(s.lock.name, ErrInDoubt, "%v", err)
	}
	// The outcome is settled, whatever closing says.
	_ = s.file.Close()
	return err
}

func (s *logSave) abort() (err error) {
	defer s.release()
	if s.file == nil {
		return nil
	}
	if s.base.log == nil {
		err = s.lock.fs.Remove(s.lock.logPath())
	} else if s.tx != nil {
		err = s.tx.Abort()
	}
	return errors.Join(err, s.file.Close())
}
