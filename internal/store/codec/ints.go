package codec

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// frameSize values of w bits are exactly w words.
const frameSize = 64

// widestPacked is the most bits that one load reaches from any bit of a byte.
const widestPacked = 57

// Ints is a packed column of integers, read in place. Neighbouring values tend
// to be close, so each frame of 64 has a base and a bit width of its own:
//
//	plain: each frame's base, its least value
//	plain: the 8-byte word where each frame starts, and where the last one ends
//	frames: each value less the base, low bits first
//	8 zero bytes
//
// A frame's width in bits is its length in words: 0 to 57, or 64. The number of
// values is kept elsewhere. The zero Ints is any number of zeros.
type Ints struct {
	bases, starts plain
	data          []byte
}

// Integer is a type that Ints packs and unpacks.
type Integer interface{ ~int32 | ~int64 }

func frameCount(values int) int { return (values + frameSize - 1) / frameSize }

// AppendInts appends the encoding of values.
func AppendInts[T Integer](dst []byte, values []T) []byte {
	frames := frameCount(len(values))
	bases, starts := make([]int64, frames), make([]int64, frames+1)
	frameAt := func(i int) []T { return values[i*frameSize : min((i+1)*frameSize, len(values))] }
	for i := range frames {
		bases[i] = int64(slices.Min(frameAt(i)))
		width := bits.Len64(uint64(int64(slices.Max(frameAt(i))) - bases[i]))
		if width > widestPacked {
			width = 64
		}
		starts[i+1] = starts[i] + int64(width)
	}
	dst = appendPlain(appendPlain(dst, bases), starts)
	for i := range frames {
		dst = appendFrame(dst, frameAt(i), bases[i], uint(starts[i+1]-starts[i]))
	}
	return append(dst, zeros[:slack]...)
}

func appendFrame[T Integer](dst []byte, values []T, base int64, width uint) []byte {
	end := len(dst) + 8*int(width)
	var word uint64
	var used uint
	for _, value := range values {
		delta := uint64(int64(value) - base)
		word |= delta << used
		if used += width; used >= 64 {
			used -= 64
			dst, word = binary.LittleEndian.AppendUint64(dst, word), delta>>(width-used)
		}
	}
	for ; len(dst) < end; word = 0 {
		dst = binary.LittleEndian.AppendUint64(dst, word)
	}
	return dst
}

// Ints reads a column of n values.
func (c *Cursor) Ints(n int) *Ints {
	c.Require(n >= 0 && n <= math.MaxInt32)
	frames := frameCount(n)
	column := &Ints{bases: c.plain(frames), starts: c.plain(frames + 1)}
	var end int64
	c.Require(!c.failed && column.starts.at(0) == 0)
	for i := 1; i <= frames && !c.failed; i++ {
		width := column.starts.at(i) - end
		c.Require(width >= 0 && width <= widestPacked || width == 64)
		end += width
	}
	if column.data = c.Bytes(8*int(end) + slack); c.failed {
		return &Ints{}
	}
	return column
}

// frame is the decoded figures of one frame.
type frame struct {
	base  int64
	width uint
	mask  uint64
	data  []byte
}

func (p *Ints) frame(i int) frame {
	if p.data == nil {
		return frame{data: zeros[:]}
	}
	start := p.starts.at(i)
	width := uint(p.starts.at(i+1) - start)
	return frame{base: p.bases.at(i), width: width, mask: lowBits(width), data: p.data[8*start:]}
}

func (f frame) at(i uint) int64 {
	bit := i * f.width
	return f.base + int64(binary.LittleEndian.Uint64(f.data[bit/8:bit/8+8])>>(bit%8)&f.mask)
}

// Min returns the least value.
func (p *Ints) Min() int64 { return p.bases.base }

// At returns value i.
func (p *Ints) At(i int) int64 { return p.frame(i / frameSize).at(uint(i) % frameSize) }

// Unpack sets dst to the values at rows, or if rows is nil to the first
// len(dst) values, each raised by shift.
func Unpack[T Integer](dst []T, p *Ints, rows []int32, shift int64) {
	if rows != nil {
		gather(dst[:len(rows)], p, rows, shift)
		return
	}
	for i := 0; len(dst) > 0; i++ {
		f, n := p.frame(i), min(len(dst), frameSize)
		f.base += shift
		unpackFrame(dst[:n], f)
		dst = dst[n:]
	}
}

// unpackFrame takes four values from each load where they fit, as most do.
func unpackFrame[T Integer](dst []T, f frame) {
	i := 0
	if width := f.width & 63; f.width <= widestPacked/4 {
		for ; i+4 <= len(dst); i += 4 {
			bit := uint(i) * width
			word, out := binary.LittleEndian.Uint64(f.data[bit/8:bit/8+8])>>(bit%8), dst[i:i+4]
			out[0], word = T(f.base+int64(word&f.mask)), word>>width
			out[1], word = T(f.base+int64(word&f.mask)), word>>width
			out[2], word = T(f.base+int64(word&f.mask)), word>>width
			out[3] = T(f.base + int64(word&f.mask))
		}
	}
	for ; i < len(dst); i++ {
		dst[i] = T(f.at(uint(i)))
	}
}

func gather[T Integer](dst []T, p *Ints, rows []int32, shift int64) {
	for i := 0; i < len(rows); {
		current := uint(rows[i]) / frameSize
		f := p.frame(int(current))
		for ; i < len(rows) && uint(rows[i])/frameSize == current; i++ {
			dst[i] = T(f.at(uint(rows[i])%frameSize) + shift)
		}
	}
}
