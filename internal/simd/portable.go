// Package simd holds the hottest byte loops of the engine. Each has an AVX2
// version, used when the processor has it, and a portable twin that gives the
// same answers. None reads outside its arguments.
package simd

import (
	"encoding/binary"
	"math/bits"
)

func byteSumPortable(b []byte) uint32 {
	const evenBytes = 0x00ff00ff00ff00ff
	var sum uint32
	for ; len(b) >= 8; b = b[8:] {
		word := binary.LittleEndian.Uint64(b)
		pairs := word&evenBytes + word>>8&evenBytes
		sum += uint32(pairs * 0x0001000100010001 >> 48)
	}
	for _, c := range b {
		sum += uint32(c)
	}
	return sum
}

// runeCountPortable counts the bytes that are not of the form 10xxxxxx.
func runeCountPortable(s string) int {
	count := len(s)
	if len(s) < 8 {
		for i := range len(s) {
			count -= int(s[i] &^ (s[i] << 1) >> 7)
		}
		return count
	}
	// The last word overlaps the one before, and the shift drops the overlap.
	count -= continuations(wordAt(s[len(s)-8:]) >> (8 * (8 - len(s)%8)))
	for ; len(s) >= 8; s = s[8:] {
		count -= continuations(wordAt(s))
	}
	return count
}

func continuations(word uint64) int {
	return bits.OnesCount64(word &^ (word << 1) & 0x8080808080808080)
}

func wordAt(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

func indexFoldPortable(s, lowerNeedle string) int {
	if lowerNeedle == "" {
		return 0
	}
	// Setting bit 5 merges the cases of a letter, and some other pairs too.
	first := lowerNeedle[0] | 0x20
	for i := range len(s) - len(lowerNeedle) + 1 {
		if s[i]|0x20 == first && hasFoldedPrefix(s[i:], lowerNeedle) {
			return i
		}
	}
	return -1
}

func hasFoldedPrefix(s, lowerPrefix string) bool {
	for i := range len(lowerPrefix) {
		c := s[i]
		if c-'A' < 26 {
			c += 'a' - 'A'
		}
		if c != lowerPrefix[i] {
			return false
		}
	}
	return true
}
