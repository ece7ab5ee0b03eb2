package lsm

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"mqdb/pagefile"
)

func read(s Set, source Source, from, to []byte) (keys []string, err error) {
	c := s.Cursor(source)
	for c.Seek(from, to); c.Next(); {
		keys = append(keys, string(c.Key()))
	}
	return keys, c.Err()
}

func TestASetAgreesWithAMap(t *testing.T) {
	r, model := rand.New(rand.NewPCG(1, 1)), map[string]bool{}
	randomKey := func() string { return fmt.Sprint(strings.Repeat("k", r.IntN(3)*15), r.IntN(4000)) }
	var s Set
	for range 300 {
		var keys Keys
		for range []int{1, 1, 3, 40, 2000}[r.IntN(5)] {
			key := randomKey()
			keys.Data, model[key] = append(keys.Data, key...), !model[key]
			keys.End()
		}
		var err error
		if s, err = s.Toggle(Source{}, &keys); err != nil || len(s.levels) > 8 {
			t.Fatalf("%d levels, %v", len(s.levels), err)
		}
		from, to := randomKey(), randomKey()
		want := slices.DeleteFunc(slices.Collect(maps.Keys(model)), func(key string) bool { return !model[key] || key < from || key >= to })
		slices.Sort(want)
		if got, err := read(s, Source{}, []byte(from), []byte(to)); err != nil || !slices.Equal(got, want) {
			t.Fatalf("from %s to %s: got %d keys and %v, want %d", from, to, len(got), err, len(want))
		}
	}
}

func FuzzLevel(f *testing.F) {
	var w levelWriter
	for i := range 300 {
		w.add(fmt.Appendf(nil, "%04d", i))
	}
	sample := w.finish()
	f.Add(sample.data, uint16(sample.fenceAt), []byte("0150"))
	f.Fuzz(func(t *testing.T, data []byte, fenceAt uint16, from []byte) {
		pages, file := pagefile.CreateInMemory()
		extent, err := pages.AddExtent(data)
		if err != nil || pages.Commit(nil) != nil || fenceAt == 0 || int(fenceAt) > len(data) {
			return
		}
		s := Set{[]*Level{{extent: extent, count: 1, fenceAt: int(fenceAt), greatest: []byte{0xFF}}}}
		if keys, err := read(s, Source{File: file}, from, nil); err == nil && len(keys) > 0 && keys[0] < string(from) {
			t.Errorf("%q is before %q", keys[0], from)
		}
	})
}
