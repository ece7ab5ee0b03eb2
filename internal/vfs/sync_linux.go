package vfs

import "golang.org/x/sys/unix"

// StartSync implements [EarlySyncer]. If it fails, the Sync that follows says why.
func (f *osFile) StartSync(offset, size int64) {
	_ = unix.SyncFileRange(int(f.Fd()), offset, size, unix.SYNC_FILE_RANGE_WRITE)
}
