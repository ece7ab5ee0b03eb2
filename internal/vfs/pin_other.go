//go:build !linux

package vfs

// All of a file's pins are one shared lock, so a writer knows only whether there is any reader.

func (f *osFile) Pin(uint64) {
	if f.pins++; f.pins == 1 {
		// Where this fails, so does OldestPin, and then no page is reused.
		_ = f.lockShared()
	}
}

func (f *osFile) Unpin(uint64) {
	if f.pins--; f.pins == 0 {
		_ = f.unlock()
	}
}

func (f *osFile) OldestPin(newest uint64) uint64 {
	if f.tryLockAlone() != nil || f.unlock() != nil {
		return 0
	}
	return newest
}
