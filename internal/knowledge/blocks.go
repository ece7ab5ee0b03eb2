package knowledge

import (
	"strconv"
	"strings"
	"unsafe"

	"mqdb/columnar"
	"mqdb/internal/jsontext"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

// block is a row of the blocks table. A field whose column was not read is zero.
type block struct {
	id, document, pre, post, depth int64
	startLine, endLine             int64
	kind                           columnar.BlockType
	content, properties, text      string
}

const blockSize = int64(unsafe.Sizeof(block{}))

// appendBlocks appends the rows of some columns. Their texts share the vectors' memory.
func appendBlocks(blocks []block, columns []int, vectors []*vec.Vector) []block {
	first := len(blocks)
	blocks = append(blocks, make([]block, vectors[0].Len)...)
	for c, v := range vectors {
		for i := range v.Len {
			if !v.IsNull(i) {
				blocks[first+i].set(columns[c], v, i)
			}
		}
	}
	return blocks
}

func (b *block) set(column int, v *vec.Vector, i int) {
	switch column {
	case col.ID:
		b.id = v.Ints[i]
	case col.DocumentID:
		b.document = v.Ints[i]
	case col.Pre:
		b.pre = v.Ints[i]
	case col.Post:
		b.post = v.Ints[i]
	case col.Depth:
		b.depth = v.Ints[i]
	case col.StartLine:
		b.startLine = v.Ints[i]
	case col.EndLine:
		b.endLine = v.Ints[i]
	case col.Type:
		b.kind, _ = columnar.ParseBlockType(v.Text(i))
	case col.Content:
		b.content = v.Text(i)
	case col.Properties:
		b.properties = v.Text(i)
	case col.Text:
		b.text = v.Text(i)
	}
}

// blocksOf returns some columns of a batch that has all those of the blocks table.
func blocksOf(a *vec.Arena, b *vec.Batch, columns ...int) ([]block, error) {
	vectors, err := b.Pick(columns).Columns(a)
	if err != nil {
		return nil, err
	}
	return appendBlocks(nil, columns, vectors), nil
}

// read returns some columns of the blocks that meet the conditions, with their texts in an arena.
func read(a *vec.Arena, t table.Table, columns []int, conditions ...table.Condition) (blocks []block, err error) {
	err = table.Each(t, columns, conditions, func(vectors []*vec.Vector) error {
		a.Poll()
		a.Afford(int64(len(blocks)+vectors[0].Len) * blockSize)
		for i, v := range vectors {
			if v.Type.IsText() {
				vectors[i] = v.Retain(a)
			}
		}
		blocks = appendBlocks(blocks, columns, vectors)
		return nil
	})
	return blocks, err
}

func ofTypes(types ...columnar.BlockType) table.Condition {
	c := table.Condition{Column: col.Type}
	for _, t := range types {
		c.Values = append(c.Values, vec.TextValue(t.String()))
	}
	return c
}

// inDocumentsOf returns the condition of being in the same document as any of some blocks, of which there is one at least.
func inDocumentsOf(blocks []block) table.Condition {
	c := table.Condition{Column: col.DocumentID}
	for i := range blocks {
		if i == 0 || blocks[i].document != blocks[i-1].document {
			c.Values = append(c.Values, vec.IntValue(blocks[i].document))
		}
	}
	return c
}

// member returns a key's value in a JSON object, or "" if it is missing or null.
func member(object, key string) string {
	if object == "" {
		return ""
	}
	for name, value := range jsontext.Members(object) {
		if len(name) == len(key)+2 && name[1:len(name)-1] == key && value != "null" {
			return value
		}
	}
	return ""
}

// bare returns a JSON value as people read it.
func bare(value string) string {
	if len(value) >= 2 && value[0] == '"' && !strings.Contains(value, `\`) {
		return value[1 : len(value)-1]
	} else if value == "" {
		return ""
	}
	return string(jsontext.AppendBare(nil, value))
}

func (b *block) property(key string) string { return bare(member(b.properties, key)) }

func (b *block) number(key string) int64 {
	n, _ := strconv.ParseInt(b.property(key), 10, 64)
	return n
}

// inlineTypes are those whose content is inline Markdown. A table's row only repeats its cells.
var inlineTypes = []columnar.BlockType{columnar.Heading, columnar.Paragraph, columnar.List, columnar.Blockquote, columnar.Footnote, columnar.TableCell}

// noteTypes are those that may hold links and tags.
var noteTypes = append([]columnar.BlockType{columnar.YAML, columnar.TOML}, inlineTypes...)

func (b *block) isFrontMatter() bool { return b.kind == columnar.YAML || b.kind == columnar.TOML }

// inline returns the block's inline Markdown.
func (b *block) inline() string {
	switch b.kind {
	case columnar.Heading:
		// A heading whose text is not its source has both.
		if source := b.property("markdown"); source != "" {
			return source
		}
	case columnar.TableCell:
		return strings.ReplaceAll(b.content, `\|`, "|")
	}
	return b.content
}
