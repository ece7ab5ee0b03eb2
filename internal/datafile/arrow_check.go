package datafile

import (
	"encoding/binary"
	"errors"
	"math"
)

// The Arrow library allocates whatever a length in a file says, and follows
// offsets in circles. So every length is checked here before it sees the file.
// An offset that points outside its buffer panics, and the caller recovers.

const (
	arrowMagic   = "ARROW1"
	continuation = math.MaxUint32
)

var (
	errCutShort  = errors.New("it ends too soon")
	errBadLength = errors.New("a length in it is impossible")
)

// The slots of the fields that are checked, from Arrow's Schema.fbs, Message.fbs and File.fbs.
const (
	footerSchema, footerDictionaries, footerBatches           = 1, 2, 3
	messageKind, messageHeader, messageBodyLength             = 1, 2, 3
	schemaFields, schemaMetadata                              = 1, 2
	fieldName, fieldKind, fieldType                           = 0, 2, 3
	fieldChildren, fieldMetadata                              = 5, 6
	batchBuffers, batchCompression, batchVariadicBufferCounts = 2, 3, 4
	dictionaryBatch, compressionCodec, decimalBits            = 1, 0, 2
)

// The kinds of message, and of the fields that need a closer look.
const (
	schemaMessage, dictionaryMessage, batchMessage = 1, 2, 3
	decimalField, unionField                       = 7, 14
)

// flatTable is a table of a FlatBuffer. The zero value is an absent one.
type flatTable struct {
	data []byte
	at   int
}

func u32(data []byte) int { return int(binary.LittleEndian.Uint32(data)) }

func i64(data []byte) int64 { return int64(binary.LittleEndian.Uint64(data)) }

func flatRoot(data []byte) flatTable {
	return flatTable{data: data[:len(data):len(data)], at: u32(data)}
}

// field returns where a field is, or 0 if it is absent.
func (t flatTable) field(slot int) int {
	if t.data == nil {
		return 0
	}
	slots := t.data[t.at-int(int32(u32(t.data[t.at:]))):]
	if at := 4 + 2*slot; at < int(binary.LittleEndian.Uint16(slots)) {
		if offset := binary.LittleEndian.Uint16(slots[at:]); offset != 0 {
			return t.at + int(offset)
		}
	}
	return 0
}

func (t flatTable) tag(slot int) byte {
	if at := t.field(slot); at != 0 {
		return t.data[at]
	}
	return 0
}

func (t flatTable) follow(at int) flatTable {
	return flatTable{data: t.data, at: at + u32(t.data[at:])}
}

func (t flatTable) table(slot int) flatTable {
	if at := t.field(slot); at != 0 {
		return t.follow(at)
	}
	return flatTable{}
}

// vector returns the bytes of a vector whose elements have a size.
func (t flatTable) vector(slot, size int) []byte {
	v := t.table(slot)
	if v.data == nil {
		return nil
	}
	return v.data[v.at+4:][:u32(v.data[v.at:])*size]
}

func (t flatTable) tables(slot int) []flatTable {
	tables := make([]flatTable, len(t.vector(slot, 4))/4)
	for i := range tables {
		tables[i] = t.follow(t.table(slot).at + 4 + 4*i)
	}
	return tables
}

// arrowCheck walks the metadata of a file.
type arrowCheck struct {
	// unpacked is the size of the buffers once they are decompressed.
	unpacked int64
	// allowance is what a schema may still unfold to. Tables can be shared, so a small one could be endless.
	allowance int
}

func (c *arrowCheck) file(data []byte) error {
	const trailer, blockSize = 4 + len(arrowMagic), 24
	if len(data) < len(arrowMagic)+trailer || string(data[len(data)-len(arrowMagic):]) != arrowMagic {
		return errCutShort
	}
	end := len(data) - trailer
	footer := flatRoot(data[end-u32(data[end:]) : end])
	if err := c.schema(footer.table(footerSchema)); err != nil {
		return err
	}
	left := int64(len(data))
	for _, slot := range []int{footerDictionaries, footerBatches} {
		for blocks := footer.vector(slot, blockSize); len(blocks) > 0; blocks = blocks[blockSize:] {
			size := int64(u32(blocks[8:])) + i64(blocks[16:])
			rest, err := c.message(data[i64(blocks):end:end][:size])
			if err != nil {
				return err
			}
			if left -= size; left < 0 || len(rest) > 0 || int64(u32(blocks[8:])) > size {
				return errBadLength
			}
		}
	}
	return nil
}

