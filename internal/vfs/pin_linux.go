package vfs

import "golang.org/x/sys/unix"

// A pin is a read lock on the byte whose offset is the generation. The lock
// belongs to the open file and not to the process, and stops no read or write.

func (f *osFile) Pin(generation uint64)   { f.setLock(unix.F_RDLCK, generation) }
func (f *osFile) Unpin(generation uint64) { f.setLock(unix.F_UNLCK, generation) }

func (f *osFile) setLock(kind int16, generation uint64) {
	// Where this fails, so does OldestPin, and then no page is reused.
	_ = unix.FcntlFlock(f.Fd(), unix.F_OFD_SETLK, &unix.Flock_t{Type: kind, Start: int64(generation), Len: 1})
}

func (f *osFile) OldestPin(newest uint64) uint64 {
	// The system names any one lock in a range, so the range shrinks until it has none.
	for newest > 0 {
		probe := unix.Flock_t{Type: unix.F_WRLCK, Len: int64(newest)}
		if unix.FcntlFlock(f.Fd(), unix.F_OFD_GETLK, &probe) != nil {
			return 0
		}
		if probe.Type == unix.F_UNLCK {
			break
		}
		newest = uint64(probe.Start)
	}
	return newest
}
