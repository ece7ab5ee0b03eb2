// Package sysmem tells how much memory the process may use.
package sysmem

import "sync"

// assumed stands in where the system does not say.
const assumed = 8 << 30

// Total returns the bytes of RAM, or the container's limit if that is lower.
func Total() int64 { return total() }

var total = sync.OnceValue(func() int64 {
	if size := installed(); size > 0 {
		return size
	}
	return assumed
})
