// Package codec holds the byte-level pieces that every stored structure is
// made of: a cursor that cannot run off its input, and packed columns of
// integers that are read in place. All integers are little-endian.
package codec

import (
	"encoding/binary"
	"errors"
)

// ErrMalformed is the error of a [Cursor] that met bytes it could not decode.
var ErrMalformed = errors.New("malformed or cut short")

// Cursor reads values from untrusted bytes. After the first failure every read
// gives zero, so a decoder checks Err once, at its end.
type Cursor struct {
	rest   []byte
	failed bool
}

// NewCursor returns a cursor at the start of data.
func NewCursor(data []byte) *Cursor { return &Cursor{rest: data} }

// Err returns ErrMalformed if a read or a requirement failed.
func (c *Cursor) Err() error {
	if c.failed {
		return ErrMalformed
	}
	return nil
}

// Require fails the cursor unless ok, and reports whether all is still well.
func (c *Cursor) Require(ok bool) bool {
	if !ok {
		c.rest, c.failed = nil, true
	}
	return !c.failed
}

// Len returns the number of unread bytes.
func (c *Cursor) Len() int { return len(c.rest) }

// Bytes returns the next n bytes without copying them.
func (c *Cursor) Bytes(n int) []byte {
	if !c.Require(uint(n) <= uint(len(c.rest))) {
		return nil
	}
	taken := c.rest[:n:n]
	c.rest = c.rest[n:]
	return taken
}

var zeros [8]byte

func (c *Cursor) fixed(n int) []byte {
	if b := c.Bytes(n); b != nil {
		return b
	}
	return zeros[:n]
}

// U8 reads one byte.
func (c *Cursor) U8() uint8 { return c.fixed(1)[0] }

// U16 reads two bytes.
func (c *Cursor) U16() uint16 { return binary.LittleEndian.Uint16(c.fixed(2)) }

// U32 reads four bytes.
func (c *Cursor) U32() uint32 { return binary.LittleEndian.Uint32(c.fixed(4)) }

// U64 reads eight bytes.
func (c *Cursor) U64() uint64 { return binary.LittleEndian.Uint64(c.fixed(8)) }

// Bool reads a byte that must be 0 or 1.
func (c *Cursor) Bool() bool {
	b := c.U8()
	return c.Require(b <= 1) && b == 1
}

// Uvarint reads an unsigned LEB128 integer that must be at most limit.
func (c *Cursor) Uvarint(limit int64) int64 {
	value, size := binary.Uvarint(c.rest)
	if !c.Require(size > 0 && limit >= 0 && value <= uint64(limit)) {
		return 0
	}
	c.rest = c.rest[size:]
	return int64(value)
}

// Count reads a varint that counts things still to be read, each of at least a
// byte, which makes it safe to allocate by.
func (c *Cursor) Count() int { return int(c.Uvarint(int64(len(c.rest)))) }

// Sized reads what [AppendSized] wrote.
func (c *Cursor) Sized() []byte { return c.Bytes(c.Count()) }

// AppendUvarint appends a value, which must not be negative, as LEB128.
func AppendUvarint[T ~int | ~int64 | ~uint32](dst []byte, value T) []byte {
	return binary.AppendUvarint(dst, uint64(value))
}

// AppendSized appends the length of data as a varint, and then data.
func AppendSized[T ~string | ~[]byte](dst []byte, data T) []byte {
	return append(AppendUvarint(dst, len(data)), data...)
}

// AppendBool appends 1 or 0.
func AppendBool(dst []byte, value bool) []byte {
	if value {
		return append(dst, 1)
	}
	return append(dst, 0)
}
