//go:build !purego

package simd

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT

// byteSumAVX2 needs a positive multiple of vectorSize bytes.
//
//go:noescape
func byteSumAVX2(b []byte) uint32

//go:noescape
func runeCountAVX2(s string) int

// indexFoldAVX2 needs a needle, and at least vectorSize places where it could start.
//
//go:noescape
func indexFoldAVX2(s, lowerNeedle string) int

// The kernels on floats need two inputs of one length, a positive multiple of vectorSize bytes.

//go:noescape
func dotAVX2(x, y string) float64

//go:noescape
func squaredDistanceAVX2(x, y string) float64

//go:noescape
func productsAVX2(x, y string) (xy, xx, yy float64)
