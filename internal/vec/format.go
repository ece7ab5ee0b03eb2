package vec

import (
	"encoding/binary"
	"encoding/hex"
	"math"
	"strconv"

	"mqdb/internal/jsontext"
)

// AppendUUID appends a UUID in its usual form, with hyphens.
func AppendUUID(dst []byte, id string) []byte {
	var b [UUIDSize]byte
	copy(b[:], id)
	dst = hex.AppendEncode(dst, b[:4])
	for at := 4; at < 10; at += 2 {
		dst = hex.AppendEncode(append(dst, '-'), b[at:at+2])
	}
	return hex.AppendEncode(append(dst, '-'), b[10:])
}

// AppendElement appends a number to the bytes of a VECTOR, and reports whether it is finite.
func AppendElement(dst []byte, f float32) (_ []byte, finite bool) {
	if f == 0 {
		f = 0 // not -0, so that equal vectors have equal bytes
	}
	return binary.LittleEndian.AppendUint32(dst, math.Float32bits(f)), math.Abs(float64(f)) <= math.MaxFloat32
}

// Element returns number i of the bytes of a VECTOR.
func Element(embedding string, i int) float32 {
	return math.Float32frombits(binary.LittleEndian.Uint32([]byte(embedding[4*i : 4*i+4])))
}

// AppendEmbedding appends a VECTOR as a JSON array, each number with the fewest digits that tell it from its neighbours.
func AppendEmbedding(dst []byte, embedding string) []byte {
	dst = append(dst, '[')
	for i := range len(embedding) / 4 {
		if i > 0 {
			dst = append(dst, ',')
		}
		// The double nearest to the short form is written with the same digits, in the style of every other double.
		short := strconv.AppendFloat(dst, float64(Element(embedding, i)), 'e', -1, 32)
		f, _ := strconv.ParseFloat(Borrow(short[len(dst):]), 64)
		dst = jsontext.AppendFloat(short[:len(dst)], f)
	}
	return append(dst, ']')
}
