package codec

import (
	"encoding/binary"
	"math"
	"slices"
)

// Ints is a packed column of integers, read in place:
//
//	u8 width: 0, 1, 2, 4 or 8
//	i64 base, the least value
//	each value less the base, in width bytes
//
// The number of values is kept elsewhere. The zero Ints is any number of zeros.
type Ints struct {
	width int
	base  int64
	data  []byte
}

// Integer is a type that Ints packs and unpacks.
type Integer interface{ ~int32 | ~int64 }

// AppendInts appends values in the narrowest width that holds their range.
func AppendInts[T Integer](dst []byte, values []T) []byte {
	var base, top int64
	if len(values) > 0 {
		base, top = int64(slices.Min(values)), int64(slices.Max(values))
	}
	width := widthOf(uint64(top - base))
	dst = binary.LittleEndian.AppendUint64(append(dst, byte(width)), uint64(base))
	start, size := len(dst), len(values)*width
	// Each store is eight bytes wide, and the next one overwrites its excess.
	dst = slices.Grow(dst, size+8)[:start+size+8]
	for i, value := range values {
		binary.LittleEndian.PutUint64(dst[start+i*width:], uint64(int64(value)-base))
	}
	return dst[:start+size]
}

func widthOf(spread uint64) int {
	switch {
	case spread == 0:
		return 0
	case spread <= math.MaxUint8:
		return 1
	case spread <= math.MaxUint16:
		return 2
	case spread <= math.MaxUint32:
		return 4
	default:
		return 8
	}
}

// Ints reads a column of n values.
func (c *Cursor) Ints(n int) Ints {
	column := Ints{width: int(c.U8()), base: int64(c.U64())}
	c.Require(column.width <= 8 && column.width&(column.width-1) == 0 && n >= 0 && n <= math.MaxInt/8)
	if column.data = c.Bytes(n * column.width); c.failed {
		return Ints{}
	}
	return column
}

// Min returns the least value.
func (p Ints) Min() int64 { return p.base }

// At returns value i.
func (p Ints) At(i int) int64 {
	switch p.width {
	case 0:
		return p.base
	case 1:
		return p.base + int64(p.data[i])
	case 2:
		return p.base + int64(binary.LittleEndian.Uint16(p.data[2*i:]))
	case 4:
		return p.base + int64(binary.LittleEndian.Uint32(p.data[4*i:]))
	default:
		return p.base + int64(binary.LittleEndian.Uint64(p.data[8*i:]))
	}
}

// Unpack sets dst to the values at rows, or if rows is nil to the first
// len(dst) values, each raised by shift.
func Unpack[T Integer](dst []T, p Ints, rows []int32, shift int64) {
	base, data := T(p.base+shift), p.data
	switch {
	case rows != nil:
		gather(dst[:len(rows)], p, rows, shift)
	case p.width == 1:
		for i, b := range data[:len(dst)] {
			dst[i] = base + T(b)
		}
	case p.width == 2:
		for i := range dst {
			dst[i] = base + T(binary.LittleEndian.Uint16(data[2*i:2*i+2]))
		}
	case p.width == 4:
		for i := range dst {
			dst[i] = base + T(binary.LittleEndian.Uint32(data[4*i:4*i+4]))
		}
	default:
		for i := range dst {
			dst[i] = T(p.At(i) + shift)
		}
	}
}

func gather[T Integer](dst []T, p Ints, rows []int32, shift int64) {
	base, data := T(p.base+shift), p.data
	switch p.width {
	case 1:
		for i, row := range rows {
			dst[i] = base + T(data[row])
		}
	case 2:
		for i, row := range rows {
			at := 2 * int(row)
			dst[i] = base + T(binary.LittleEndian.Uint16(data[at:at+2]))
		}
	case 4:
		for i, row := range rows {
			at := 4 * int(row)
			dst[i] = base + T(binary.LittleEndian.Uint32(data[at:at+4]))
		}
	default:
		for i, row := range rows {
			dst[i] = T(p.At(int(row)) + shift)
		}
	}
}
