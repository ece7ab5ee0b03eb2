//go:build unix

package simd

import (
	"os"
	"strings"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A read past either end of the middle page faults.
func TestKernelsStayInsideTheirInput(t *testing.T) {
	size := os.Getpagesize()
	pages, err := unix.Mmap(-1, 0, 3*size, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = unix.Munmap(pages) }()
	page := pages[size : 2*size]
	if err := unix.Mprotect(page, unix.PROT_READ|unix.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	copy(page, strings.Repeat("aéあ", size))
	for n := 1; n < 200; n++ {
		for _, b := range [][]byte{page[:n], page[size-n:]} {
			s := unsafe.String(&b[0], n)
			ByteSum(b)
			if got, want := RuneCount(s), runeCountPortable(s); got != want {
				t.Errorf("%q has %d characters, not %d", s, want, got)
			}
			Dot(s, s)
			SquaredDistance(s, s)
			Products(s, s)
			for _, needle := range []string{"x", "xy", "\x00x\x00\x00\x00", s[n/2:]} {
				IndexFold(s, needle)
			}
		}
	}
}
