package rowsort

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"mqdb/internal/vec"
	"mqdb/internal/vec/vectest"
)

func TestAgreesWithStableSort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := vectest.Size(t)
		keys := make([]Key, rapid.IntRange(1, 3).Draw(t, "keys"))
		values := make([][]vec.Value, len(keys))
		for k := range keys {
			keys[k] = Key{Descending: rapid.Bool().Draw(t, "descending"), NullsLast: rapid.Bool().Draw(t, "nulls last")}
			keys[k].Vector, values[k] = vectest.Vector(t, vectest.Type(t), n)
		}
		want := vec.Sequence(nil, 0, n)
		slices.SortStableFunc(want, func(i, j int32) int {
			for k, key := range keys {
				x, y := values[k][i], values[k][j]
				if x.Null != y.Null && key.NullsLast || x.Null == y.Null && key.Descending {
					x, y = y, x
				}
				if order := vectest.Compare(x, y); order != 0 {
					return order
				}
			}
			return 0
		})
		a := vec.NewArena(nil)
		defer a.Close()
		got, err := Order(t.Context(), a, n, keys, rapid.IntRange(1, 3).Draw(t, "threads"))
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v (%v), want %v", got, err, want)
		}
	})
}
