package vfs

import (
	"errors"
	"io/fs"
	"math"
	"os"

	"golang.org/x/sys/windows"
)

const readAndWrite = windows.GENERIC_READ | windows.GENERIC_WRITE

func open(path string, mode Mode) (*os.File, error) {
	access, disposition := uint32(readAndWrite), uint32(windows.OPEN_EXISTING)
	if mode == Read {
		access = windows.GENERIC_READ
	} else if mode == Create {
		disposition = windows.CREATE_NEW
	}
	return createFile(path, access, windows.FILE_SHARE_READ|windows.FILE_SHARE_WRITE, disposition)
}

// createFile differs from os.OpenFile in that the file can be removed while it is open.
func createFile(path string, access, share, disposition uint32) (*os.File, error) {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	handle, err := windows.CreateFile(name, access, share|windows.FILE_SHARE_DELETE, nil, disposition, windows.FILE_ATTRIBUTE_NORMAL, 0)
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return os.NewFile(uintptr(handle), path), nil
}

// Claim implements FS. The share mode is the lock: it admits no other writer.
func (OS) Claim(path string) (File, error) {
	file, err := createFile(path, readAndWrite, windows.FILE_SHARE_READ, windows.OPEN_ALWAYS)
	if errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_DELETE_PENDING) {
		return nil, ErrClaimed
	} else if err != nil {
		return nil, err
	}
	return &osFile{File: file}, nil
}

// SyncFolder implements FS. Windows has no such call: NTFS journals names.
func (OS) SyncFolder(string) error { return nil }

// pinnedByte lies past the end of any store, since Windows refuses reads and writes of locked bytes.
func pinnedByte() *windows.Overlapped { return &windows.Overlapped{OffsetHigh: math.MaxInt32} }

func (f *osFile) lockShared() error {
	return windows.LockFileEx(windows.Handle(f.Fd()), 0, 0, 1, 0, pinnedByte())
}

func (f *osFile) tryLockAlone() error {
	return windows.LockFileEx(windows.Handle(f.Fd()), windows.LOCKFILE_EXCLUSIVE_LOCK|windows.LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, pinnedByte())
}

func (f *osFile) unlock() error {
	return windows.UnlockFileEx(windows.Handle(f.Fd()), 0, 1, 0, pinnedByte())
}
