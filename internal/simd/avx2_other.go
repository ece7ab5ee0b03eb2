//go:build !amd64 || purego

package simd

const hasAVX2 = false

var (
	byteSumAVX2   = byteSumPortable
	runeCountAVX2 = runeCountPortable
	indexFoldAVX2 = indexFoldPortable

	dotAVX2             = dotPortable
	squaredDistanceAVX2 = squaredDistancePortable
	productsAVX2        = productsPortable
)
