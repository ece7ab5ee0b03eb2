//go:build !linux && !darwin

package vfs

import (
	"io/fs"
	"time"
)

// ChangeTime returns when anything about a file last changed, or the zero time where the system does not say.
func ChangeTime(fs.FileInfo) time.Time { return time.Time{} }
