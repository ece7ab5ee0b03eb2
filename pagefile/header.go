package pagefile

import (
	"errors"
	"io"
	"slices"

	"mqdb/pagefile/internal/vfs"
)

// The body of page 0 is five u32 and then zeros:
//
//	magic, version, page_size, num_pages, catalog_start_page
const (
	magic   = 0x4D514442
	version = 1
)

type header struct {
	pages     PageID
	directory PageID // 0 if the file has none
}

func (h header) encode(p page) {
	var body []byte
	for _, field := range []uint32{magic, version, pageSize, uint32(h.pages), uint32(catalogPage)} {
		body = le.AppendUint32(body, field)
	}
	p.fill(typeFileHeader, 0, h.directory, body)
}

// identify reads page 0, padded with zeros if the file is shorter, and checks
// only that the file is a store of this version.
func identify(path string, file vfs.File) (p page, size int64, err error) {
	info, err := file.Stat()
	if err != nil {
		return nil, 0, err
	}
	if !info.Mode().IsRegular() {
		return nil, 0, errorf(path, ErrNotStore, "it is not a regular file")
	}
	p = make(page, pageSize)
	if _, err := file.ReadAt(p, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, 0, err
	}
	switch found := le.Uint32(p[headerSize+4:]); {
	case info.Size() == 0:
		return nil, 0, errorf(path, ErrNotStore, "the file is empty")
	case le.Uint32(p[headerSize:]) != magic:
		return nil, 0, errorf(path, ErrNotStore, "page 0 lacks the magic number")
	case found != version && info.Size() >= headerSize+8:
		return nil, 0, errorf(path, ErrVersion, "page 0 says version %d, and this mqdb reads version %d", found, version)
	}
	return p, info.Size(), nil
}

func readHeader(path string, file vfs.File) (header, error) {
	p, size, err := identify(path, file)
	if err != nil {
		return header{}, err
	}
	if size < pageSize {
		return header{}, errorf(path, ErrDamaged, "page 0: the file is truncated to %d bytes", size)
	}
	if fault := p.fault(typeFileHeader, 0); fault != "" {
		return header{}, errorf(path, ErrDamaged, "page 0: %s", fault)
	}
	h := header{pages: PageID(le.Uint32(p[headerSize+12:])), directory: p.next()}
	expected := make(page, pageSize)
	h.encode(expected)
	switch want := int64(h.pages) * pageSize; {
	case !slices.Equal(p, expected):
		return header{}, errorf(path, ErrDamaged, "page 0: wrong page size, catalog page or reserved bytes")
	case size < want:
		return header{}, errorf(path, ErrDamaged, "page %d: the file is truncated, and should have %d pages", size/pageSize, h.pages)
	case size > want:
		return header{}, errorf(path, ErrDamaged, "page 0: the file is longer than its %d pages", h.pages)
	}
	return h, nil
}
