package store

import (
	"mqdb/index"
	"mqdb/internal/store/lru"
	"mqdb/pagefile"
)

// section is a separately readable part of a segment's extent. The sections
// lie end to end in this order, which is part of the format.
type section int

// Packed integers, one for each block.
const (
	secDocument section = iota // its row among the segment's documents
	secType
	secDepth
	secLang // a code of the zone map's languages
	secPre  // raised by the highest post of the segment's earlier documents
	secPost
	secParent // how many rows back it is, or 0
	secStartLine
	secStartCol
	secEndLine
	secEndCol
	secContentAt // in the stream of secChainPages
	secContentSize
	secProperties // an entry of secPropertyTexts
	secTokens
)

// Packed integers, one for each document.
const (
	secID       = secTokens + 1 + iota
	secFirstRow // of its blocks
	secBlockCount
	secSize     // or -1
	secModified // microseconds since 1970, or noTime
	secHash
	secStamp
)

// Texts, as [codec.Texts] encodes them, and then the rest.
const (
	secPath = secStamp + 1 + iota
	secTitle
	secTags
	secFrontMatter
	secPropertyTexts // the different JSON texts of the blocks' properties

	secChainPages // a pagefile.PageList
	secTypeBitmaps
	secDepthBitmaps
	secLangBitmaps
	secContentHash
	secPostings
	secTerms // three packed columns: a fulltext.Dictionary

	numSections
	numIntSections = secStamp + 1
)

// segment is a run of whole consecutive documents: the morsel of a scan. All
// that is stored for it is relative to its own start, so changing it disturbs
// no other segment.
type segment struct {
	extent            pagefile.Extent
	bounds            [numSections + 1]int // where each section starts in the extent
	documents, blocks int
	propertyTexts     int
	terms             int
	tokens            int64
	chainSize         int // of the stream of its chains
	zone              index.ZoneMap

	// The store-wide bases follow from the segments before this one.
	idBase, preBase int64

	cached *[numParts]lru.Slot // nil if nothing of it is kept
}

// length returns the number of values in a section of packed integers.
func (s *segment) length(sec section) int {
	if sec < secID {
		return s.blocks
	}
	return s.documents
}

func (s *segment) idRange() index.Range {
	return index.Range{Min: s.idBase, Max: s.idBase + int64(s.blocks) - 1}
}
