package vfs

import (
	"io/fs"
	"syscall"
	"time"
)

// ChangeTime returns when anything about a file last changed, or the zero time where the system does not say.
func ChangeTime(info fs.FileInfo) time.Time {
	if stat, ok := info.Sys().(*syscall.Stat_t); ok {
		return time.Unix(stat.Ctim.Unix())
	}
	return time.Time{}
}
