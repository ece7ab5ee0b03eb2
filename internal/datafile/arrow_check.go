package datafile

import (
	"errors"
	"math"

	"github.com/apache/arrow/go/v17/arrow/ipc"

	"mqdb/internal/vec"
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
	fieldDictionary, fieldChildren, fieldMetadata             = 4, 5, 6
	batchBuffers, batchCompression, batchVariadicBufferCounts = 2, 3, 4
	dictionaryID, dictionaryBatch                             = 0, 1
	compressionCodec, decimalBits                             = 0, 2
)

// The kinds of message, and of the fields that need a closer look.
const (
	schemaMessage, dictionaryMessage, batchMessage = 1, 2, 3
	decimalField, unionField                       = 7, 14
	binaryViewField, stringViewField               = 23, 24
)

// arrowCheck walks the metadata of a file.
type arrowCheck struct {
	// unpacked is the size of the buffers once they are decompressed.
	unpacked int64
	// allowance is what a schema may still unfold to. Tables can be shared, so a small one could be endless.
	allowance int
	// views counts the view columns, each of which needs a count of buffers, by the id of their dictionary.
	views map[int64]int
	// dictionaries counts the dictionary messages so far.
	dictionaries int
}

// inRecords stands for the id of a dictionary where a column is in none.
const inRecords = math.MinInt64

// allocator keeps the library to the sizes that were checked, should damage make it read the file another way.
func (c *arrowCheck) allocator(data []byte) ipc.Option {
	const padding = 1 << 10
	return ipc.WithAllocator(cappedAllocator(2*(c.unpacked+int64(len(data))) + padding))
}

// cappedAllocator panics when it is asked for more than its value at once.
type cappedAllocator int64

func (limit cappedAllocator) Allocate(size int) []byte {
	if int64(size) > int64(limit) {
		panic(errBadLength)
	}
	return make([]byte, size)
}

func (limit cappedAllocator) Reallocate(size int, old []byte) []byte {
	buffer := limit.Allocate(size)
	copy(buffer, old)
	return buffer
}

func (cappedAllocator) Free([]byte) {}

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
			before := c.dictionaries
			rest, err := c.message(data[i64(blocks):end:end][:size])
			if err != nil {
				return err
			}
			misfiled := (c.dictionaries > before) != (slot == footerDictionaries)
			if left -= size; left < 0 || len(rest) > 0 || int64(u32(blocks[8:])) > size || misfiled {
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
	message := flatRoot(data[:size])
	bodySize := message.long(messageBodyLength)
	if bodySize > int64(len(data)-size) {
		return nil, errCutShort
	}
	body, header := data[size:][:bodySize:bodySize], message.table(messageHeader)
	switch message.tag(messageKind) {
	case schemaMessage:
		err = c.schema(header)
	case dictionaryMessage:
		c.dictionaries++
		err = c.batch(header.table(dictionaryBatch), body, c.views[header.long(dictionaryID)])
	case batchMessage:
		if c.dictionaries < len(c.views)-1 {
			return nil, errors.New("a dictionary is missing")
		}
		err = c.batch(header, body, c.views[inRecords])
	default:
		err = errors.New("it holds a message that is not part of a table")
	}
	return data[size+len(body):], err
}

func (c *arrowCheck) schema(schema flatTable) error {
	const unfolding = 16
	if c.views != nil {
		return errors.New("it has two schemas")
	}
	c.allowance, c.views = unfolding*len(schema.data), map[int64]int{inRecords: 0}
	return c.fields(schema, schemaFields, schemaMetadata, inRecords, 0)
}

func (c *arrowCheck) fields(parent flatTable, childrenSlot, metadataSlot int, dictionary int64, depth int) error {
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
		id, kind := dictionary, field.tag(fieldKind)
		if encoding := field.table(fieldDictionary); encoding.data != nil {
			id = encoding.long(dictionaryID)
		}
		c.views[id] += int(vec.Bit(kind == binaryViewField || kind == stringViewField))
		if err := c.fields(field, fieldChildren, fieldMetadata, id, depth+1); err != nil {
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

func (c *arrowCheck) batch(batch flatTable, body []byte, views int) error {
	const bufferSize, lz4Ratio, zstdRatio = 16, 1 << 8, 1 << 15
	buffers, compression := batch.vector(batchBuffers, bufferSize), batch.table(batchCompression)
	counts := batch.vector(batchVariadicBufferCounts, 8)
	if len(counts) < 8*views {
		return errBadLength
	}
	for ; len(counts) > 0; counts = counts[8:] {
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
			if size = i64(buffer); ratio == zstdRatio && !modestWindow(buffer[8:], size) {
				return errBadLength
			}
		}
		if left -= len(buffer); left < 0 || size < 0 || size > ratio*int64(len(buffer)) {
			return errBadLength
		}
		c.unpacked += size
	}
	return nil
}

// modestWindow reports whether the history that a Zstandard frame asks its reader to keep suits its size.
func modestWindow(frame []byte, size int64) bool {
	const magic, singleSegment, usual = 0xFD2FB528, 1 << 5, 8 << 20
	if u32(frame) != magic {
		return false
	}
	descriptor, window := frame[4], uint64(1)<<(10+frame[5]>>3)
	if descriptor&singleSegment != 0 {
		// The window is the content, whose size follows the id of a dictionary.
		var content [8]byte
		copy(content[:], frame[5+1<<(descriptor&3)/2:][:1<<(descriptor>>6)])
		window = uint64(i64(content[:]))
	}
	return window <= uint64(max(usual, 2*size))
}
