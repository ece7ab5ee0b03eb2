package store

import (
	"encoding/binary"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"mqdb/columnar"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

var le = binary.LittleEndian

// mixed has empty documents, several segments, and one of more than a batch.
func mixed() []*columnar.Document {
	sizes := []int{0, 40, 3, 700, 0, 0, 900, vec.BatchSize + 500, 0, 1, 300}
	return corpus(append(sizes, slices.Repeat([]int{2}, 600)...)...)
}

// tightCache holds one segment of mixed, and not all of them.
const tightCache = 1500 << 10

// configurations opens the same documents in every way that there is.
func configurations(t *testing.T, docs []*columnar.Document) map[string]*Snapshot {
	t.Helper()
	inMemory, err := InMemory(Options{}, adding(docs...))
	check(t, err)
	path, bare := save(t, docs), saveBare(t, docs)
	return map[string]*Snapshot{
		"streamed": mustOpen(t, path, 0), "cached": mustOpen(t, path, 1<<30), "evicting": mustOpen(t, path, tightCache),
		"bare": mustOpen(t, bare, 0), "bare cached": mustOpen(t, bare, 1<<30), "memory": inMemory.last,
	}
}

func TestEveryColumnRoundTrips(t *testing.T) {
	for _, docs := range [][]*columnar.Document{nil, corpus(0), mixed()} {
		blocks := blockRows(docs)
		for name, s := range configurations(t, docs) {
			t.Run(name, func(t *testing.T) {
				compareTable(t, s.Blocks(), blocks)
				compareTable(t, s.Documents(), documentRows(docs, strings.HasPrefix(name, "bare")))
				if b, d := s.Blocks().Estimate(nil), s.Documents().Estimate(nil); b != int64(len(blocks)) || d != int64(len(docs)) {
					t.Errorf("estimated %d blocks and %d documents", b, d)
				}
			})
		}
	}
}

func drawCondition(t *rapid.T, tab table.Table, rows []row) table.Condition {
	var indexed []table.Condition
	for column := range tab.Columns() {
		for op := table.In; op <= table.GreaterOrEqual; op++ {
			if tab.Index(column, op) != "" {
				indexed = append(indexed, table.Condition{Column: column, Op: op})
			}
		}
	}
	indexed = append(indexed, slices.DeleteFunc(slices.Clone(indexed), func(c table.Condition) bool { return c.Op != table.In })...)
	c, count := rapid.SampledFrom(indexed).Draw(t, "condition"), 1
	if c.Op == table.In {
		count = rapid.IntRange(1, 4).Draw(t, "values")
	}
	for range count {
		// The multiplier spreads rapid's small numbers over the table.
		value := rows[rapid.IntRange(0, 1<<16).Draw(t, "row")*7919%len(rows)][c.Column]
		if value.Null = false; value.Type == vec.Int {
			near := []int64{value.Int, value.Int - 1, value.Int + 1, math.MinInt64, math.MaxInt64}
			value.Int = rapid.SampledFrom(near).Draw(t, "value")
		}
		c.Values = append(c.Values, value)
	}
	return c
}

func TestConditionsSelectWhatAFilterWould(t *testing.T) {
	docs := mixed()
	stores := configurations(t, docs)
	for _, subject := range []struct {
		of       func(*Snapshot) table.Table
		rows     []row
		document int
		columns  int
	}{
		{(*Snapshot).Blocks, blockRows(docs), col.DocumentID, col.OfBlocks},
		{(*Snapshot).Documents, documentRows(docs, false), col.DocID, col.DocSize},
	} {
		rapid.Check(t, func(t *rapid.T) {
			var conditions []table.Condition
			want := slices.Clone(subject.rows)
			for range rapid.IntRange(1, 3).Draw(t, "conditions") {
				c := drawCondition(t, subject.of(stores["streamed"]), subject.rows)
				conditions = append(conditions, c)
				want = slices.DeleteFunc(want, func(r row) bool { return !meets(r, c) })
			}
			matched := map[int64]bool{}
			for _, r := range want {
				matched[r[subject.document].Int] = true
			}
			columns := []int{0, rapid.IntRange(1, subject.columns-1).Draw(t, "column")}
			for _, name := range slices.Sorted(maps.Keys(stores)) {
				t.Log(name)
				var counters table.Counters
				tab := subject.of(stores[name])
				got, err := query(tab, columns, &counters, conditions...)
				check(t, err)
				compare(t, got, want, columns)
				if skipped := counters.DocumentsSkipped.Load(); skipped != int64(len(docs)-len(matched)) {
					t.Fatalf("skipped %d of %d documents, and %d match", skipped, len(docs), len(matched))
				}
				if len(want) > 0 && tab.Estimate(conditions) == 0 {
					t.Fatalf("estimated no rows of %d", len(want))
				}
			}
		})
	}
}

func TestRowsLoadInAnyOrder(t *testing.T) {
	docs := corpus(50, 400, 30)
	blocks := blockRows(docs)
	for name, s := range configurations(t, docs) {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			picks := rapid.SliceOf(rapid.Int32Range(0, int32(len(blocks)-1))).Draw(t, "rows")
			var want []row
			for _, pick := range picks {
				want = append(want, blocks[pick])
			}
			columns := allColumns(s.Blocks())
			scan, err := s.Blocks().Scan(columns, nil, nil)
			check(t, err)
			check(t, eachBatch(scan, func(a *vec.Arena, b *vec.Batch) error {
				got, err := appendRows(nil, a, b.Select(a, picks))
				check(t, err)
				compare(t, got, want, columns)
				return nil
			}))
		}))
	}
}

