// Package pagefile reads and writes the store's file of 8 KB pages.
//
// Page 0 is the file header, page 1 begins the catalog, and each document is
// one chain of block pages: that much is version 1 of mq-db's format. Beyond it
// the file holds extents, which are runs of adjacent pages, and one directory,
// reached from page 0's next_page. This package gives their bytes no meaning.
//
// A [Pager] gives snapshots of the file at a path, and the [Lock] under which a
// [Writer] replaces it or edits it through a write-ahead log. These serve mqdb's
// own store: programs should use the root package.
//
// An encrypted file holds the same pages, each sealed on its way to the file or the log.
//
// Every page begins with four little-endian u32:
//
//	0  page_type
//	4  checksum: the wrapping sum of the page's other 8188 bytes
//	8  page_id
//	12 next_page, or 0
//
// In a page of type 16 or more these are followed by the CRC-32C of every byte
// but the checksum and the CRC itself, since a sum misses swapped bytes.
package pagefile

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"

	"mqdb/internal/simd"
)

// PageID is a page's position in the file, from 0.
type PageID uint32

const (
	pageSize   = 8192
	headerSize = 16
	bodySize   = pageSize - headerSize

	crcSize         = 4
	derivedBodySize = bodySize - crcSize

	catalogPage PageID = 1
)

type pageType uint32

const (
	typeFileHeader  pageType = 1
	typeCatalog     pageType = 2
	typeBlockData   pageType = 3
	typeOverflow    pageType = 4
	typeLegacyTable pageType = 6

	typeDirectory     pageType = 16
	typeExtent        pageType = 17
	typeDirectoryCopy pageType = 18
	typeFree          pageType = 19

	// typeNotAuthentic is never written. It stands in for a sealed page that did not open.
	typeNotAuthentic pageType = 1<<32 - 1
)

func (t pageType) hasCRC() bool { return t >= typeDirectory }

// bodyStart returns where the payload begins in a page of this type.
func (t pageType) bodyStart() int {
	if t.hasCRC() {
		return headerSize + crcSize
	}
	return headerSize
}

var le = binary.LittleEndian

// page is exactly pageSize bytes.
type page []byte

func pageAt(run []byte, i int) page { return run[i*pageSize:][:pageSize] }

func (p page) kind() pageType { return pageType(le.Uint32(p)) }
func (p page) id() PageID     { return PageID(le.Uint32(p[8:])) }
func (p page) next() PageID   { return PageID(le.Uint32(p[12:])) }

func (p page) sum() uint32 { return simd.ByteSum(p) - simd.ByteSum(p[4:8]) }

func (p page) innerCRC() uint32 {
	return updateCRC(updateCRC(updateCRC(0, p[:4]), p[8:headerSize]), p[headerSize+crcSize:])
}

// updateCRC asks for its table each time, so that a process which opens no
// store does not build one as it starts.
func updateCRC(crc uint32, data []byte) uint32 {
	return crc32.Update(crc, crc32.MakeTable(crc32.Castagnoli), data)
}

// fill makes p a whole page holding payload, which must fit.
func (p page) fill(kind pageType, id, next PageID, payload []byte) {
	le.PutUint32(p, uint32(kind))
	le.PutUint32(p[8:], uint32(id))
	le.PutUint32(p[12:], uint32(next))
	body := p[kind.bodyStart():]
	clear(body[copy(body, payload):])
	if kind.hasCRC() {
		le.PutUint32(p[headerSize:], p.innerCRC())
	}
	le.PutUint32(p[4:], p.sum())
}

// fault says what is wrong with a page that should have this type and id, or "".
func (p page) fault(kind pageType, id PageID) string {
	switch {
	case le.Uint32(p[4:]) != p.sum():
		return "wrong checksum"
	case p.id() != id:
		return fmt.Sprintf("it is marked as page %d", p.id())
	case p.kind() != kind:
		return fmt.Sprintf("its type is %d, not %d", p.kind(), kind)
	case kind.hasCRC() && le.Uint32(p[headerSize:]) != p.innerCRC():
		return "wrong CRC"
	}
	return ""
}
