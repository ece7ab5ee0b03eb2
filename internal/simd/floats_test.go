package simd

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"testing"
)

// randomFloats returns n floats of very different sizes, at an odd address.
func randomFloats(r *rand.Rand, n int) string {
	bytes := []byte{0}
	for range n {
		bytes = binary.LittleEndian.AppendUint32(bytes, math.Float32bits(float32(math.Ldexp(r.NormFloat64(), r.IntN(40)-20))))
	}
	return string(bytes)[1:]
}

func TestFloatKernelsGiveTheBitsOfTheirTwins(t *testing.T) {
	if !hasAVX2 {
		t.Skip("only the twins run here")
	}
	r := rand.New(rand.NewPCG(1, 2))
	for n := lanes; n <= 2048; n += lanes {
		x, y := randomFloats(r, n), randomFloats(r, n)
		got := [5]float64{dotAVX2(x, y), squaredDistanceAVX2(x, y)}
		want := [5]float64{dotPortable(x, y), squaredDistancePortable(x, y)}
		got[2], got[3], got[4] = productsAVX2(x, y)
		if want[2], want[3], want[4] = productsPortable(x, y); got != want {
			t.Fatalf("%d floats give %v, want %v", n, got, want)
		}
	}
}

func TestFloatKernelsAddEveryElement(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for n := range 70 {
		x, y := randomFloats(r, n), randomFloats(r, n+n%2)
		var xy, xx, yy, distance float64
		for at := 0; at < len(x); at += 4 {
			a, b := floatAt(x, at), floatAt(y, at)
			xy, xx, yy, distance = xy+a*b, xx+a*a, yy+b*b, distance+(a-b)*(a-b)
		}
		got := [5]float64{Dot(x, y), SquaredDistance(x, y)}
		got[2], got[3], got[4] = Products(x, y)
		for i, want := range [5]float64{xy, distance, xy, xx, yy} {
			if math.Abs(got[i]-want) > 1e-14*(xx+yy) {
				t.Errorf("result %d of %d floats is %v, want %v", i, n, got[i], want)
			}
		}
	}
}

func BenchmarkProducts(b *testing.B) {
	r := rand.New(rand.NewPCG(5, 6))
	x, y := randomFloats(r, 768), randomFloats(r, 768)
	b.SetBytes(int64(len(x)))
	for b.Loop() {
		Products(x, y)
	}
}
