package pagefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"mqdb/columnar"
	"mqdb/pagefile/internal/vfs"
	"mqdb/pagefile/internal/wire"
)

// File is a page file open for reading. It is safe for concurrent use, and goes
// on seeing the same pages if a Writer replaces the file.
type File struct {
	path   string
	source source
	header header
}

// Open opens a page file and checks its header. It needs no write permission.
func Open(path string) (*File, error) {
	file, err := vfs.OS{}.Open(path)
	if err != nil {
		return nil, err
	}
	h, err := readHeader(path, file)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &File{path: path, source: disk{file}, header: h}, nil
}

// Close releases the file.
func (f *File) Close() error { return f.source.Close() }

// Path returns the name that the file was opened by.
func (f *File) Path() string { return f.path }

// Size returns the file's length in bytes.
func (f *File) Size() int64 { return int64(f.header.pages) * pageSize }

// read fills run with adjacent pages, unchecked.
func (f *File) read(run []byte, first PageID) error {
	if int64(first)*pageSize+int64(len(run)) > f.Size() {
		return f.Damaged(max(first, f.header.pages), fmt.Sprintf("the file has only %d pages", f.header.pages))
	}
	err := f.source.readPages(run, first)
	if errors.Is(err, io.EOF) {
		return f.Damaged(first, "the file was truncated while open")
	}
	return err
}

// HasDirectory reports whether the file has more than version 1 describes.
func (f *File) HasDirectory() bool { return f.header.directory != 0 }

// Directory returns the bytes given to [Writer.Commit], padded with zeros, and
// the page that they begin on.
func (f *File) Directory() ([]byte, PageID, error) {
	stream, err := f.newWalker().appendChain(nil, f.header.directory, typeDirectory, typeDirectory, nil)
	return stream, f.header.directory, err
}

// EachDocument decodes the catalog and every chain, and calls visit for each
// document in the order of their ids. Of a document's source, the chains know
// only the path. The Chain is valid until visit returns.
func (f *File) EachDocument(visit func(id uint32, doc *columnar.Document, chain *Chain) error) error {
	pages := f.newWalker()
	stream, err := pages.appendChain(nil, catalogPage, typeCatalog, typeCatalog, nil)
	if err != nil {
		return err
	}
	entries, err := wire.DecodeCatalog(stream)
	if err != nil {
		return f.Damaged(catalogPage, "the catalog is "+err.Error())
	}
	slices.SortFunc(entries, func(a, b wire.Entry) int { return cmp.Compare(a.ID, b.ID) })
	var chain Chain
	for i, entry := range entries {
		if i > 0 && entry.ID == entries[i-1].ID {
			return f.Damaged(catalogPage, fmt.Sprintf("the catalog lists document %d twice", entry.ID))
		}
		first := PageID(entry.FirstPage)
		chain.Pages = chain.Pages[:0]
		if stream, err = pages.appendChain(stream[:0], first, typeBlockData, typeOverflow, &chain.Pages); err != nil {
			return err
		}
		doc := &columnar.Document{Path: entry.Path}
		if doc.Blocks, chain.ContentAt, err = wire.DecodeBlocks(stream, entry.ID, entry.Blocks); err != nil {
			return f.Damaged(first, fmt.Sprintf("the blocks of document %d are %v", entry.ID, err))
		}
		if err := visit(entry.ID, doc, &chain); err != nil {
			return err
		}
	}
	return nil
}

// walker follows next_page links. It visits no page twice, so neither a cycle
// nor chains that share pages can make it read more than the file holds.
type walker struct {
	file    *File
	visited map[PageID]struct{}
	page    page
}

func (f *File) newWalker() *walker {
	return &walker{file: f, visited: map[PageID]struct{}{}, page: make(page, pageSize)}
}

// appendChain appends the bodies of a chain's pages to stream, and lists the
// pages in list unless that is nil.
func (w *walker) appendChain(stream []byte, first PageID, kind, laterKind pageType, list *PageList) ([]byte, error) {
	for id := first; id != 0; id, kind = w.page.next(), laterKind {
		if _, again := w.visited[id]; again {
			return nil, w.file.Damaged(id, "it is reached twice, by a cycle or by two chains")
		}
		w.visited[id] = struct{}{}
		if err := w.file.read(w.page, id); err != nil {
			return nil, err
		}
		if fault := w.page.fault(kind, id); fault != "" {
			return nil, w.file.Damaged(id, fault)
		}
		if len(stream) > maxChainSize {
			return nil, errorf(w.file.path, ErrTooLarge, "page %d: its chain takes over 1 GiB", first)
		}
		if list != nil {
			*list = list.add(w.page)
		}
		stream = append(stream, w.page[kind.bodyStart():]...)
	}
	return stream, nil
}
