package columnar

import "strconv"

// BlockType is the kind of a block. Its values are the page file's type codes.
type BlockType uint8

// The block types.
const (
	Heading BlockType = iota
	Paragraph
	Code
	List
	TableCell
	TableRow
	TableAlign
	Blockquote
	HorizontalRule
	HTML
	YAML
	TOML
	Math
	Definition
	Footnote
)

// NumBlockTypes is one more than the highest BlockType.
const NumBlockTypes = int(Footnote) + 1

var blockTypeNames = [NumBlockTypes]string{
	"heading", "paragraph", "code", "list", "table_cell", "table_row", "table_align", "blockquote",
	"horizontal_rule", "html", "yaml", "toml", "math", "definition", "footnote",
}

// String returns the type's name in the block_type column.
func (t BlockType) String() string {
	if int(t) >= NumBlockTypes {
		return "BlockType(" + strconv.Itoa(int(t)) + ")"
	}
	return blockTypeNames[t]
}

// ParseBlockType is the inverse of [BlockType.String].
func ParseBlockType(name string) (BlockType, bool) {
	for t, known := range blockTypeNames {
		if name == known {
			return BlockType(t), true
		}
	}
	return 0, false
}

// Span is a block's place in its source. Lines and columns count from 1,
// columns in characters, and the end is the block's last character. The zero
// Span means that the place is not known.
type Span struct {
	StartLine, StartCol, EndLine, EndCol uint32
}

// Block is one Markdown block.
type Block struct {
	Type    BlockType
	Content string
	// Pre and Post count from 1 in each document. A block is inside another
	// when its interval is.
	Pre, Post uint32
	Span      Span
	// Properties may be shared between blocks, and must not be modified.
	Properties Properties
}

// Depth returns a heading's level, and 0 for any other block.
func (b *Block) Depth() int {
	if b.Type != Heading {
		return 0
	}
	depth, _ := b.Properties.Get("depth").(int64)
	return int(depth)
}

// Lang returns a code block's language, or "" if it names none.
func (b *Block) Lang() string {
	if b.Type != Code {
		return ""
	}
	lang, _ := b.Properties.Get("lang").(string)
	return lang
}
