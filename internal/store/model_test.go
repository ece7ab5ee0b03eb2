package store

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"mqdb/columnar"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
	"mqdb/mdingest"
)

type row = []vec.Value

// failer is what *testing.T and *rapid.T share.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func check(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

var (
	sampleLangs    = []string{"", "go", "rust", "python"}
	sampleContents = []string{"", "Motivation", "motivation", "a *b* c", "[ref]", "ref", "naïve ☃"}
)

// generate makes a document of n blocks, nested at random.
func generate(random *rand.Rand, path string, n int) *columnar.Document {
	doc := &columnar.Document{Path: path, Blocks: make([]columnar.Block, n), Size: int64(n), Hash: random.Uint64()}
	if path != "" {
		doc.Modified = time.UnixMicro(random.Int64N(1 << 50))
	}
	var open []int
	var clock uint32
	closeTo := func(depth int) {
		for ; len(open) > depth; open = open[:len(open)-1] {
			clock++
			doc.Blocks[open[len(open)-1]].Post = clock
		}
	}
	for i := range doc.Blocks {
		closeTo(random.IntN(6))
		clock++
		doc.Blocks[i] = generateBlock(random, clock)
		open = append(open, i)
	}
	closeTo(0)
	return doc
}

func generateBlock(random *rand.Rand, pre uint32) columnar.Block {
	block := columnar.Block{
		Type:    columnar.BlockType(random.IntN(columnar.NumBlockTypes+3) % columnar.NumBlockTypes),
		Content: sampleContents[random.IntN(len(sampleContents))],
		Pre:     pre,
	}
	if random.IntN(300) == 0 {
		block.Content = strings.Repeat(fmt.Sprint(pre, " "), random.IntN(6000))
	}
	if random.IntN(10) > 0 {
		block.Span = columnar.Span{StartLine: pre, StartCol: 1, EndLine: pre + 1, EndCol: random.Uint32N(300)}
	}
	switch block.Type {
	case columnar.Heading:
		block.Properties = columnar.Properties{{Key: "depth", Value: 1 + random.Int64N(6)}}
	case columnar.Code:
		block.Properties = columnar.Properties{{Key: "lang", Value: sampleLangs[random.IntN(len(sampleLangs))]}}
	case columnar.YAML:
		block.Properties = columnar.Properties{
			{Key: "tags", Value: []any{"a", "b"}},
			{Key: "owner", Value: columnar.Properties{{Key: "since", Value: int64(pre)}}},
		}
	}
	return block
}

// corpus makes a document of each size.
func corpus(sizes ...int) []*columnar.Document {
	random := rand.New(rand.NewPCG(1, 2))
	docs := make([]*columnar.Document, len(sizes))
	for i, n := range sizes {
		path := fmt.Sprintf("docs/%d.md", i)
		if i == 1 {
			path = ""
		}
		docs[i] = generate(random, path, n)
	}
	return docs
}

func optional(text string, present bool) vec.Value {
	if !present {
		return vec.NullValue(vec.Text)
	}
	return vec.TextValue(text)
}

func jsonOf(properties columnar.Properties) vec.Value {
	return vec.Value{Type: vec.JSON, Text: string(columnar.AppendJSON(nil, properties))}
}

// blockRows works out the blocks table in the plainest way.
func blockRows(docs []*columnar.Document) (rows []row) {
	var base int64
	for id, doc := range docs {
		first, highest, labels := len(rows), uint32(0), map[string]bool{}
		for _, block := range doc.Blocks {
			labels[block.Content] = labels[block.Content] || block.Type == columnar.Definition
		}
		for i, block := range doc.Blocks {
			highest = max(highest, block.Post)
			parent, headings := vec.NullValue(vec.Int), []string(nil)
			for j := range i {
				if outer := &doc.Blocks[j]; outer.Post > block.Post {
					parent = vec.IntValue(int64(first + j))
					if outer.Type == columnar.Heading {
						headings = append(headings, outer.Content)
					}
				}
			}
			text := mdingest.AppendText(nil, block.Type, block.Content, func(label string) bool { return labels[label] })
			r := row{
				vec.IntValue(int64(len(rows))), vec.IntValue(int64(id)), vec.TextValue(block.Type.String()),
				vec.TextValue(block.Content), vec.IntValue(base + int64(block.Pre)), vec.IntValue(base + int64(block.Post)),
				vec.IntValue(int64(block.Depth())), optional(block.Lang(), block.Lang() != ""), jsonOf(block.Properties),
				optional(doc.Path, doc.Path != ""), vec.TextValue(string(text)), parent,
				vec.TextValue(strings.Join(headings, " > ")),
			}
			for _, n := range []uint32{block.Span.StartLine, block.Span.StartCol, block.Span.EndLine, block.Span.EndCol} {
				r = append(r, vec.Value{Type: vec.Int, Int: int64(n), Null: block.Span == columnar.Span{}})
			}
			rows = append(rows, r)
		}
		base += int64(highest)
	}
	return rows
}

