package store

import (
	"math"
	"strings"
	"sync"

	"mqdb/columnar"
	"mqdb/index"
	"mqdb/internal/fulltext"
	"mqdb/internal/store/codec"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// noTime is the stored time of a document that has none.
const noTime = math.MinInt64

// segmentEncoder derives the sections of one segment after another from their documents.
type segmentEncoder struct {
	ints                             [numIntSections][]int64
	paths, titles, tags, frontMatter codec.Texts
	propertyTexts                    codec.Texts
	propertyCodes                    map[string]int64
	chainPages                       pagefile.PageList
	types, depths                    index.BitmapBuilder[int64]
	langs                            index.BitmapBuilder[string]
	hashes                           []uint64
	highestPost                      int64
	terms                            fulltext.Indexer
	dictionary                       fulltext.Dictionary

	ancestors []int
	buffer    []byte
}

var idleEncoders = sync.Pool{New: func() any { return &segmentEncoder{propertyCodes: map[string]int64{}} }}

func (b *segmentEncoder) put(sec section, value int64) { b.ints[sec] = append(b.ints[sec], value) }

func (b *segmentEncoder) addDocumentRow(id uint32, doc *columnar.Document, stamp uint64) {
	modified := int64(noTime)
	if !doc.Modified.IsZero() {
		modified = doc.Modified.UnixMicro()
	}
	b.put(secID, int64(id))
	b.put(secFirstRow, int64(len(b.hashes)))
	b.put(secBlockCount, int64(len(doc.Blocks)))
	b.put(secSize, doc.Size)
	b.put(secModified, modified)
	b.put(secHash, int64(doc.Hash))
	b.put(secStamp, int64(stamp))

	b.paths.Add(doc.Path, doc.Path != "")
	b.titles.Add(doc.Title())
	tags := doc.Tags()
	b.tags.Add(strings.Join(tags, ","), len(tags) > 0)
	b.frontMatter.Add(b.json(doc.FrontMatter()),
		len(doc.Blocks) > 0 && (doc.Blocks[0].Type == columnar.YAML || doc.Blocks[0].Type == columnar.TOML))
}

func (b *segmentEncoder) addBlockRows(blocks []columnar.Block, chain *pagefile.Chain) {
	document, preBase, streamBase := len(b.ints[secID])-1, b.highestPost, b.chainPages.StreamSize()
	b.chainPages = append(b.chainPages, chain.Pages...)
	b.ancestors = b.ancestors[:0]
	for i := range blocks {
		block := &blocks[i]
		depth := int64(block.Depth())
		b.types.Add(int64(block.Type))
		b.depths.Add(depth)
		b.hashes = append(b.hashes, index.HashOf(block.Content))
		b.highestPost = max(b.highestPost, preBase+int64(block.Post))

		b.put(secDocument, int64(document))
		b.put(secType, int64(block.Type))
		b.put(secDepth, depth)
		b.put(secLang, int64(b.langs.Add(block.Lang())))
		b.put(secPre, preBase+int64(block.Pre))
		b.put(secPost, preBase+int64(block.Post))
		b.put(secParent, int64(b.parentDistance(blocks, i)))
		b.put(secStartLine, int64(block.Span.StartLine))
		b.put(secStartCol, int64(block.Span.StartCol))
		b.put(secEndLine, int64(block.Span.EndLine))
		b.put(secEndCol, int64(block.Span.EndCol))
		b.put(secContentAt, int64(streamBase+chain.ContentAt[i]))
		b.put(secContentSize, int64(len(block.Content)))
		b.put(secProperties, b.propertyCode(block.Properties))
		b.put(secTokens, int64(b.terms.Add(block.Content)))
	}
}

// parentDistance must be called for each of a document's blocks in turn.
func (b *segmentEncoder) parentDistance(blocks []columnar.Block, i int) (distance int) {
	open := len(b.ancestors)
	for open > 0 && blocks[b.ancestors[open-1]].Post <= blocks[i].Post {
		open--
	}
	if open > 0 {
		distance = i - b.ancestors[open-1]
	}
	b.ancestors = append(b.ancestors[:open], i)
	return distance
}

// json returns a text that is valid until the next call.
func (b *segmentEncoder) json(properties columnar.Properties) string {
	if len(properties) == 0 {
		return "{}"
	}
	b.buffer = columnar.AppendJSON(b.buffer[:0], properties)
	return vec.Borrow(b.buffer)
}

func (b *segmentEncoder) propertyCode(properties columnar.Properties) int64 {
	text := b.json(properties)
	code, known := b.propertyCodes[text]
	if !known {
		code = int64(len(b.propertyCodes))
		b.propertyCodes[strings.Clone(text)] = code
		b.propertyTexts.Add(text, true)
	}
	return code
}

// encode returns the segment of one or more documents, and leaves its sections in the buffer.
func (b *segmentEncoder) encode(records []record) (*segment, error) {
	for _, r := range records {
		b.addDocumentRow(r.id, r.Document, r.stamp)
		b.addBlockRows(r.Blocks, &r.chain)
	}
	ids, pre := b.ints[secID], b.ints[secPre]
	s := &segment{
		documents: len(ids), blocks: len(pre),
		propertyTexts: len(b.propertyCodes), chainSize: b.chainPages.StreamSize(),
	}
	s.zone.Documents = index.Range{Min: ids[0], Max: ids[len(ids)-1]}
	if len(pre) > 0 {
		s.zone.Pre = index.Range{Min: pre[0], Max: pre[len(pre)-1]}
		s.zone.Post = index.Range{Min: pre[0], Max: b.highestPost}
	}
	for _, tokens := range b.ints[secTokens] {
		s.tokens += tokens
	}
	var err error
	b.buffer = b.buffer[:0]
	for sec := range numSections {
		if b.buffer, err = b.finishSection(b.buffer, sec, &s.zone); err != nil {
			return nil, err
		}
		s.bounds[sec+1] = len(b.buffer)
	}
	s.terms = len(b.dictionary.Terms)
	b.chainPages, b.hashes, b.highestPost = b.chainPages[:0], b.hashes[:0], 0
	clear(b.propertyCodes)
	return s, nil
}

func (b *segmentEncoder) finishSection(dst []byte, sec section, zone *index.ZoneMap) (_ []byte, err error) {
	switch sec {
	case secPath:
		dst = b.paths.Finish(dst)
	case secTitle:
		dst = b.titles.Finish(dst)
	case secTags:
		dst = b.tags.Finish(dst)
	case secFrontMatter:
		dst = b.frontMatter.Finish(dst)
	case secPropertyTexts:
		dst = b.propertyTexts.Finish(dst)
	case secChainPages:
		dst = append(dst, b.chainPages...)
	case secTypeBitmaps:
		dst, zone.Types, err = b.types.Finish(dst)
	case secDepthBitmaps:
		dst, zone.Depths, err = b.depths.Finish(dst)
	case secLangBitmaps:
		dst, zone.Langs, err = b.langs.Finish(dst)
	case secContentHash:
		dst = index.AppendHash(dst, b.hashes)
	case secPostings:
		dst = b.terms.Finish(dst, &b.dictionary)
	case secTerms:
		dst = codec.AppendInts(codec.AppendInts(codec.AppendInts(dst, b.dictionary.Terms), b.dictionary.Texts), b.dictionary.Ends)
	default:
		dst, b.ints[sec] = codec.AppendInts(dst, b.ints[sec]), b.ints[sec][:0]
	}
	return dst, err
}
