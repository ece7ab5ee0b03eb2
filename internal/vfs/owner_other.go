//go:build !unix

package vfs

import (
	"io/fs"
	"os"
)

// KeepOwner does nothing where a new file takes its rights from its folder.
func KeepOwner(*os.File, fs.FileInfo) {}
