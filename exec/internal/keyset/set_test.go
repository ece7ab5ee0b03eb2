package keyset

import (
	"slices"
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
		for range rapid.IntRange(1, 4).Draw(t, "batches") {
			columns, n := make([]*vec.Vector, len(types)), vectest.Size(t)
			for k, of := range types {
				columns[k], _ = vectest.Vector(t, of, n)
			}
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
	})
}
