package store

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"mqdb/columnar"
	"mqdb/internal/table"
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

// probes has a condition for each index. Each finds one of the kept blocks.
var probes = []table.Condition{
	{Column: colType, Values: []vec.Value{vec.TextValue("code")}},
	{Column: colLang, Values: []vec.Value{vec.TextValue("go")}},
	{Column: colDepth, Values: []vec.Value{vec.IntValue(1)}},
	{Column: colContent, Values: []vec.Value{vec.TextValue("Motivation")}},
	{Column: colPost, Values: []vec.Value{vec.IntValue(5)}},
	{Column: colDocumentID, Op: table.Greater, Values: []vec.Value{vec.IntValue(0)}},
}

func TestVersion1StoreKeepsOpening(t *testing.T) {
	s := mustOpen(t, keptStore, 0)
	compareTable(t, s.Blocks(), blockRows(keptDocuments()))
	compareTable(t, s.Documents(), documentRows(keptDocuments(), false))
	for _, probe := range probes {
		if rows, err := query(s.Blocks(), []int{colID}, nil, probe); err != nil || len(rows) != 1 {
			t.Errorf("%v: got %v, %v", probe, rows, err)
		}
	}
	if s.Root() != "/notes" || s.Size() != 8*pageSize {
		t.Errorf("root %q, size %d", s.Root(), s.Size())
	}
}

// exercise reads every column and uses every index.
func exercise(s *Store) error {
	_, err := query(s.Blocks(), allColumns(s.Blocks()), nil)
	if err == nil {
		_, err = query(s.Documents(), allColumns(s.Documents()), nil)
	}
	for i := 0; i < len(probes) && err == nil; i++ {
		_, err = query(s.Blocks(), allColumns(s.Blocks()), new(table.Counters), probes[i])
	}
	return err
}

func TestDamageToAnyPageThatIsReadIsReported(t *testing.T) {
	good, err := os.ReadFile(keptStore)
	check(t, err)
	path := filepath.Join(t.TempDir(), "damaged.mq-db")
	const catalog = 1
	for id := range len(good) / pageSize {
		// Moving a bit from one byte to another is damage that a sum cannot see.
		data := slices.Clone(good)
		page := data[id*pageSize:][:pageSize]
		page[0]--
		page[pageSize-1]++
		check(t, os.WriteFile(path, data, 0o600))
		for _, cacheBytes := range []int64{0, 1 << 20} {
			s, err := Open(path, Options{CacheBytes: cacheBytes})
			if err == nil {
				// The second run must not find anything half read in the cache.
				_ = exercise(s)
				err = errors.Join(exercise(s), s.Close())
			}
			holdsContent := page[0] != 2 || bytes.Contains(page, []byte("Motivation"))
			if id == catalog || !holdsContent {
				check(t, err)
			} else if !errors.Is(err, pagefile.ErrDamaged) || !strings.Contains(err.Error(), fmt.Sprintf("page %d:", id)) {
				t.Errorf("page %d: got %v", id, err)
			}
		}
	}
}

// forge makes a store of keptDocuments whose derived pages have any bytes, and good CRCs.
func forge(t testing.TB, extent, directory []byte) *pagefile.File {
	t.Helper()
	w, file := pagefile.CreateInMemory()
	for id, doc := range keptDocuments() {
		_, err := w.AddDocument(uint32(id), doc)
		check(t, err)
	}
	_, err := w.AddExtent(extent)
	check(t, errors.Join(err, w.Commit(directory)))
	return file
}

func TestNewerDirectoryIsRefusedByNumber(t *testing.T) {
	_, err := open(forge(t, nil, []byte{7}), Options{})
	if !errors.Is(err, pagefile.ErrVersion) || !strings.Contains(err.Error(), "version 7") {
		t.Errorf("got %v", err)
	}
}

func derivedBytes(t testing.TB) (extent, directory []byte) {
	t.Helper()
	s := mustOpen(t, keptStore, 0)
	extent = make([]byte, s.segments[0].extent.Size)
	_, err := s.derived.ReadExtent(extent, s.segments[0].extent, 0)
	check(t, err)
	return extent, encodeDirectory(s.root, s.segments)
}

func exerciseForged(t *testing.T, extent, directory []byte) {
	t.Helper()
	file := forge(t, extent, directory)
	for _, cacheBytes := range []int64{0, 1 << 20} {
		s, err := open(file, Options{CacheBytes: cacheBytes})
		if err == nil {
			err = exercise(s)
		}
		if _, typed := errors.AsType[*pagefile.Error](err); err != nil && !typed {
			t.Errorf("got %v", err)
		}
	}
}

func TestAFaultyWritersBytesCauseNoPanic(t *testing.T) {
	extent, directory := derivedBytes(t)
	for _, data := range [][]byte{extent, directory} {
		for i := range data {
			flip := byte(1) << (i % 8)
			data[i] ^= flip
			exerciseForged(t, extent, directory)
			data[i] ^= flip
		}
	}
}

func FuzzDerivedPages(f *testing.F) {
	extent, directory := derivedBytes(f)
	f.Add(extent, directory)
	f.Fuzz(exerciseForged)
}
