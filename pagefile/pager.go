package pagefile

import (
	"bytes"
	"errors"
	"io/fs"
	"path/filepath"
	"sync"

	"mqdb/internal/vfs"
	"mqdb/pagefile/internal/wal"
)

// Pager follows the store at one path through its commits, whichever process
// makes them. It is safe for concurrent use.
//
// A commit writes only pages that are free, and pages 0 and 1. So a reader that
// has copied those two has a snapshot, for as long as the pages that it reaches
// are not reused, and it pins its generation to say so. It never waits.
type Pager struct {
	name string // as it was given
	path string // absolute, and with no links, so that all processes agree on its log and lock
	fs   vfs.FS

	encryption Encryption

	mu   sync.Mutex
	keys keyring
	// main and logFile are the files that have the names now, or nil.
	main, logFile *handle
	log           *wal.Log
	current       *state
	scratch       []byte

	// synced identifies the last commit that this Pager knows to be durable. The write lock guards it.
	synced logPosition
}

// handle is an open file that states share.
type handle struct {
	vfs.File
	info  fs.FileInfo
	users int
	pins  map[uint64]int
}

// state is a File and what keeps it readable.
type state struct {
	*File
	main, logFile *handle
	log           *wal.Log // nil unless it has commits
	// start is the file's bytes to the end of page 1. With rootPage, it is how a
	// state that has no log is told from a later one, even one with the same header.
	start, rootPage []byte
	users           int
}

// NewPager returns a Pager for a path, where there need not be a store yet. It opens nothing.
func NewPager(system vfs.FS, path string, encryption Encryption) *Pager {
	p := &Pager{name: path, path: path, fs: system, encryption: encryption}
	if _, isOS := system.(vfs.OS); !isOS {
		return p
	}
	if absolute, err := filepath.Abs(path); err == nil {
		p.path = absolute
	}
	if target, err := system.Resolve(p.path); err == nil {
		p.path = target
	} else if folder, err := system.Resolve(filepath.Dir(p.path)); err == nil {
		p.path = filepath.Join(folder, filepath.Base(p.path))
	}
	return p
}

// Location returns the store's absolute path, with no links in it.
func (p *Pager) Location() string { return p.path }

func (p *Pager) logPath() string { return p.path + ".wal" }

// Snapshot returns the last committed state, which can be read until release is
// called. It is the same File for as long as nothing is committed. It needs no
// write permission.
func (p *Pager) Snapshot() (file *File, release func(), err error) {
	s, err := p.acquire(false)
	if err != nil {
		return nil, nil, err
	}
	return s.File, sync.OnceFunc(func() { p.release(s) }), nil
}

// acquire returns the newest state, pinned. With salvage, that is the last before any damage in the log.
func (p *Pager) acquire(salvage bool) (*state, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	// The store, its log and its name cannot be read at one instant. What was
	// read stands if a second look finds the same, or the log vouches for it.
	const mostTries = 100
	var complaint string
	for try := 1; ; try++ {
		s, err := p.look(salvage)
		if locked, ok := errors.AsType[*lockedError](err); ok {
			// Nothing is pinned here, however long the answer takes.
			if err := p.unlock(locked.header); err != nil {
				return nil, err
			}
			continue
		}
		switch {
		case err == nil && s != nil:
			return s, nil
		case err != nil && (err.Error() == complaint || try >= mostTries):
			return nil, err
		case err != nil:
			complaint = err.Error()
		case try >= mostTries:
			return nil, errorf(p.name, ErrBusy, "it keeps changing")
		}
	}
}

// look returns the present state, or nil if that changed while it was being read.
func (p *Pager) look(salvage bool) (*state, error) {
	main, err := p.follow(&p.main, p.path)
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			pathErr.Path = p.name
		}
		return nil, err
	}
	// Pinning an older generation protects the newer ones too.
	var floor uint64
	if p.current != nil && p.current.main == main {
		floor = p.current.root.generation
	}
	main.pin(floor)
	defer main.unpin(floor)
	log, err := p.followLog(salvage)
	if err != nil {
		return nil, err
	}
	if !p.isCurrent(log) {
		s, err := p.read(log)
		if err != nil || !p.stillHolds(s) {
			return nil, err
		}
		p.setCurrent(s)
	}
	p.current.users++
	main.pin(p.current.root.generation)
	return p.current, nil
}

