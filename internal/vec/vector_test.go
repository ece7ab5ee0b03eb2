package vec_test

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"mqdb/internal/vec"
	"mqdb/internal/vec/vectest"
)

func TestOperationsKeepValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		budget, of := vec.NewBudget(1<<30), vectest.Type(t)
		a := vec.NewArena(budget)
		v, want := vectest.Vector(t, of, vectest.Size(t))
		for range rapid.IntRange(1, 5).Draw(t, "steps") {
			v, want = drawOperation(t, a, v, want)
			if got := vectest.Values(v); !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
		kept := v.Retain(nil)
		a.Release(vec.Mark{})
		other, _ := vectest.Vector(t, of, v.Len)
		vec.Concat(a, of, other, other)
		if a.Close(); !slices.Equal(vectest.Values(kept), want) || budget.Used() != 0 {
			t.Fatalf("a retained vector changed with its arena, or %d bytes are still charged", budget.Used())
		}
	})
}

func drawOperation(t *rapid.T, a *vec.Arena, v *vec.Vector, values []vec.Value) (*vec.Vector, []vec.Value) {
	switch operation := rapid.SampledFrom([]string{"take", "concat", "null", "distill"}).Draw(t, "operation"); {
	case operation == "take" && v.Len > 0:
		rows := rapid.SliceOf(rapid.Int32Range(0, int32(v.Len)-1)).Draw(t, "rows")
		var taken []vec.Value
		for _, row := range rows {
			taken = append(taken, values[row])
		}
		return v.Take(a, append([]int32{}, rows...)), taken
	case operation == "concat":
		other, more := vectest.Vector(t, v.Type, vectest.Size(t))
		return vec.Concat(a, v.Type, v, other, v), slices.Concat(values, more, values)
	case operation == "null":
		return v.WithNullRow(a), append(values, vec.NullValue(v.Type))
	}
	if distinct, rows, ok := v.Distill(a); ok {
		return distinct.Take(a, rows), values
	}
	return v, values
}

func TestSelectionsSplitTheRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v, values := vectest.Vector(t, vectest.Type(t), vectest.Size(t))
		var want [2][]int32
		for row, value := range values {
			want[vec.Bit(value.Null)] = append(want[vec.Bit(value.Null)], int32(row))
		}
		present := v.NotNull(nil)
		if absent := vec.Others(nil, present, v.Len); !slices.Equal(present, want[0]) || !slices.Equal(absent, want[1]) {
			t.Fatalf("got %v and %v, want %v", present, absent, want)
		}
	})
}

func TestGuardReturnsWhatStoppedTheWork(t *testing.T) {
	budget, cause := vec.NewBudget(100), errors.New("enough")
	poll := func() error { vec.Heap(budget).Poll(); return nil }
	if err := vec.Guard(poll); err != nil {
		t.Errorf("before Stop: %v", err)
	}
	budget.Stop(cause)
	if err := vec.Guard(poll); !errors.Is(err, cause) {
		t.Errorf("after Stop: %v", err)
	}
	err := vec.Guard(func() error { vec.Alloc[int64](vec.Heap(budget), 13); return nil })
	if limit, ok := errors.AsType[*vec.MemoryLimitError](err); !ok || limit.Limit != 100 {
		t.Errorf("past the limit: %v", err)
	}
}
