package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"mqdb/columnar"
	"mqdb/internal/store/lru"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// keptDocuments is what testdata/version1.mq-db holds. Neither may ever change.
func keptDocuments() []*columnar.Document {
	span := func(line uint32) columnar.Span {
		return columnar.Span{StartLine: line, StartCol: 1, EndLine: line, EndCol: 9}
	}
	return []*columnar.Document{
		{Path: "guide.md", Size: 120, Modified: time.Unix(1700000000, 0), Hash: 42, Blocks: []columnar.Block{
			{Type: columnar.YAML, Content: "tags: [a]\nowner: {team: docs}", Pre: 1, Post: 2, Span: span(1), Properties: columnar.Properties{
				{Key: "tags", Value: []any{"a"}}, {Key: "owner", Value: columnar.Properties{{Key: "team", Value: "docs"}}},
			}},
			{Type: columnar.Heading, Content: "Motivation", Pre: 3, Post: 8, Span: span(5), Properties: columnar.Properties{
				{Key: "depth", Value: int64(1)}, {Key: "slug", Value: "motivation"},
			}},
			{Type: columnar.Paragraph, Content: strings.Repeat("Naïve *text*. ", 600), Pre: 4, Post: 5, Span: span(7)},
			{Type: columnar.Code, Content: "x := 1", Pre: 6, Post: 7, Span: span(9), Properties: columnar.Properties{{Key: "lang", Value: "go"}}},
		}},
		{Path: "empty.md"},
		{Size: 3, Blocks: []columnar.Block{{Type: columnar.HorizontalRule, Pre: 1, Post: 2}}},
	}
}

const keptStore = "testdata/version1.mq-db"

var keptTables = []string{"notes: 1 one", "notes: 2 two", "recent: CREATE VIEW recent AS SELECT * FROM notes"}

// probes has a condition for each index. Each finds one of the kept blocks.
var probes = []table.Condition{
	{Column: col.Type, Values: []vec.Value{vec.TextValue("code")}},
	{Column: col.Lang, Values: []vec.Value{vec.TextValue("go")}},
	{Column: col.Depth, Values: []vec.Value{vec.IntValue(1)}},
	{Column: col.Content, Values: []vec.Value{vec.TextValue("Motivation")}},
	{Column: col.Post, Values: []vec.Value{vec.IntValue(5)}},
	{Column: col.DocumentID, Op: table.Greater, Values: []vec.Value{vec.IntValue(0)}},
}

func TestVersion1StoreKeepsOpening(t *testing.T) {
	s := mustOpen(t, keptStore, 0)
	compareTable(t, s.Blocks(), blockRows(keptDocuments()))
	compareTable(t, s.Documents(), documentRows(keptDocuments(), false))
	for _, probe := range probes {
		if rows, err := query(s.Blocks(), []int{col.ID}, nil, probe); err != nil || len(rows) != 1 {
			t.Errorf("%v: got %v, %v", probe, rows, err)
		}
	}
	if got := contents(t, s)[len(blockRows(keptDocuments())):]; string(s.Origin()) != "origin" || !slices.Equal(got, keptTables) {
		t.Errorf("origin %q, tables %q", s.Origin(), got)
	}
	if faults, err := New(keptStore, Options{}).Check(t.Context()); faults != nil || err != nil {
		t.Errorf("check gives %v, %v", faults, err)
	}
}

// exercise reads every column and uses every index.
func exercise(s *Snapshot) error {
	_, err := query(s.Blocks(), allColumns(s.Blocks()), nil)
	if err == nil {
		_, err = query(s.Documents(), allColumns(s.Documents()), nil)
	}
	for i := 0; i < len(probes) && err == nil; i++ {
		_, err = query(s.Blocks(), allColumns(s.Blocks()), new(table.Counters), probes[i])
	}
	for _, entry := range s.Catalog().Entries() {
		if err == nil && entry.Table != nil {
			_, err = query(entry.Table, allColumns(entry.Table), nil, table.Condition{Op: table.Greater, Values: []vec.Value{vec.IntValue(0)}})
		}
	}
	for i := 0; i < len(s.segments) && err == nil; i++ {
		_, err = s.records(s.segments[i])
	}
	return err
}

func TestDamageToAnyPageThatIsReadIsReported(t *testing.T) {
	good, err := os.ReadFile(keptStore)
	check(t, err)
	path := filepath.Join(t.TempDir(), "damaged.mq-db")
	for id := range len(good) / pageSize {
		// Moving a bit from one byte to another is damage that a sum cannot see.
		data := slices.Clone(good)
		page := data[id*pageSize:][:pageSize]
		page[0]--
		page[pageSize-1]++
		check(t, os.WriteFile(path, data, 0o600))
		for _, cacheBytes := range []int64{0, 1 << 20} {
			s, err := open(t, New(path, Options{CacheBytes: cacheBytes}))
			if err == nil {
				// The second run must not find anything half read in the cache.
				_ = exercise(s)
				err = exercise(s)
			}
			// No query reads the catalog, or the directory's copy.
			if kind := page[0] + 1; kind == 2 || kind == 18 {
				check(t, err)
			} else if !errors.Is(err, pagefile.ErrDamaged) || !strings.Contains(err.Error(), fmt.Sprintf("page %d:", id)) {
				t.Errorf("page %d: got %v", id, err)
			}
		}
	}
}

// derivedBytes is all of the kept store that the store's own code decodes.
type derivedBytes struct{ rows, segment, list, directory []byte }

func keptBytes(t testing.TB) derivedBytes {
	t.Helper()
	s := mustOpen(t, keptStore, 0)
	read := func(e pagefile.Extent) []byte {
		data := make([]byte, e.Size)
		_, err := s.derived.ReadExtent(data, e, 0)
		check(t, err)
		return data
	}
	rows := read(pagefile.Extent{First: s.segments[0].extent.First - 1, Size: 1000})
	return derivedBytes{rows, read(s.segments[0].extent), read(s.list), s.encode()}
}

// exerciseForged reads a store like the kept one, whose derived pages have any bytes and good CRCs.
func exerciseForged(t *testing.T, rows, segment, list, directory []byte) {
	t.Helper()
	w, file := pagefile.CreateInMemory()
	for id, doc := range keptDocuments() {
		_, err := w.AddDocument(uint32(id), doc)
		check(t, err)
	}
	for _, extent := range [][]byte{rows, segment, list} {
		_, err := w.AddExtent(extent)
		check(t, err)
	}
	check(t, w.Commit(directory))
	for _, cacheBytes := range []int64{0, 1 << 20} {
		s, err := readSnapshot(file, lru.New(cacheBytes), nil)
		if err == nil {
			err = errors.Join(exercise(s), s.check(t.Context(), func(error) {}))
		}
		if _, typed := errors.AsType[*pagefile.Error](err); err != nil && !typed {
			t.Errorf("got %v", err)
		}
	}
}

func TestAFaultyWritersBytesCauseNoPanic(t *testing.T) {
	b := keptBytes(t)
	for _, data := range [][]byte{b.rows[:100], b.segment, b.list, b.directory} {
		// The fuzzer has the time for the rest.
		for i := 0; i < len(data); i += 1 + len(data)/200 {
			flip := byte(1) << (i % 8)
			data[i] ^= flip
			exerciseForged(t, b.rows, b.segment, b.list, b.directory)
			data[i] ^= flip
		}
	}
}

func FuzzDerivedPages(f *testing.F) {
	b := keptBytes(f)
	f.Add(b.rows, b.segment, b.list, b.directory)
	f.Fuzz(exerciseForged)
}
