//go:build unix

package vfs

import (
	"io/fs"
	"os"
	"syscall"
)

// KeepOwner gives file the owner of old, as far as it may: only root can give a file away, but a member of its group can keep that.
func KeepOwner(file *os.File, old fs.FileInfo) {
	if stat, ok := old.Sys().(*syscall.Stat_t); ok && file.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = file.Chown(-1, int(stat.Gid))
	}
}
