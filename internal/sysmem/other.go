//go:build !linux && !darwin

package sysmem

func installed() int64 { return 0 }