// documentRows works out the documents table, which for a bare file has no sizes or times.
func documentRows(docs []*columnar.Document, bare bool) (rows []row) {
	for id, doc := range docs {
		r := row{
			vec.IntValue(int64(id)), optional(doc.Path, doc.Path != ""), optional(doc.Title()),
			optional(strings.Join(doc.Tags(), ","), doc.Tags() != nil), vec.NullValue(vec.JSON),
			vec.IntValue(int64(len(doc.Blocks))), vec.NullValue(vec.Int), vec.NullValue(vec.Timestamp),
		}
		if len(doc.Blocks) > 0 && (doc.Blocks[0].Type == columnar.YAML || doc.Blocks[0].Type == columnar.TOML) {
			r[col.DocFrontMatter] = jsonOf(doc.FrontMatter())
		}
		if !bare {
			r[col.DocSize] = vec.IntValue(doc.Size)
		}
		if !bare && !doc.Modified.IsZero() {
			r[col.DocModified] = vec.Value{Type: vec.Timestamp, Int: doc.Modified.UnixMicro()}
		}
		rows = append(rows, r)
	}
	return rows
}

func meets(r row, c table.Condition) bool {
	value := r[c.Column]
	for _, other := range c.Values {
		if !value.Null && (c.Op == table.In && value == other ||
			c.Op == table.Less && value.Int < other.Int || c.Op == table.LessOrEqual && value.Int <= other.Int ||
			c.Op == table.Greater && value.Int > other.Int || c.Op == table.GreaterOrEqual && value.Int >= other.Int) {
			return true
		}
	}
	return false
}

func allColumns(t table.Table) []int {
	columns := make([]int, len(t.Columns()))
	for i := range columns {
		columns[i] = i
	}
	return columns
}

// eachBatch runs a scan on one goroutine.
func eachBatch(scan table.Scan, visit func(*vec.Arena, *vec.Batch) error) error {
	a := vec.NewArena(nil)
	defer a.Close()
	for morsel := range scan.Morsels() {
		err := scan.Read(a, morsel, func(b *vec.Batch) error {
			if b.Len < 1 || b.Len > vec.BatchSize {
				return fmt.Errorf("a batch of %d rows", b.Len)
			}
			return visit(a, b)
		})
		if err != nil {
			return err
		}
		a.Release(vec.Mark{})
	}
	return nil
}

func appendRows(rows []row, a *vec.Arena, b *vec.Batch) ([]row, error) {
	vectors, err := b.Columns(a)
	if err != nil {
		return nil, err
	}
	for i := range b.Len {
		r := make(row, len(vectors))
		for column, v := range vectors {
			r[column] = v.Value(i)
		}
		rows = append(rows, r)
	}
	return rows, nil
}

func query(t table.Table, columns []int, counters *table.Counters, conditions ...table.Condition) (rows []row, err error) {
	scan, err := t.Scan(columns, conditions, counters)
	if err != nil {
		return nil, err
	}
	err = eachBatch(scan, func(a *vec.Arena, b *vec.Batch) (err error) {
		rows, err = appendRows(rows, a, b)
		return err
	})
	return rows, err
}

// compare checks that got is some columns of want.
func compare(t failer, got, want []row, columns []int) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("got %d rows, want %d", len(got), len(want))
	}
	for i := range got {
		for place, column := range columns {
			if got[i][place] != want[i][column] {
				t.Fatalf("row %d, column %d: got %+.80v, want %+.80v", i, column, got[i][place], want[i][column])
			}
		}
	}
}

func compareTable(t failer, tab table.Table, want []row) {
	t.Helper()
	got, err := query(tab, allColumns(tab), nil)
	check(t, err)
	compare(t, got, want, allColumns(tab))
}

func save(t testing.TB, docs []*columnar.Document) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "test.mq-db")
	s := New(path, Options{})
	check(t, errors.Join(edit(s, adding(docs...)), s.Close()))
	return path
}

func adding(docs ...*columnar.Document) func(*Writer) error {
	return func(w *Writer) (err error) {
		for i := 0; err == nil && i < len(docs); i++ {
			err = w.Add(docs[i], 0)
		}
		return err
	}
}

func edit(s *Store, change func(*Writer) error) error {
	return s.Update(context.Background(), EditOrCreate, func(tx *Tx) error {
		w, err := tx.Writer(context.Background())
		if err != nil {
			return err
		}
		return change(w)
	})
}

const pageSize = 8192

// setNext changes a page's next_page, and its checksum to match.
func setNext(page []byte, next uint32) {
	le.PutUint32(page[12:], next)
	setSum(page)
}

func setSum(page []byte) {
	clear(page[4:8])
	var sum uint32
	for _, b := range page[:pageSize] {
		sum += uint32(b)
	}
	le.PutUint32(page[4:], sum)
}

// saveBare saves a store in which nothing leads to the derived pages.
func saveBare(t testing.TB, docs []*columnar.Document) (path string) {
	t.Helper()
	path = save(t, docs)
	data, err := os.ReadFile(path)
	check(t, err)
	setNext(data, 0)
	check(t, os.WriteFile(path, data, 0o600))
	return path
}

func mustOpen(t testing.TB, path string, cacheBytes int64) *Snapshot {
	t.Helper()
	s, err := open(t, New(path, Options{CacheBytes: cacheBytes}))
	check(t, err)
	return s
}

// open returns a snapshot that lasts to the end of the test.
func open(t testing.TB, s *Store) (*Snapshot, error) {
	t.Cleanup(func() { check(t, s.Close()) })
	snapshot, release, err := s.Snapshot(t.Context())
	if err == nil {
		t.Cleanup(release)
	}
	return snapshot, err
}
