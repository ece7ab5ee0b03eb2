package pagefile

import (
	"errors"
	"fmt"
	"io"

	"mqdb/columnar"
	"mqdb/internal/crypt"
	"mqdb/pagefile/internal/wire"
)

// File is one committed state of a page file. It is safe for concurrent use.
type File struct {
	path   string
	source source
	// cipher is nil unless the file is encrypted.
	cipher *crypt.Cipher
	header header
	// head is pages 0 and 1, the only ones that a commit changes in place.
	head [2]page
	root root
	// rootErr is why root is empty in a file that should have one.
	rootErr error
}

// newFile returns a File that has yet to be given its head. It has a cipher, unless that is nil.
func newFile(path string, slots source, cipher *crypt.Cipher) *File {
	if cipher != nil {
		slots = decrypting{slots, cipher}
	}
	return &File{path: path, source: slots, cipher: cipher}
}

func splitHead(head []byte) [2]page { return [2]page{pageAt(head, 0), pageAt(head, 1)} }

// slots returns the pages as they are on disk.
func (f *File) slots() source {
	if d, encrypted := f.source.(decrypting); encrypted {
		return d.sealed
	}
	return f.source
}

// Size returns the file's length in bytes.
func (f *File) Size() int64 { return layoutFor(f.cipher).offset(f.header.pages) }

// Pages returns the file's length in pages.
func (f *File) Pages() int { return int(f.header.pages) }

// Version returns that of the pages, sealed or not: 1, or 2 to 5 for a file of mq-db.
func (f *File) Version() int { return int(f.header.version) }

// HasDirectory reports whether the file has more than version 1 describes. Only then can it be edited.
func (f *File) HasDirectory() bool { return f.header.directory != 0 }

// Directory returns the bytes given to [Writer.Commit], and the page that they begin on.
func (f *File) Directory() ([]byte, PageID, error) {
	return f.root.payload, f.header.directory, f.rootErr
}

// SalvageDirectory is Directory, with each damaged page's copy in its place.
func (f *File) SalvageDirectory() ([]byte, PageID, error) {
	r, err := f.readRoot(true)
	return r.payload, f.header.directory, err
}

// read fills run with adjacent pages, unchecked.
func (f *File) read(run []byte, first PageID) error {
	if int64(first)+int64(len(run)/pageSize) > int64(f.header.pages) {
		return f.Damaged(max(first, f.header.pages), fmt.Sprintf("the file has only %d pages", f.header.pages))
	}
	err := f.source.readPages(run, first)
	if errors.Is(err, io.EOF) {
		return f.Damaged(first, "the file is truncated")
	}
	for id := int(first); id < min(len(f.head), int(first)+len(run)/pageSize); id++ {
		copy(pageAt(run, id-int(first)), f.head[id])
	}
	return err
}

// readPage reads one page, which must be whole and of a type.
func (f *File) readPage(p page, id PageID, kind pageType) error {
	if err := f.read(p, id); err != nil {
		return err
	}
	if fault := p.fault(kind, id); fault != "" {
		return f.badPage(p, id, fault)
	}
	return nil
}

func (f *File) decodeBlocks(stream []byte, id, count uint32, chain *Chain) (blocks []columnar.Block, err error) {
	if blocks, chain.ContentAt, err = wire.DecodeBlocks(stream, id, count); err != nil {
		first := catalogPage
		if chain.Pages.len() > 0 {
			first = chain.Pages.id(0)
		}
		return nil, f.Damaged(first, fmt.Sprintf("the blocks of document %d are %v", id, err))
	}
	return blocks, nil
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
		if err := w.file.readPage(w.page, id, kind); err != nil {
			return nil, err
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
