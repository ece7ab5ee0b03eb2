package keyset

import (
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"mqdb/internal/vec"
	"mqdb/internal/vec/vectest"
)

type row [3]vec.Value

// model numbers rows with a map.
type model struct {
	numbers map[row]int32
	rows    []row
}

func (m *model) number(rows []row, add bool) (ids []int32) {
	for _, r := range rows {
		id, known := m.numbers[r]
		if !known && add {
			id = int32(len(m.rows))
			m.numbers[r], m.rows = id, append(m.rows, r)
		} else if !known {
			id = Missing
		}
		ids = append(ids, id)
	}
	return ids
}

func rowsOf(columns []*vec.Vector) []row {
	rows := make([]row, columns[0].Len)
	for k, v := range columns {
		for i := range rows {
			rows[i][k] = v.Value(i)
		}
	}
	return rows
}

func TestAgreesWithMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		types := rapid.SliceOfN(rapid.Custom(vectest.Type), 1, len(row{})).Draw(t, "types")
		set, m := New(nil, types...), &model{numbers: map[row]int32{}}
		batch := func() []*vec.Vector {
			columns, n := make([]*vec.Vector, len(types)), vectest.Size(t)
			for k, of := range types {
				columns[k], _ = vectest.Vector(t, of, n)
			}
			return columns
		}
		for range rapid.IntRange(1, 4).Draw(t, "batches") {
			columns := batch()
			if rows := rowsOf(columns); !slices.Equal(set.Find(nil, columns...), m.number(rows, false)) {
				t.Fatal("Find differs")
			}
			var got []int32
			if rapid.Bool().Draw(t, "merge") {
				other := New(nil, types...)
				ids := other.Add(nil, columns...)
				got = vec.Gather(nil, set.Merge(nil, other), ids)
			} else {
				got = set.Add(nil, columns...)
			}
			if want := m.number(rowsOf(columns), true); !slices.Equal(got, want) || !slices.Equal(set.Find(nil, columns...), want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
		if got := rowsOf(set.Keys(nil)); !slices.Equal(got, m.rows) || set.Len() != len(m.rows) {
			t.Fatalf("the keys are %v, want %v", got, m.rows)
		}
		set.Seal()
		if columns := batch(); !slices.Equal(set.Find(nil, columns...), m.number(rowsOf(columns), false)) {
			t.Fatal("Find differs once the set is sealed")
		}
	})
}

func TestLargeSetsFindEveryKeyAndNoOther(t *testing.T) {
	const n = 3 * cachedSlots
	for _, of := range []vec.Type{vec.Int, vec.Text} {
		keys := func(first, step int) *vec.Vector {
			var values []vec.Value
			for i := first; i < n; i += step {
				values = append(values, vec.Value{Type: of, Int: int64(i - n/2), Text: strconv.Itoa(i)})
			}
			return vec.FromValues(nil, of, values)
		}
		set, other := New(nil, of), New(nil, of)
		set.Add(nil, keys(0, 2))
		other.Add(nil, keys(0, 4))
		set.Merge(nil, other)
		set.Seal()
		for i, id := range set.Find(nil, keys(-100, 1)) {
			want := int32(Missing)
			if i >= 100 && i%2 == 0 {
				want = int32(i-100) / 2
			}
			if id != want {
				t.Fatalf("%v key %d is number %d, not %d", of, i-100, id, want)
			}
		}
	}
}
