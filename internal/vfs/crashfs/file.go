package crashfs

import (
	"io"
	"io/fs"
	"maps"
	"slices"
	"time"

	"mqdb/internal/vfs"
)

const sectorSize = 512

// node is a file, whatever its names.
type node struct {
	// data is synced with the pending edits applied. synced is never modified.
	data, synced []byte
	pending      []edit
	claimant     vfs.File
	pins         map[pin]bool
}

// edit writes data at an offset, or if data is nil cuts the file there.
type edit struct {
	offset int
	data   []byte
}

type pin struct {
	by         *file
	generation uint64
}

func (e edit) applyTo(data []byte) []byte {
	if end := e.offset + len(e.data); end > len(data) {
		data = append(data, make([]byte, end-len(data))...)
	}
	if copy(data[e.offset:], e.data); e.data == nil {
		return data[:e.offset]
	}
	return data
}

func (n *node) edit(e edit) { n.data, n.pending = e.applyTo(n.data), append(n.pending, e) }

func (n *node) afterPowerLoss(survives func() bool) []byte {
	data := slices.Clone(n.synced)
	for _, e := range n.pending {
		if e.data == nil && survives() {
			data = e.applyTo(data)
		}
		for len(e.data) > 0 {
			size := min(len(e.data), sectorSize-e.offset%sectorSize)
			if survives() {
				data = edit{e.offset, e.data[:size]}.applyTo(data)
			}
			e = edit{e.offset + size, e.data[size:]}
		}
	}
	return data
}

func (n *node) info() fs.FileInfo { return info{node: n, size: int64(len(n.data))} }

type info struct {
	node *node
	size int64
}

func (info) Name() string       { return "" }
func (i info) Size() int64      { return i.size }
func (info) Mode() fs.FileMode  { return 0o644 }
func (info) ModTime() time.Time { return time.Time{} }
func (info) IsDir() bool        { return false }
func (i info) Sys() any         { return i.node }

// file is an open node.
type file struct {
	fs               *FS
	node             *node
	writable, closed bool
}

// do runs an operation on an open file. One that changes it may be made to fail.
func (f *file) do(changes bool, operation func(*node)) error {
	f.fs.mu.Lock()
	defer f.fs.mu.Unlock()
	switch {
	case f.closed:
		return fs.ErrClosed
	case changes && !f.writable:
		return fs.ErrPermission
	case changes && f.fs.change() != nil:
		return ErrInjected
	}
	operation(f.node)
	return nil
}

func (f *file) ReadAt(p []byte, offset int64) (count int, err error) {
	err = f.do(false, func(n *node) { count = copy(p, n.data[min(int(offset), len(n.data)):]) })
	if err == nil && count < len(p) {
		err = io.EOF
	}
	return count, err
}

func (f *file) WriteAt(p []byte, offset int64) (count int, err error) {
	write := func(n *node) {
		if count > 0 {
			n.edit(edit{int(offset), slices.Clone(p[:count])})
		}
	}
	count = len(p)
	if err = f.do(true, write); err != nil {
		if count = 0; f.fs.justFailed() {
			count = len(p) / 2
			_ = f.do(false, write)
		}
	}
	return count, err
}

func (s *FS) justFailed() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.changes == s.failAt
}

func (f *file) Truncate(size int64) error {
	return f.do(true, func(n *node) { n.edit(edit{offset: int(size)}) })
}

func (f *file) Sync() error {
	return f.do(true, func(n *node) { n.synced, n.pending = slices.Clone(n.data), nil })
}

func (f *file) Stat() (stat fs.FileInfo, err error) {
	err = f.do(false, func(n *node) { stat = n.info() })
	return stat, err
}

func (f *file) Chmod(fs.FileMode) error { return f.do(false, func(*node) {}) }

func (f *file) Close() error {
	return f.do(false, func(n *node) {
		if f.closed = true; n.claimant == vfs.File(f) {
			n.claimant = nil
		}
		maps.DeleteFunc(n.pins, func(p pin, _ bool) bool { return p.by == f })
	})
}

func (f *file) Pin(generation uint64) {
	_ = f.do(false, func(n *node) {
		if n.pins == nil {
			n.pins = map[pin]bool{}
		}
		n.pins[pin{f, generation}] = true
	})
}

func (f *file) Unpin(generation uint64) {
	_ = f.do(false, func(n *node) { delete(n.pins, pin{f, generation}) })
}

func (f *file) OldestPin(newest uint64) uint64 {
	_ = f.do(false, func(n *node) {
		for p := range n.pins {
			if p.by != f {
				newest = min(newest, p.generation)
			}
		}
	})
	return newest
}
