package codec

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestIntsRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		base, n := rapid.Int64().Draw(t, "base"), rapid.IntRange(1, 200).Draw(t, "length")
		noise := rapid.SliceOfN(rapid.Uint64(), n, n).Draw(t, "noise")
		for width := range uint(65) {
			values := make([]int64, n)
			for i := range values {
				values[i] = base + int64(noise[i]*0x9e3779b97f4a7c15&lowBits(width))
			}
			c := NewCursor(AppendInts(nil, values))
			column := c.Ints(n)
			if c.Err() != nil || c.Len() != 0 || column.Min() != slices.Min(values) {
				t.Fatalf("width %d: error %v, %d bytes left, least %d", width, c.Err(), c.Len(), column.Min())
			}
			whole, picked, rows := make([]int64, n), make([]int64, n), make([]int32, n)
			for i := range rows {
				rows[i] = int32(noise[i] % uint64(n))
			}
			Unpack(whole, column, nil, 7)
			Unpack(picked, column, rows, 7)
			for i, want := range values {
				if column.At(i) != want || whole[i] != want+7 || picked[i] != values[rows[i]]+7 {
					t.Fatalf("width %d, value %d: got %d, %d and %d", width, i, column.At(i), whole[i], picked[i])
				}
			}
		}
	})
}

func TestIntsCutShortAreRefused(t *testing.T) {
	data := AppendInts(nil, []int32{1, 500, 70000})
	for size := range data {
		if c := NewCursor(data[:size]); c.Ints(3).At(2) != 0 || c.Err() == nil {
			t.Errorf("%d of %d bytes were accepted", size, len(data))
		}
	}
}

func FuzzInts(f *testing.F) {
	f.Add(AppendInts(nil, []int64{1, -5, 1 << 62}), uint16(3))
	f.Add(AppendInts(nil, slices.Repeat([]int32{3, 900}, 100)), uint16(200))
	f.Fuzz(func(t *testing.T, data []byte, n uint16) {
		column, values := NewCursor(data).Ints(int(n)), make([]int64, n)
		Unpack(values, column, nil, 0)
		for i, value := range values {
			if column.At(i) != value {
				t.Fatalf("value %d is both %d and %d", i, column.At(i), value)
			}
		}
	})
}
