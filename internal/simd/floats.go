package simd

import (
	"encoding/binary"
	"math"
)

// The functions in this file take two lists of little-endian float32s, and
// ignore what the longer one has more. They add doubles, so no sum overflows.
// Each twin adds in the order of the assembly and fuses no operations, so every
// machine gives the same bits, and so the same order of nearest rows.

// lanes is the number of running sums, and of floats in vectorSize bytes.
const lanes = vectorSize / 4

// Dot returns the sum of the products of x and y.
func Dot(x, y string) (sum float64) {
	whole, n := split(x, y)
	if hasAVX2 && whole > 0 {
		sum = dotAVX2(x[:whole], y[:whole])
	} else {
		sum = dotPortable(x[:whole], y[:whole])
	}
	for at := whole; at < n; at += 4 {
		sum += float64(floatAt(x, at) * floatAt(y, at))
	}
	return sum
}

// SquaredDistance returns the sum of the squares of the differences of x and y.
func SquaredDistance(x, y string) (sum float64) {
	whole, n := split(x, y)
	if hasAVX2 && whole > 0 {
		sum = squaredDistanceAVX2(x[:whole], y[:whole])
	} else {
		sum = squaredDistancePortable(x[:whole], y[:whole])
	}
	for at := whole; at < n; at += 4 {
		difference := floatAt(x, at) - floatAt(y, at)
		sum += float64(difference * difference)
	}
	return sum
}

// Products returns Dot(x, y), Dot(x, x) and Dot(y, y) from one pass.
func Products(x, y string) (xy, xx, yy float64) {
	whole, n := split(x, y)
	if hasAVX2 && whole > 0 {
		xy, xx, yy = productsAVX2(x[:whole], y[:whole])
	} else {
		xy, xx, yy = productsPortable(x[:whole], y[:whole])
	}
	for at := whole; at < n; at += 4 {
		a, b := floatAt(x, at), floatAt(y, at)
		xy, xx, yy = xy+float64(a*b), xx+float64(a*a), yy+float64(b*b)
	}
	return xy, xx, yy
}

// split returns the bytes that fill whole registers, and that are whole floats.
func split(x, y string) (whole, n int) {
	n = min(len(x), len(y)) &^ 3
	return n &^ (vectorSize - 1), n
}

func floatAt(s string, at int) float64 {
	return float64(math.Float32frombits(binary.LittleEndian.Uint32([]byte(s[at : at+4]))))
}

func total(s *[lanes]float64) float64 {
	return s[0] + s[4] + (s[2] + s[6]) + (s[1] + s[5] + (s[3] + s[7]))
}

func dotPortable(x, y string) float64 {
	var sums [lanes]float64
	for at := 0; at < len(x); at += 4 {
		sums[at/4%lanes] += float64(floatAt(x, at) * floatAt(y, at))
	}
	return total(&sums)
}

func squaredDistancePortable(x, y string) float64 {
	var sums [lanes]float64
	for at := 0; at < len(x); at += 4 {
		difference := floatAt(x, at) - floatAt(y, at)
		sums[at/4%lanes] += float64(difference * difference)
	}
	return total(&sums)
}

func productsPortable(x, y string) (xy, xx, yy float64) {
	return dotPortable(x, y), dotPortable(x, x), dotPortable(y, y)
}
