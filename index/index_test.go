package index

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func upTo(n int) []int32 {
	rows := make([]int32, n)
	for i := range rows {
		rows[i] = int32(i)
	}
	return rows
}

func drawSet(t *rapid.T) (set IntSet, contains func(int64) bool) {
	value := rapid.Int64Range(-5, 105)
	set, bounds := AllInts(), Range{value.Draw(t, "min") / 2, 105 - value.Draw(t, "max")/2}
	listed := rapid.SliceOf(value).Draw(t, "values")
	if len(listed) > 0 {
		set.KeepValues(listed)
	}
	set.KeepRange(bounds)
	return set, func(v int64) bool {
		return v >= bounds.Min && v <= bounds.Max && (len(listed) == 0 || slices.Contains(listed, v))
	}
}

func TestShareIsExactAtItsEnds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		set, contains := drawSet(t)
		first, size := rapid.Int64Range(0, 100).Draw(t, "first"), rapid.Int64Range(1, 20).Draw(t, "size")
		var inside int64
		for v := first; v < first+size; v++ {
			if contains(v) {
				inside++
			}
		}
		if got := set.Share(Range{first, first + size - 1}); got != float64(inside)/float64(size) {
			t.Fatalf("got %v for %d of %d", got, inside, size)
		}
	})
}

func TestRowSetAgreesWithAFilter(t *testing.T) {
	const n = 300
	column := func(row int) int64 { return int64(row / 3) }
	var set RowSet
	rapid.Check(t, func(t *rapid.T) {
		set.Reset(n)
		want := upTo(n)
		keep := func(test func(int32) bool) {
			want = slices.DeleteFunc(want, func(row int32) bool { return !test(row) })
		}
		for range rapid.IntRange(1, 4).Draw(t, "steps") {
			if rapid.Bool().Draw(t, "interval") {
				values, contains := drawSet(t)
				set.KeepSorted(column, &values)
				keep(func(row int32) bool { return contains(column(int(row))) })
				continue
			}
			var lists [][]int32
			for _, step := range rapid.SliceOfN(rapid.Int32Range(1, 90), 0, 3).Draw(t, "lists") {
				lists = append(lists, slices.DeleteFunc(upTo(n), func(row int32) bool { return row%step != 0 }))
			}
			set.KeepAny(lists...)
			keep(func(row int32) bool { return slices.Contains(slices.Concat(lists...), row) })
		}
		if set.Len() != len(want) || !slices.Equal(set.Rows(), want) {
			t.Fatalf("got %v, want %v", set.Rows(), want)
		}
	})
}

func buildBitmaps(keys []int64) (Bitmaps, Tally[int64], error) {
	var builder BitmapBuilder[int64]
	for _, key := range keys {
		builder.Add(key)
	}
	return builder.Finish(nil)
}

func TestBitmapsListEachValuesRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// The repeats reach every kind of container, and more than one.
		times := rapid.SampledFrom([]int{1, 50, 9000}).Draw(t, "times")
		keys := slices.Repeat(rapid.SliceOfN(rapid.Int64Range(0, 3), 0, 10).Draw(t, "keys"), times)
		bitmaps, tally, err := buildBitmaps(keys)
		lists := make([][]int32, len(tally.Keys))
		for code, rows := range tally.Rows {
			lists[code] = make([]int32, rows)
		}
		if err != nil || bitmaps.Decode(lists, len(keys)) != nil {
			t.Fatal("the bitmaps did not round-trip")
		}
		for code, key := range tally.Keys {
			if !slices.Equal(lists[code], slices.DeleteFunc(upTo(len(keys)), func(row int32) bool { return keys[row] != key })) {
				t.Fatalf("wrong rows for %d", key)
			}
		}
	})
}

func TestHashFindsEveryRowAndFewOthers(t *testing.T) {
	for _, n := range []int{0, 1, 5, 10000} {
		hashes := make([]uint64, n)
		for row := range hashes {
			hashes[row] = HashOf(fmt.Sprint(row / 2))
		}
		h, err := DecodeHash(AppendHash(nil, hashes), n)
		if err != nil {
			t.Fatal(err)
		}
		candidates := 0
		for row, hash := range hashes {
			found, err := h.Candidates(nil, []uint64{hash, hash})
			if err != nil || !slices.Contains(found, int32(row)) {
				t.Fatalf("row %d of %d: got %v, %v", row, n, found, err)
			}
			candidates += len(found)
		}
		if candidates > 2*n+n/10 {
			t.Errorf("%d candidates for %d pairs", candidates, n/2)
		}
	}
}

var sampleZoneMap = ZoneMap{
	Documents: Range{3, 9}, Pre: Range{1, 5}, Post: Range{1, 6},
	Types:  Tally[int64]{[]int64{2, 0}, []int{1, 2}},
	Depths: Tally[int64]{[]int64{0, -300}, []int{1, 2}},
	Langs:  Tally[string]{[]string{"go", ""}, []int{1, 2}},
}

func TestZoneMapRoundTrips(t *testing.T) {
	data := sampleZoneMap.Append(nil)
	if got, err := DecodeZoneMap(data, 3); err != nil || !reflect.DeepEqual(got, sampleZoneMap) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := DecodeZoneMap(data, 4); err == nil {
		t.Error("tallies that miss a row were accepted")
	}
}

func FuzzZoneMap(f *testing.F) {
	f.Add(sampleZoneMap.Append(nil))
	f.Fuzz(func(t *testing.T, data []byte) {
		if z, err := DecodeZoneMap(data, 3); err == nil && z.Langs.Count(func(string) bool { return true }) != 3 {
			t.Errorf("accepted %v", z)
		}
	})
}

func FuzzBitmaps(f *testing.F) {
	for _, keys := range [][]int64{{0, 1, 0, 1, 0, 1, 0, 1}, {0, 0, 0, 0, 1, 1, 1, 1}} {
		bitmaps, _, _ := buildBitmaps(keys)
		f.Add([]byte(bitmaps))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		lists := [][]int32{make([]int32, 4), make([]int32, 4)}
		if Bitmaps(data).Decode(lists, 8) == nil && (!slices.IsSorted(lists[0]) || lists[0][0] < 0 || lists[0][3] >= 8) {
			t.Errorf("accepted %v", lists)
		}
	})
}

func FuzzHash(f *testing.F) {
	f.Add(AppendHash(nil, []uint64{1, 2, 3, 1, 1 << 60}), uint64(1))
	f.Fuzz(func(t *testing.T, data []byte, hash uint64) {
		if h, err := DecodeHash(data, 5); err == nil {
			if found, _ := h.Candidates(nil, []uint64{hash}); len(found) > 0 && (found[0] < 0 || slices.Max(found) >= 5) {
				t.Errorf("found %v", found)
			}
		}
	})
}
