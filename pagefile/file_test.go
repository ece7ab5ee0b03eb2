package pagefile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"mqdb/columnar"
	"mqdb/internal/vfs"
)

func check(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// document has a block with content of each size, and a long enough path that
// a few documents fill a catalog page.
func document(sizes ...int) *columnar.Document {
	doc := &columnar.Document{Path: strings.Repeat("p", 3000), Blocks: []columnar.Block{}}
	for i, size := range sizes {
		content := strings.Repeat(fmt.Sprint(i, size, " "), size)[:size]
		doc.Blocks = append(doc.Blocks, columnar.Block{Type: columnar.Paragraph, Content: content, Pre: uint32(2*i + 1), Post: uint32(2*i + 2)})
	}
	return doc
}

var samples = []*columnar.Document{document(10, 20000), document(), document(5), document(9000)}

// write adds the documents, an extent and a directory, and commits.
func write(w *Writer, docs []*columnar.Document, extra []byte) (extent Extent, err error) {
	defer func() { err = errors.Join(err, w.Abort()) }()
	for id, doc := range docs {
		if _, err := w.AddDocument(uint32(id), doc); err != nil {
			return extent, err
		}
	}
	if extent, err = w.AddExtent(extra); err != nil {
		return extent, err
	}
	return extent, w.Commit(extra)
}

func lockOf(path string) (*Lock, error) {
	return NewPager(vfs.OS{}, path, Encryption{}).Lock(context.Background(), 0)
}

func replace(path string, docs []*columnar.Document, extra []byte) (Extent, error) {
	lock, err := lockOf(path)
	if err != nil {
		return Extent{}, err
	}
	defer lock.Close()
	defer lock.Release()
	w, err := lock.Replace()
	if err != nil {
		return Extent{}, err
	}
	return write(w, docs, extra)
}

func save(t *testing.T, docs []*columnar.Document, extra []byte) (path string, data []byte, extent Extent) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "test.mq-db")
	extent, err := replace(path, docs, extra)
	check(t, err)
	data, err = os.ReadFile(path)
	check(t, err)
	return path, data, extent
}

// readAll reads every page of a file that write made.
func readAll(path string, extent Extent) (docs []*columnar.Document, err error) {
	pager := NewPager(vfs.OS{}, path, Encryption{})
	defer pager.Close()
	f, release, err := pager.Snapshot()
	if err != nil {
		return nil, err
	}
	defer release()
	if _, _, err := f.Directory(); err != nil {
		return nil, err
	}
	if _, err := f.ReadExtent(make([]byte, extent.Size), extent, 0); err != nil {
		return nil, err
	}
	catalog, err := f.Catalog()
	if err != nil {
		return nil, err
	}
	err = catalog.EachDocument(0, math.MaxUint32, func(_ uint32, doc *columnar.Document, _ *Chain) error {
		docs = append(docs, doc)
		return nil
	})
	return docs, err
}

func TestRoundTripOnDisk(t *testing.T) {
	for _, docs := range [][]*columnar.Document{nil, samples, slices.Repeat(samples, 30)} {
		path, _, extent := save(t, docs, []byte("extra"))
		if got, err := readAll(path, extent); err != nil || !reflect.DeepEqual(got, docs) {
			t.Errorf("%d documents: got %d, %v", len(docs), len(got), err)
		}
	}
}

func TestGatherReadsJustThePagesOfItsRanges(t *testing.T) {
	const blockOverhead = 24
	size := rapid.SampledFrom([]int{0, 1, 700, bodySize - blockOverhead, bodySize, 40 * bodySize})
	rapid.Check(t, func(t *rapid.T) {
		w, f := CreateInMemory()
		var list PageList
		var starts, sizes []int32
		var want []byte
		touched := map[int]bool{}
		for id, blocks := range rapid.SliceOfN(rapid.SliceOfN(size, 0, 5), 0, 6).Draw(t, "documents") {
			doc := document(blocks...)
			chain, err := w.AddDocument(uint32(id), doc)
			check(t, err)
			for i, block := range doc.Blocks {
				if rapid.Bool().Draw(t, "wanted") {
					start := list.StreamSize() + chain.ContentAt[i]
					starts, sizes = append(starts, int32(start)), append(sizes, int32(len(block.Content)))
					want = append(want, block.Content...)
					for at := start; at < start+len(block.Content); at += bodySize - at%bodySize {
						touched[at/bodySize] = true
					}
				}
			}
			list = append(list, chain.Pages...)
		}
		check(t, w.Commit(nil))
		got := make([]byte, len(want))
		if pages, err := f.Gather(got, list, starts, sizes); err != nil || pages != len(touched) || !bytes.Equal(got, want) {
			t.Fatalf("read %d pages for %d, with error %v", pages, len(touched), err)
		}
	})
}

