//go:build darwin

package sysmem

import "golang.org/x/sys/unix"

func installed() int64 {
	size, _ := unix.SysctlUint64("hw.memsize")
	return int64(size)
}
