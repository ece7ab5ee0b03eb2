package store

import (
	"fmt"
	"math"

	"mqdb/columnar"
	"mqdb/index"
	"mqdb/internal/store/codec"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

const directoryVersion = 1

// directory lists the segments. It is encoded in varints, and in byte strings
// that have a varint length:
//
//	version, root, number of segments, and for each:
//	  the first page of its extent, and the size of each section
//	  documents, blocks, property texts, size of the chains' stream
//	  its zone map
type directory struct {
	root     string
	segments []*segment

	documentCount, blockCount int64
}

func encodeDirectory(root string, segments []*segment) []byte {
	dst := codec.AppendSized(codec.AppendUvarint(nil, directoryVersion), root)
	dst = codec.AppendUvarint(dst, len(segments))
	for _, s := range segments {
		dst = codec.AppendUvarint(dst, s.extent.First)
		for sec := range numSections {
			dst = codec.AppendUvarint(dst, s.bounds[sec+1]-s.bounds[sec])
		}
		for _, n := range []int{s.documents, s.blocks, s.propertyTexts, s.chainSize} {
			dst = codec.AppendUvarint(dst, n)
		}
		dst = codec.AppendSized(dst, s.zone.Append(nil))
	}
	return dst
}

func readDirectory(derived, chains *pagefile.File) (directory, error) {
	data, page, err := derived.Directory()
	if err != nil {
		return directory{}, err
	}
	c := codec.NewCursor(data)
	if version := c.Uvarint(math.MaxInt64); c.Err() == nil && version != directoryVersion {
		return directory{}, &pagefile.Error{Path: derived.Path(), Cause: pagefile.ErrVersion, Detail: fmt.Sprintf(
			"the directory on page %d is version %d, and this mqdb reads version %d", page, version, directoryVersion)}
	}
	d := directory{root: string(c.Sized())}
	var preBase int64
	unclaimed := chains.Size()
	for n := c.Count(); n > 0 && c.Err() == nil; n-- {
		s := decodeSegment(c)
		unclaimed -= int64(s.chainSize)
		c.Require(derived.Holds(s.extent) && unclaimed >= 0)
		s.idBase, s.preBase = d.blockCount, preBase
		d.segments = append(d.segments, s)
		d.documentCount += int64(s.documents)
		d.blockCount += int64(s.blocks)
		preBase += s.zone.Post.Max
	}
	if err := c.Err(); err != nil {
		return directory{}, derived.Damaged(page, "the directory is "+err.Error())
	}
	return d, nil
}

// decodeSegment bounds every count by the bytes that must be in the file to
// back it, since readers allocate by the counts.
func decodeSegment(c *codec.Cursor) *segment {
	const smallestBlock = 24 // bytes of a chain
	s := &segment{extent: pagefile.Extent{First: pagefile.PageID(c.Uvarint(math.MaxUint32))}}
	for sec := range numSections {
		s.bounds[sec+1] = s.bounds[sec] + int(c.Uvarint(int64(math.MaxInt32-s.bounds[sec])))
	}
	s.extent.Size = s.bounds[numSections]
	s.documents = int(c.Uvarint(vec.BatchSize))
	s.blocks = int(c.Uvarint(math.MaxInt32))
	s.propertyTexts = int(c.Uvarint(int64(s.blocks)))
	s.chainSize = int(c.Uvarint(math.MaxInt32))
	var err error
	s.zone, err = index.DecodeZoneMap(c.Sized(), s.blocks)
	c.Require(err == nil && s.documents > 0 && s.blocks <= s.chainSize/smallestBlock)
	for _, key := range s.zone.Types.Keys {
		c.Require(key >= 0 && key < int64(columnar.NumBlockTypes))
	}
	return s
}
