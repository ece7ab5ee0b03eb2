package lsm

import (
	"bytes"
	"encoding/binary"
)

// Cursor reads ranges of a set in order. It keeps what it has read from one
// range to the next, so many ranges are best sought in order too.
type Cursor struct {
	source  Source
	readers []levelReader
	// open holds the readers that have a key in the range.
	open    []*levelReader
	to, key []byte
	err     error
}

// levelReader is a place in one level.
type levelReader struct {
	*Level
	blocks *fence
	// rest is what follows key in its block, which is in the group of bytes held.
	block, heldGroup int
	held, rest, key  []byte
}

// Cursor returns a cursor that is in no range yet.
func (s Set) Cursor(source Source) *Cursor {
	c := &Cursor{source: source, readers: make([]levelReader, len(s.levels))}
	for i, l := range s.levels {
		c.readers[i].Level = l
	}
	return c
}

// Seek starts on the keys from from up to, but not including, to. A nil to is no bound.
func (c *Cursor) Seek(from, to []byte) {
	c.open, c.to = c.open[:0], to
	for i := range c.readers {
		r := &c.readers[i]
		if !r.mayHave(from, to) || !c.load(r) {
			continue
		}
		r.block, r.rest = r.blocks.blockOf(from)-1, nil
		for c.advance(r) {
			if bytes.Compare(r.key, from) >= 0 {
				c.open = append(c.open, r)
				break
			}
		}
	}
}

// About returns roughly how many keys are in a range. It reads only fences.
func (c *Cursor) About(from, to []byte) (keys int) {
	for i := range c.readers {
		if r := &c.readers[i]; r.mayHave(from, to) && c.load(r) {
			last := len(r.blocks.firsts)
			if to != nil {
				last = r.blocks.blockOf(to)
			}
			keys += max(last-r.blocks.blockOf(from), 0) * r.count / len(r.blocks.firsts)
		}
	}
	return keys
}

func (c *Cursor) load(r *levelReader) bool {
	if r.blocks == nil && c.err == nil {
		r.blocks, c.err = r.fence(c.source)
	}
	return c.err == nil
}

// advance moves a reader to its next key, and reports whether that is in the range.
func (c *Cursor) advance(r *levelReader) bool {
	if len(r.rest) == 0 && !c.nextBlock(r) {
		return false
	}
	shared, n := binary.Uvarint(r.rest)
	more, m := binary.Uvarint(r.rest[max(n, 0):])
	if n <= 0 || m <= 0 || shared > uint64(len(r.key)) || more > uint64(len(r.rest)-n-m) {
		c.err = r.malformed(c.source)
		return false
	}
	r.key, r.rest = append(r.key[:shared], r.rest[n+m:][:more]...), r.rest[n+m:][more:]
	return c.to == nil || bytes.Compare(r.key, c.to) < 0
}

func (c *Cursor) nextBlock(r *levelReader) bool {
	if r.block++; r.block >= len(r.blocks.firsts) || c.err != nil {
		return false
	}
	if group := r.block / groupBlocks; r.held == nil || r.heldGroup != group {
		if r.held, c.err = r.group(c.source, r.blocks, group); c.err != nil {
			return false
		}
		r.heldGroup = group
	}
	starts := r.blocks.starts
	base := starts[r.heldGroup*groupBlocks]
	r.rest, r.key = r.held[starts[r.block]-base:starts[r.block+1]-base], r.key[:0]
	return true
}

// Next moves to the next key of the range, and reports whether there is one.
func (c *Cursor) Next() bool {
	for len(c.open) > 0 && c.err == nil {
		least := c.open[0]
		for _, r := range c.open[1:] {
			if bytes.Compare(r.key, least.key) < 0 {
				least = r
			}
		}
		c.key = append(c.key[:0], least.key...)
		present, open := false, c.open[:0]
		for _, r := range c.open {
			has := r == least || bytes.Equal(r.key, c.key)
			if present = present != has; !has || c.advance(r) {
				open = append(open, r)
			}
		}
		if c.open = open; present {
			return true
		}
	}
	return false
}

// Key returns the present key, which is good until the cursor moves.
func (c *Cursor) Key() []byte { return c.key }

// Err returns the error that has stopped the cursor, if one has.
func (c *Cursor) Err() error { return c.err }