// stream returns whether the stream has its end marker.
func (c *arrowCheck) stream(data []byte) (ended bool, err error) {
	for len(data) > 0 && err == nil {
		if _, size := prefix(data); size == 0 {
			return true, nil
		}
		data, err = c.message(data)
	}
	return false, err
}

// prefix reads the size of a message's metadata, which is negative if it is cut off.
func prefix(data []byte) (rest []byte, size int) {
	if len(data) >= 4 && u32(data) == continuation {
		data = data[4:]
	}
	if len(data) < 4 {
		return nil, -1
	}
	return data[4:], u32(data)
}

// message checks the message at the start of data, and returns what follows it.
func (c *arrowCheck) message(data []byte) (rest []byte, err error) {
	data, size := prefix(data)
	if size < 0 || size > len(data) {
		return nil, errCutShort
	}
	message, bodySize := flatRoot(data[:size]), int64(0)
	if at := message.field(messageBodyLength); at != 0 {
		bodySize = i64(message.data[at:])
	}
	if bodySize > int64(len(data)-size) {
		return nil, errCutShort
	}
	body, header := data[size:][:bodySize:bodySize], message.table(messageHeader)
	switch message.tag(messageKind) {
	case schemaMessage:
		err = c.schema(header)
	case dictionaryMessage:
		err = c.batch(header.table(dictionaryBatch), body)
	case batchMessage:
		err = c.batch(header, body)
	default:
		err = errors.New("it holds a message that is not part of a table")
	}
	return data[size+len(body):], err
}

func (c *arrowCheck) schema(schema flatTable) error {
	const unfolding = 16
	c.allowance = unfolding * len(schema.data)
	return c.fields(schema, schemaFields, schemaMetadata, 0)
}

func (c *arrowCheck) fields(parent flatTable, childrenSlot, metadataSlot, depth int) error {
	const deepest, smallestTable = 64, 8
	for _, pair := range parent.tables(metadataSlot) {
		c.allowance -= smallestTable + len(pair.vector(0, 1)) + len(pair.vector(1, 1))
	}
	if depth > deepest || c.allowance < 0 {
		return errBadLength
	}
	for _, field := range parent.tables(childrenSlot) {
		if !implemented(field) {
			return errNotImplemented
		}
		c.allowance -= smallestTable + len(field.vector(fieldName, 1))
		if err := c.fields(field, fieldChildren, fieldMetadata, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func implemented(field flatTable) bool {
	if field.tag(fieldKind) != decimalField {
		return field.tag(fieldKind) != unionField
	}
	bits := field.table(fieldType).tag(decimalBits)
	return bits != 32 && bits != 64
}

func (c *arrowCheck) batch(batch flatTable, body []byte) error {
	const bufferSize, lz4Ratio, zstdRatio = 16, 1 << 8, 1 << 15
	buffers, compression := batch.vector(batchBuffers, bufferSize), batch.table(batchCompression)
	for counts := batch.vector(batchVariadicBufferCounts, 8); len(counts) > 0; counts = counts[8:] {
		if uint64(i64(counts)) > uint64(len(buffers)/bufferSize) {
			return errBadLength
		}
	}
	ratio := int64(lz4Ratio)
	if compression.tag(compressionCodec) != 0 {
		ratio = zstdRatio
	}
	for left := len(body); len(buffers) > 0; buffers = buffers[bufferSize:] {
		buffer := body[i64(buffers):][:i64(buffers[8:])]
		size := int64(len(buffer))
		if compression.data != nil && size > 0 && i64(buffer) != -1 {
			size = i64(buffer)
		}
		if left -= len(buffer); left < 0 || size < 0 || size > ratio*int64(len(buffer)) {
			return errBadLength
		}
		c.unpacked += size
	}
	return nil
}
