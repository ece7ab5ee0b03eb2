package wire

import (
	"math"
	"slices"
	"unicode/utf8"

	"mqdb/columnar"
	"mqdb/internal/store/codec"
)

// MaxPath is the longest path, in bytes, that a catalog entry can hold.
const MaxPath = math.MaxUint16

// Entry is a document's record in the catalog, which is a u32 count and then
// that many of:
//
//	u32 document_id
//	u8  path_present, and if 1: u16 length, path
//	u32 first_block_page, u32 num_blocks
//	u32 zone_map_len, zone map
type Entry struct {
	ID        uint32
	Path      string
	FirstPage uint32
	Blocks    uint32
	// Bytes is the whole entry, and shares the catalog's memory.
	Bytes []byte
}

// AppendEntry appends the catalog entry of doc, whose path must fit MaxPath.
func AppendEntry(dst []byte, id, firstPage uint32, doc *columnar.Document) []byte {
	dst = appendOptional(le.AppendUint32(dst, id), doc.Path, doc.Path != "")
	dst = le.AppendUint32(le.AppendUint32(dst, firstPage), uint32(len(doc.Blocks)))
	dst = append(dst, 0, 0, 0, 0)
	start := len(dst)
	dst = appendZoneMap(dst, doc)
	le.PutUint32(dst[start-4:], uint32(len(dst)-start))
	return dst
}

// DecodeCatalog decodes the entries. It passes over the zone maps: these can
// be incomplete, so whoever needs one derives it from the blocks. It also
// returns what follows the entries.
func DecodeCatalog(stream []byte, version uint32) (entries []Entry, rest []byte, err error) {
	c := codec.NewCursor(stream)
	for n := c.U32(); n > 0 && c.Err() == nil; n-- {
		start := len(stream) - c.Len()
		entry := Entry{ID: c.U32()}
		if c.Bool() {
			entry.Path = string(c.Bytes(int(c.U16())))
		}
		entry.FirstPage, entry.Blocks = c.U32(), c.U32()
		c.Bytes(int(c.U32()))
		if version > 1 {
			c.U32() // The first page of mq-db's own index.
		}
		entry.Bytes = stream[start : len(stream)-c.Len()]
		entries = append(entries, entry)
	}
	return entries, c.Bytes(c.Len()), c.Err()
}

// appendZoneMap appends a document's zone map. A text is a u16 length and its
// bytes, and a list is a u16 count and its texts.
//
//	u8 max_heading_depth
//	sorted lists: heading slugs, heading contents, code languages, front matter keys
//	u8 title_present, and if 1 the title
//	list: tags
//
// What overflows a u16 is cut to the most that fits. So a reader knows that a
// list may be incomplete when it is full, or has a text within a character of full.
func appendZoneMap(dst []byte, doc *columnar.Document) []byte {
	var slugs, headings, langs, keys []string
	deepest := 0
	for i := range doc.Blocks {
		block := &doc.Blocks[i]
		if block.Type == columnar.Heading {
			deepest = max(deepest, block.Depth())
			headings = append(headings, clip(block.Content))
			if slug, ok := block.Properties.Get("slug").(string); ok {
				slugs = append(slugs, clip(slug))
			}
		} else if lang := block.Lang(); lang != "" {
			langs = append(langs, clip(lang))
		}
	}
	for _, property := range doc.FrontMatter() {
		keys = append(keys, clip(property.Key))
	}
	dst = append(dst, byte(min(deepest, math.MaxUint8)))
	for _, set := range [][]string{slugs, headings, langs, keys} {
		slices.Sort(set)
		dst = appendList(dst, slices.Compact(set))
	}
	title, hasTitle := doc.Title()
	return appendList(appendOptional(dst, title, hasTitle), doc.Tags())
}

func appendList(dst []byte, texts []string) []byte {
	texts = texts[:min(len(texts), math.MaxUint16)]
	dst = le.AppendUint16(dst, uint16(len(texts)))
	for _, text := range texts {
		dst = appendText(dst, text)
	}
	return dst
}

func appendOptional(dst []byte, text string, present bool) []byte {
	if dst = codec.AppendBool(dst, present); !present {
		return dst
	}
	return appendText(dst, text)
}

func appendText(dst []byte, text string) []byte {
	text = clip(text)
	return append(le.AppendUint16(dst, uint16(len(text))), text...)
}

// clip cuts text, between characters, to what a u16 can measure.
func clip(text string) string {
	end := math.MaxUint16
	if len(text) <= end {
		return text
	}
	for end > math.MaxUint16-utf8.UTFMax+1 && !utf8.RuneStart(text[end]) {
		end--
	}
	return text[:end]
}