func TestAnyPartOfAnExtentReads(t *testing.T) {
	data := []byte(document(40 * pageSize).Blocks[0].Content)
	w, f := CreateInMemory()
	extent, err := write(w, nil, data)
	check(t, err)
	if directory, _, err := f.Directory(); err != nil || !bytes.Equal(bytes.TrimRight(directory, "\x00"), data) {
		t.Errorf("wrong directory, with error %v", err)
	}
	rapid.Check(t, func(t *rapid.T) {
		from := rapid.IntRange(0, len(data)).Draw(t, "from")
		got := make([]byte, rapid.IntRange(0, len(data)-from).Draw(t, "size"))
		if _, err := f.ReadExtent(got, extent, from); err != nil || !bytes.HasPrefix(data[from:], got) {
			t.Fatalf("wrong bytes, with error %v", err)
		}
	})
	if _, err := f.ReadExtent(make([]byte, 2), extent, len(data)-1); !errors.Is(err, ErrDamaged) {
		t.Errorf("a read past the end gave %v", err)
	}
}

func TestBadFilesGiveErrorsThatSayWhere(t *testing.T) {
	path, good, extent := save(t, samples, bytes.Repeat([]byte("ab"), pageSize))
	expect := func(data []byte, cause error, detail string) {
		t.Helper()
		check(t, os.WriteFile(path, data, 0o600))
		_, err := readAll(path, extent)
		if _, typed := errors.AsType[*Error](err); !typed || !errors.Is(err, cause) ||
			!strings.Contains(err.Error(), path) || !strings.Contains(err.Error(), detail) {
			t.Errorf("got %v, want %v and %q", err, cause, detail)
		}
	}
	edited := func(id int, edit func(page)) []byte {
		data := slices.Clone(good)
		edit(pageAt(data, id))
		return data
	}
	relinked := func(id int, next PageID) []byte {
		return edited(id, func(p page) { p.fill(p.kind(), p.id(), next, p[p.kind().bodyStart():]) })
	}
	expect(nil, ErrNotStore, "empty")
	expect([]byte("# Notes\n"), ErrNotStore, "magic")
	expect(edited(0, func(p page) { p[headerSize+4] = 9 }), ErrVersion, "version 9")
	expect(append(slices.Clone(good), 0), ErrDamaged, "longer")
	for id := range len(good) / pageSize {
		name := fmt.Sprintf("page %d:", id)
		if pageAt(good, id).kind() == typeDirectoryCopy {
			continue
		}
		for _, at := range []int{0, 4, 8, 12, 30, pageSize - 1} {
			expect(edited(id, func(p page) { p[at] ^= 0x40 }), ErrDamaged, name)
		}
		expect(good[:id*pageSize+100], ErrDamaged, name)
		kind := pageAt(good, id).kind()
		if kind.hasCRC() {
			expect(edited(id, func(p page) { p[20], p[21] = p[21], p[20] }), ErrDamaged, name+" wrong CRC")
		}
		if kind == typeDirectory {
			expect(relinked(id, PageID(id)), ErrDamaged, name+" the directory cannot go on")
		} else if id > 0 && kind != typeExtent {
			expect(relinked(id, PageID(id)), ErrDamaged, name+" it is reached twice")
			expect(relinked(id, 1<<31), ErrDamaged, "page 2147483648:")
		}
	}
}

func TestWriterRefusesWhatItCannotStore(t *testing.T) {
	w, _ := CreateInMemory()
	if _, err := w.AddDocument(0, &columnar.Document{Path: strings.Repeat("p", 1<<16)}); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a long path gave %v", err)
	}
	if _, err := w.AddDocument(0, &columnar.Document{Blocks: []columnar.Block{{Pre: 3, Post: 4}, {Pre: 1, Post: 2}}}); err == nil {
		t.Error("blocks out of order were stored")
	}
	check(t, w.Commit(nil))
	if _, err := w.AddDocument(0, document()); !errors.Is(err, os.ErrClosed) {
		t.Errorf("adding after the commit gave %v", err)
	}
}
