package crypt

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
)

// A header is, with little-endian integers:
//
//	0  u32 suite: 1 for Argon2id and AES-256-GCM-SIV
//	4  u32 memory in KiB, u32 passes, u32 lanes
//	16 salt
//	32 u64 epoch
//	40 u64 id of the file
//	48 proof: nothing, sealed with the bytes before it as associated data
//	76 u32 CRC-32C of the bytes before it
//
// The CRC tells damage from a wrong passphrase, which only the proof shows.
const (
	suite = 1

	proofStart = 48
	crcStart   = proofStart + Overhead
	// HeaderSize is the length of an encoded [Header].
	HeaderSize = crcStart + 4
)

var le = binary.LittleEndian

// ErrSuite marks a header that is whole, and names other algorithms.
var ErrSuite = errors.New("unknown cipher suite")

// Header is what an encrypted file says in the clear. It never changes.
type Header struct {
	Recipe
	// File is random. It keeps apart the pages of files that share a key, such as a store before and after a vacuum.
	File  uint64
	proof [Overhead]byte
}

func (h *Header) provenBytes() []byte {
	var data []byte
	for _, field := range []uint32{suite, h.MemoryKiB, h.Passes, h.Lanes} {
		data = le.AppendUint32(data, field)
	}
	return le.AppendUint64(le.AppendUint64(append(data, h.Salt[:]...), h.Epoch), h.File)
}

// Encode returns [HeaderSize] bytes.
func (h *Header) Encode() []byte {
	data := append(h.provenBytes(), h.proof[:]...)
	return le.AppendUint32(data, checksum(data))
}

// DecodeHeader reads the header at the start of data. Its cost is within bounds.
func DecodeHeader(data []byte) (Header, error) {
	if len(data) < HeaderSize || le.Uint32(data[crcStart:]) != checksum(data[:crcStart]) {
		return Header{}, errors.New("wrong CRC")
	}
	if found := le.Uint32(data); found != suite {
		return Header{}, fmt.Errorf("%w %d", ErrSuite, found)
	}
	cost := Cost{MemoryKiB: le.Uint32(data[4:]), Passes: le.Uint32(data[8:]), Lanes: le.Uint32(data[12:])}
	recipe := Recipe{Cost: cost, Salt: [16]byte(data[16:]), Epoch: le.Uint64(data[32:])}
	return Header{Recipe: recipe, File: le.Uint64(data[40:]), proof: [Overhead]byte(data[proofStart:])}, cost.check()
}

func checksum(data []byte) uint32 { return crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)) }
