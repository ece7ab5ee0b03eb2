package pagefile

import (
	"errors"
	"io"
	"slices"

	"mqdb/internal/vfs"
)

// The body of page 0 is five u32 and then zeros:
//
//	magic, version, page_size, num_pages, catalog_start_page
const (
	magic   = 0x4D514442
	version = 1
	// newestLegacyVersion is the last of mq-db's that can be read.
	newestLegacyVersion = 5

	headSize = 2 * pageSize
)

type header struct {
	version   uint32
	pages     PageID
	directory PageID // 0 if the file has none
}

func (h header) encode(p page) {
	var body []byte
	for _, field := range []uint32{magic, h.version, pageSize, uint32(h.pages), uint32(catalogPage)} {
		body = le.AppendUint32(body, field)
	}
	p.fill(typeFileHeader, 0, h.directory, body)
}

// identify reads the start of a file into head, padded with zeros if the file is
// shorter, and checks only that the file is a store of a known version.
func identify(path string, file vfs.File, head []byte) (size int64, err error) {
	info, err := file.Stat()
	if err != nil {
		return 0, err
	}
	if !info.Mode().IsRegular() {
		return 0, errorf(path, ErrNotStore, "it is not a regular file")
	}
	n, err := file.ReadAt(head, 0)
	if clear(head[n:]); err != nil && !errors.Is(err, io.EOF) {
		return 0, err
	}
	switch found := le.Uint32(head[headerSize+4:]); {
	case n == 0:
		return 0, errorf(path, ErrNotStore, "the file is empty")
	case le.Uint32(head[headerSize:]) != magic:
		return 0, errorf(path, ErrNotStore, "page 0 lacks the magic number")
	case (found < version || found > newestLegacyVersion) && found != encryptedVersion && n >= headerSize+8:
		return 0, errorf(path, ErrVersion, "page 0 says version %d, and this mqdb reads versions %d to %d, and %d (encrypted)",
			found, version, newestLegacyVersion, encryptedVersion)
	}
	return info.Size(), nil
}

func (f *File) decodeHeader() (header, error) {
	p := f.head[0]
	if fault := p.fault(typeFileHeader, 0); fault != "" {
		return header{}, f.badPage(p, 0, fault)
	}
	h := header{version: le.Uint32(p[headerSize+4:]), pages: PageID(le.Uint32(p[headerSize+12:])), directory: p.next()}
	expected := make(page, pageSize)
	if h.encode(expected); !slices.Equal(p, expected) || h.version != version && h.directory != 0 {
		return header{}, f.Damaged(0, "wrong page size, catalog page or reserved bytes")
	}
	return h, nil
}

// checkSize compares the header with the length of a file that has no log.
func (f *File) checkSize(size int64) error {
	switch l := layoutFor(f.cipher); {
	case size < f.Size():
		return errorf(f.path, ErrDamaged, "page %d: the file is truncated, and should have %d pages", (size-l.start)/int64(l.slot), f.header.pages)
	case size > f.Size():
		return errorf(f.path, ErrDamaged, "page 0: the file is longer than its %d pages", f.header.pages)
	}
	return nil
}