func TestScansReadOnlyThePagesTheyNeed(t *testing.T) {
	path := save(t, mixed())
	pagesRead := func(s *Snapshot, column int, conditions ...table.Condition) int64 {
		var counters table.Counters
		_, err := query(s.Blocks(), []int{column}, &counters, conditions...)
		check(t, err)
		return counters.PagesRead.Load()
	}
	streamed, cached := mustOpen(t, path, 0), mustOpen(t, path, 1<<30)
	if n := pagesRead(streamed, col.Type); n > 3*int64(len(streamed.segments)) {
		t.Errorf("block_type took %d pages", n)
	}
	if n := pagesRead(streamed, col.Content, table.Condition{Column: col.ID, Values: []vec.Value{vec.IntValue(50)}}); n > 8 {
		t.Errorf("one row's content took %d pages", n)
	}
	if n := pagesRead(streamed, col.Content, table.Condition{Column: col.Lang, Values: []vec.Value{vec.TextValue("cobol")}}); n != 0 {
		t.Errorf("a language that no segment has took %d pages", n)
	}
	if first, second := pagesRead(cached, col.Content), pagesRead(cached, col.Content); first == 0 || second != 0 {
		t.Errorf("with a cache, content took %d pages and then %d", first, second)
	}
}

func TestConcurrentScansShareABoundedCache(t *testing.T) {
	docs := mixed()
	s, want := mustOpen(t, save(t, docs), tightCache), blockRows(docs)
	var results [4][]row
	var errs [4]error
	var group sync.WaitGroup
	for i := range results {
		group.Go(func() { results[i], errs[i] = query(s.Blocks(), allColumns(s.Blocks()), nil) })
	}
	group.Wait()
	check(t, errors.Join(errs[:]...))
	for _, got := range results {
		compare(t, got, want, allColumns(s.Blocks()))
	}
	if size := s.cache.Size(); size == 0 || size > tightCache {
		t.Errorf("the cache holds %d bytes", size)
	}
}

func TestOversizeValuesAreStillFound(t *testing.T) {
	long := strings.Repeat("é", 40000)
	docs := []*columnar.Document{{Path: "long.md", Blocks: []columnar.Block{
		{Type: columnar.Heading, Content: long, Pre: 1, Post: 4, Properties: columnar.Properties{{Key: "depth", Value: int64(1)}}},
		{Type: columnar.Code, Pre: 2, Post: 3, Properties: columnar.Properties{{Key: "lang", Value: long}}},
	}}}
	for name, s := range configurations(t, docs) {
		for i, column := range []int{col.Content, col.Lang} {
			got, err := query(s.Blocks(), []int{col.ID}, nil, table.Condition{Column: column, Values: []vec.Value{vec.TextValue(long)}})
			check(t, err)
			if len(got) != 1 || got[0][0].Int != int64(i) {
				t.Errorf("%s: column %d gave %v", name, column, got)
			}
		}
	}
}

func TestScanRefusesAConditionWithNoIndex(t *testing.T) {
	s := mustOpen(t, save(t, corpus(3)), 0)
	if _, err := s.Blocks().Scan(nil, []table.Condition{{Column: col.Text, Values: []vec.Value{vec.TextValue("a")}}}, nil); err == nil {
		t.Error("the condition was ignored")
	}
}