// follow makes a handle that of the file which has a name now.
func (p *Pager) follow(h **handle, path string) (*handle, error) {
	info, err := p.fs.Stat(path)
	if err == nil && *h != nil && p.fs.SameFile(info, (*h).info) {
		(*h).info = info
		return *h, nil
	}
	(*h).drop()
	if *h = nil; err != nil {
		return nil, err
	}
	file, err := p.fs.Open(path, vfs.Read)
	if err != nil {
		return nil, err
	}
	if info, err = file.Stat(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	*h = &handle{File: file, info: info, users: 1, pins: map[uint64]int{}}
	return *h, nil
}

// followLog returns the log's commits, or nil if there are none.
func (p *Pager) followLog(salvage bool) (*wal.Log, error) {
	before := p.logFile
	file, err := p.follow(&p.logFile, p.logPath())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if file != before || p.log == nil {
		p.log = &wal.Log{}
	}
	log, err := p.log.Advance(file, file.info.Size())
	if fault, damaged := errors.AsType[*wal.Fault](err); damaged && !salvage {
		return nil, p.logError(fault)
	} else if err != nil && !damaged {
		return nil, err
	}
	// A log is read anew after a fault, so that the fault is met again.
	if p.log = log; err != nil {
		p.log = nil
	}
	if log.Commits() == 0 {
		return nil, nil
	}
	return log, nil
}

func (p *Pager) logError(fault *wal.Fault) error {
	if fault.Code == wal.UnsupportedVersion {
		return errorf(p.name+".wal", ErrVersion, "%s", fault.Detail)
	}
	return errorf(p.name+".wal", ErrDamagedLog, "%s (--recovery-mode permissive keeps what it can, and sets the log aside)", fault.Detail)
}

// isCurrent reports whether nothing was committed since the current state was read.
func (p *Pager) isCurrent(log *wal.Log) bool {
	s := p.current
	return s != nil && s.main == p.main && s.log == log && (log != nil || p.mainHolds(s))
}

// mainHolds reports whether the store's own pages are those of a state.
func (p *Pager) mainHolds(s *state) bool {
	if s.rootPage != nil {
		// These bytes hold the header's fields, and the directory's CRC, id and generation.
		const telling = 64
		return p.main.has(s.start[:telling], 0) && p.main.has(s.rootPage[:telling], int64(s.header.directory)*pageSize)
	}
	if len(p.scratch) != len(s.start) {
		p.scratch = make([]byte, len(s.start))
	}
	_, err := identify(p.name, p.main, p.scratch)
	return err == nil && bytes.Equal(p.scratch, s.start)
}

func (h *handle) has(data []byte, offset int64) bool {
	found := make([]byte, len(data))
	_, err := h.ReadAt(found, offset)
	return err == nil && bytes.Equal(found, data)
}

// stillHolds reports whether a state that has just been read was not torn by a checkpoint or a replacement.
func (p *Pager) stillHolds(s *state) bool {
	if info, err := p.fs.Stat(p.path); err != nil || !p.fs.SameFile(info, s.main.info) {
		return false
	}
	if s.log != nil {
		return true
	}
	log, err := p.followLog(true)
	return err == nil && log == nil && p.mainHolds(s)
}

func (p *Pager) setCurrent(s *state) {
	old := p.current
	if p.current = s; s != nil {
		s.users++
		s.main.users++
		if s.logFile != nil {
			s.logFile.users++
		}
	}
	old.drop()
}

func (p *Pager) release(s *state) {
	p.mu.Lock()
	defer p.mu.Unlock()
	s.main.unpin(s.root.generation)
	s.drop()
}

// Close closes the files, once no snapshot needs them.
func (p *Pager) Close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.setCurrent(nil)
	p.main.drop()
	p.logFile.drop()
	p.main, p.logFile = nil, nil
}

func (s *state) drop() {
	if s == nil {
		return
	}
	if s.users--; s.users == 0 {
		s.main.drop()
		s.logFile.drop()
	}
}

func (h *handle) drop() {
	if h == nil {
		return
	}
	if h.users--; h.users == 0 {
		// Nothing was written through it, so nothing can be lost.
		_ = h.Close()
	}
}

func (h *handle) pin(generation uint64) {
	if h.pins[generation]++; h.pins[generation] == 1 {
		h.Pin(generation)
	}
}

func (h *handle) unpin(generation uint64) {
	if h.pins[generation]--; h.pins[generation] == 0 {
		delete(h.pins, generation)
		h.Unpin(generation)
	}
}
