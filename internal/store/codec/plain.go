package codec

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// slack follows packed data, so that any value can be read with one 8-byte load.
const slack = 8

// plain is a column of integers in whole bytes, which holds the per-frame
// figures of an [Ints]:
//
//	u8 width, from 0 to 8
//	i64 base, the least value
//	each value less the base, in width bytes
type plain struct {
	width int
	mask  uint64
	base  int64
	data  []byte // runs on into whatever follows, for slack
}

func appendPlain(dst []byte, values []int64) []byte {
	var base, top int64
	if len(values) > 0 {
		base, top = slices.Min(values), slices.Max(values)
	}
	width := (bits.Len64(uint64(top-base)) + 7) / 8
	dst = binary.LittleEndian.AppendUint64(append(dst, byte(width)), uint64(base))
	for _, value := range values {
		dst = binary.LittleEndian.AppendUint64(dst, uint64(value-base))[:len(dst)+width]
	}
	return dst
}

func (c *Cursor) plain(n int) plain {
	column := plain{width: int(c.U8()), base: int64(c.U64())}
	column.mask, column.data = lowBits(uint(8*column.width)), c.rest
	c.Require(column.width <= 8)
	c.Bytes(n * column.width)
	c.Require(c.Len() >= slack)
	return column
}

func (p *plain) at(i int) int64 {
	return p.base + int64(binary.LittleEndian.Uint64(p.data[i*p.width:])&p.mask)
}

func lowBits(n uint) uint64 { return 1<<n - 1 }
