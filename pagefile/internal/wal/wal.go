// Package wal is the format of the write-ahead log. All integers are little-endian.
//
// The header is synced before any frame is written:
//
//	0  magic "MQDBWAL\n"
//	8  u32 version, u32 page size
//	16 u64 salt, which is random
//	24 u64 id of the store
//	32 u64 generation of the store when the log began
//	40 u32 zero, u32 CRC-32C of the bytes before it
//
// Each frame holds one page:
//
//	0  u64 salt
//	8  u64 generation that its transaction makes
//	16 u32 page id
//	20 u32 link: the CRC of the transaction's previous frame, or 0
//	24 u32 zero, u32 CRC-32C of the bytes before it and the page
//	32 the page
//
// The frame of page 0 is a transaction's last, and commits it. The links keep
// the frames of an abandoned transaction from passing for those of the one that
// was written over it.
//
// The log of an encrypted store has a version of its own. Its frames hold sealed
// pages, which are longer, and which the CRCs cover as they are: finding the
// commits takes no key.
//
// After the last frame there may be padding: zeros that later commits overwrite.
//
// Committed frames are never changed: a checkpoint removes the whole file. So a
// reader that has the log open can go on reading it with no lock.
package wal

import (
	"encoding/binary"
	"hash/crc32"

	"mqdb/internal/crypt"
)

// PageSize is the size of the page in a frame, unless it is sealed.
const PageSize = 8192

const (
	magic   = "MQDBWAL\n"
	version = 1
	// encryptedVersion is the same number as that of an encrypted store.
	encryptedVersion = 101

	headerSize      = 48
	frameHeaderSize = 32
)

var le = binary.LittleEndian

func checksum(parts ...[]byte) (crc uint32) {
	for _, part := range parts {
		crc = crc32.Update(crc, crc32.MakeTable(crc32.Castagnoli), part)
	}
	return crc
}

// Header ties a log to one state of one store.
type Header struct {
	Salt, Store, Base uint64
	Encrypted         bool
}

func (h Header) format() (formatVersion, pageSize uint32) {
	if h.Encrypted {
		return encryptedVersion, PageSize + crypt.Overhead
	}
	return version, PageSize
}

func (h Header) frameSize() int64 {
	_, pageSize := h.format()
	return frameHeaderSize + int64(pageSize)
}

func (h Header) encode() []byte {
	formatVersion, pageSize := h.format()
	data := le.AppendUint32(le.AppendUint32([]byte(magic), formatVersion), pageSize)
	data = le.AppendUint64(le.AppendUint64(le.AppendUint64(data, h.Salt), h.Store), h.Base)
	data = le.AppendUint32(data, 0)
	return le.AppendUint32(data, checksum(data))
}

// frame is exactly one frame of its log.
type frame []byte

func appendFrame(dst []byte, salt, generation uint64, id, link uint32, page []byte) ([]byte, frame) {
	start := len(dst)
	dst = le.AppendUint64(le.AppendUint64(dst, salt), generation)
	dst = le.AppendUint32(le.AppendUint32(le.AppendUint32(dst, id), link), 0)
	dst = append(le.AppendUint32(dst, checksum(dst[start:], page)), page...)
	return dst, dst[start:]
}

func (f frame) generation() uint64 { return le.Uint64(f[8:]) }
func (f frame) id() uint32         { return le.Uint32(f[16:]) }
func (f frame) link() uint32       { return le.Uint32(f[20:]) }
func (f frame) crc() uint32        { return le.Uint32(f[28:]) }

// isPadding needs only the frame's header.
func (f frame) isPadding() bool { return [frameHeaderSize]byte(f) == [frameHeaderSize]byte{} }

func (f frame) intact(salt uint64) bool {
	return le.Uint64(f) == salt && f.crc() == checksum(f[:28], f[frameHeaderSize:])
}
