// Package wire encodes the byte streams of version 1: a document's blocks,
// their properties, and the catalog with its zone maps. All integers are
// little-endian and all text is UTF-8.
package wire

import (
	"encoding/binary"

	"mqdb/columnar"
	"mqdb/internal/store/codec"
)

var le = binary.LittleEndian

// AppendBlock appends one block, and also returns where in dst its content is.
//
//	u32 id, u32 document_id, u8 block_type, u32 pre, u32 post
//	u8  span_present, and if 1: u32 start_line, start_col, end_line, end_col
//	u32 content_len, content
//	properties
func AppendBlock(dst []byte, id, document uint32, block *columnar.Block) (out []byte, contentAt int) {
	dst = le.AppendUint32(le.AppendUint32(dst, id), document)
	dst = append(dst, byte(block.Type))
	dst = le.AppendUint32(le.AppendUint32(dst, block.Pre), block.Post)
	hasSpan := block.Span != columnar.Span{}
	dst = codec.AppendBool(dst, hasSpan)
	if hasSpan {
		dst = le.AppendUint32(le.AppendUint32(dst, block.Span.StartLine), block.Span.StartCol)
		dst = le.AppendUint32(le.AppendUint32(dst, block.Span.EndLine), block.Span.EndCol)
	}
	dst = le.AppendUint32(dst, uint32(len(block.Content)))
	contentAt = len(dst)
	return appendProperties(append(dst, block.Content...), block.Properties), contentAt
}

// DecodeBlocks decodes the first count blocks of a document's stream, and
// returns with them where in the stream each one's content is.
func DecodeBlocks(stream []byte, document, count uint32) (blocks []columnar.Block, contentAt []int, err error) {
	const smallestBlock = 24
	c := codec.NewCursor(stream)
	if !c.Require(uint64(count) <= uint64(len(stream)/smallestBlock)) {
		return nil, nil, c.Err()
	}
	blocks, contentAt = make([]columnar.Block, count), make([]int, count)
	for i := range blocks {
		block := &blocks[i]
		c.U32() // The id is a position, which readers work out for themselves.
		c.Require(c.U32() == document)
		block.Type, block.Pre, block.Post = columnar.BlockType(c.U8()), c.U32(), c.U32()
		if c.Bool() {
			block.Span = columnar.Span{StartLine: c.U32(), StartCol: c.U32(), EndLine: c.U32(), EndCol: c.U32()}
		}
		size := int(c.U32())
		contentAt[i] = len(stream) - c.Len()
		block.Content = string(c.Bytes(size))
		block.Properties = decodeProperties(c)
	}
	c.Require(WellFormed(blocks))
	return blocks, contentAt, c.Err()
}

// WellFormed reports whether the blocks have known types and are in the order
// of their intervals, which the interval index relies on.
func WellFormed(blocks []columnar.Block) bool {
	var lastPre uint32
	for i := range blocks {
		block := &blocks[i]
		if int(block.Type) >= columnar.NumBlockTypes || block.Pre < lastPre || block.Post < block.Pre {
			return false
		}
		lastPre = block.Pre
	}
	return true
}
