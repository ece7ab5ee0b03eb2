package store

import (
	"math"

	"mqdb/columnar"
	"mqdb/index"
	"mqdb/internal/store/codec"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// manifest is the store's part of the page file's directory. It holds all that
// cannot be rebuilt from the chains, in varints and byte strings with a varint length:
//
//	next document id, origin, users' tables and views, the extent of the segment list,
//	1 and the extent of the survey, or 0
type manifest struct {
	nextID uint32
	origin []byte
	tables []byte
	list   pagefile.Extent
	survey pagefile.Extent // zero if there is none
}

func (m *manifest) encode() []byte {
	data := codec.AppendSized(codec.AppendUvarint(nil, m.nextID), m.origin)
	data = codec.AppendBool(m.list.Append(codec.AppendSized(data, m.tables)), m.survey.First != 0)
	if m.survey.First == 0 {
		return data
	}
	return m.survey.Append(data)
}

func decodeManifest(file *pagefile.File, read func() ([]byte, pagefile.PageID, error)) (manifest, error) {
	data, page, err := read()
	if err != nil {
		return manifest{}, err
	}
	c := codec.NewCursor(data)
	m := manifest{nextID: uint32(c.Uvarint(math.MaxUint32)), origin: c.Sized(), tables: c.Sized(), list: file.DecodeExtent(c)}
	if c.Bool() {
		m.survey = file.DecodeExtent(c)
	}
	if err := c.Err(); err != nil {
		return manifest{}, file.Damaged(page, "the directory is "+err.Error())
	}
	return m, nil
}

// segmentList is the segments in the order of their documents: a count, and for each
//
//	its extent, and the size of each section
//	documents, blocks, property texts, size of the chains' stream, terms, tokens
//	its zone map
type segmentList struct {
	segments                  []*segment
	documentCount, blockCount int64
}

func encodeSegments(segments []*segment) []byte {
	dst := codec.AppendUvarint(nil, len(segments))
	for _, s := range segments {
		dst = s.extent.Append(dst)
		for sec := range numSections {
			dst = codec.AppendUvarint(dst, s.bounds[sec+1]-s.bounds[sec])
		}
		for _, n := range []int{s.documents, s.blocks, s.propertyTexts, s.chainSize, s.terms, int(s.tokens)} {
			dst = codec.AppendUvarint(dst, n)
		}
		dst = codec.AppendSized(dst, s.zone.Append(nil))
	}
	return dst
}

func readSegments(derived, chains *pagefile.File, extent pagefile.Extent) (list segmentList, err error) {
	data := make([]byte, extent.Size)
	if _, err := derived.ReadExtent(data, extent, 0); err != nil {
		return list, err
	}
	c := codec.NewCursor(data)
	preBase, lastID, unclaimed := int64(0), int64(-1), chains.Size()
	for n := c.Count(); n > 0 && c.Err() == nil; n-- {
		s := decodeSegment(c, derived)
		unclaimed -= int64(s.chainSize)
		c.Require(unclaimed >= 0 && s.zone.Documents.Min > lastID && s.zone.Documents.Max <= math.MaxUint32)
		s.idBase, s.preBase = list.blockCount, preBase
		list.segments = append(list.segments, s)
		list.documentCount += int64(s.documents)
		list.blockCount += int64(s.blocks)
		preBase, lastID = preBase+s.zone.Post.Max, s.zone.Documents.Max
	}
	if err := c.Err(); err != nil {
		return segmentList{}, derived.Damaged(extent.First, "the list of segments is "+err.Error())
	}
	return list, nil
}

// decodeSegment bounds every count by the bytes that must be in the file to
// back it, since readers allocate by the counts.
func decodeSegment(c *codec.Cursor, file *pagefile.File) *segment {
	const smallestBlock = 24 // bytes of a chain
	s := &segment{extent: file.DecodeExtent(c)}
	for sec := range numSections {
		s.bounds[sec+1] = s.bounds[sec] + int(c.Uvarint(int64(math.MaxInt32-s.bounds[sec])))
	}
	c.Require(s.extent.Size == s.bounds[numSections])
	s.documents = int(c.Uvarint(vec.BatchSize))
	s.blocks = int(c.Uvarint(math.MaxInt32))
	s.propertyTexts = int(c.Uvarint(int64(s.blocks)))
	s.chainSize = int(c.Uvarint(math.MaxInt32))
	s.terms, s.tokens = int(c.Uvarint(int64(s.bounds[secPostings+1]-s.bounds[secPostings]))), c.Uvarint(math.MaxUint32)
	var err error
	s.zone, err = index.DecodeZoneMap(c.Sized(), s.blocks)
	c.Require(err == nil && s.documents > 0 && s.blocks <= s.chainSize/smallestBlock)
	for _, key := range s.zone.Types.Keys {
		c.Require(key >= 0 && key < int64(columnar.NumBlockTypes))
	}
	return s
}
