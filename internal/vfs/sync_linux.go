package vfs

import (
	"errors"
	"io/fs"

	"golang.org/x/sys/unix"
)

// StartSync implements [EarlySyncer]. If it fails, the Sync that follows says why.
func (f *osFile) StartSync(offset, size int64) {
	_ = unix.SyncFileRange(int(f.Fd()), offset, size, unix.SYNC_FILE_RANGE_WRITE)
}

func (f *osFile) syncData() error {
	for {
		if err := unix.Fdatasync(int(f.Fd())); err == nil {
			return nil
		} else if !errors.Is(err, unix.EINTR) {
			return &fs.PathError{Op: "sync", Path: f.Name(), Err: err}
		}
	}
}
