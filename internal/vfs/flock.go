//go:build unix && !linux

package vfs

import "golang.org/x/sys/unix"

func (f *osFile) lockShared() error   { return unix.Flock(int(f.Fd()), unix.LOCK_SH) }
func (f *osFile) tryLockAlone() error { return unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB) }
func (f *osFile) unlock() error       { return unix.Flock(int(f.Fd()), unix.LOCK_UN) }
