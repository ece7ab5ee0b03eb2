package blocks

import (
	"slices"
	"strings"

	"mqdb/columnar"
	"mqdb/mdingest/internal/diag"
	"mqdb/mdingest/internal/frontmatter"
	"mqdb/mdingest/internal/inline"
)

// outline collects a document's blocks, and numbers their intervals.
type outline struct {
	source   string
	noSpans  bool
	dialect  Dialect
	places   locator
	blocks   []columnar.Block
	warnings []*diag.Problem
	// clock is the last pre or post given out.
	clock uint32

	containers []container
	// sections holds the headings whose intervals are open, outermost first.
	sections []heading
	// pending holds the blocks whose inlines wait for all definitions to be known.
	pending []pendingBlock
	// leading holds the paragraphs of the last block, while that is an open container.
	leading []string

	shared sharedProperties
	slugs  slugs
}

// container is an open list item, quote or footnote.
type container struct {
	block int
	// sections is the number of sections that are open around it.
	sections int
	// items is the number of list items open, with itself.
	items int
	item  listItem
	// offsets holds how many lines down each leading paragraph starts. It is nil while each is at nextOffset, as is usual.
	offsets    []any
	nextOffset int
}

type heading struct{ block, depth int }

type pendingBlock struct {
	// depth is 0 unless the block is a heading.
	heading
	start int
}

// reset readies o for source, and lets go of the last one.
func (o *outline) reset(source string, opts Options) {
	clear(o.blocks)
	o.source, o.noSpans, o.places = source, opts.NoSpans, locator{source: source}
	o.blocks, o.pending, o.warnings, o.clock = o.blocks[:0], o.pending[:0], nil, 0
	o.dialect = opts.Dialect
	o.slugs.reset()
}

func (o *outline) tick() uint32 {
	o.clock++
	return o.clock
}

// begin opens the interval of a block that starts at an offset, and returns its index.
func (o *outline) begin(t columnar.BlockType, content string, properties columnar.Properties, start int) int {
	o.flushLeading()
	block := columnar.Block{Type: t, Content: content, Pre: o.tick(), Properties: properties}
	if !o.noSpans {
		block.Span.StartLine, block.Span.StartCol = o.places.of(start)
	}
	o.blocks = append(o.blocks, block)
	return len(o.blocks) - 1
}

// finish closes the interval of a block whose text ends before an offset.
func (o *outline) finish(block, end int) {
	o.blocks[block].Post = o.tick()
	o.setEnd(block, end)
}

func (o *outline) setEnd(block, end int) {
	if !o.noSpans {
		span := &o.blocks[block].Span
		span.EndLine, span.EndCol = o.places.before(end)
		if span.EndLine == span.StartLine { // an empty cell has no last character
			span.EndCol = max(span.EndCol, span.StartCol)
		}
	}
}

func (o *outline) addLeaf(t columnar.BlockType, content string, properties columnar.Properties, start, end int) {
	block := o.begin(t, content, properties, start)
	o.finish(block, end)
	if t == columnar.Paragraph || t == columnar.TableCell {
		o.checkLater(block, content, start)
	}
}

// checkLater notes a text that may deserve a warning for its markup.
func (o *outline) checkLater(block int, content string, start int) {
	last := len(o.pending) - 1
	if inline.MayBeCostly(content) && (last < 0 || o.pending[last].block != block) {
		o.pending = append(o.pending, pendingBlock{heading{block: block}, start})
	}
}

func (o *outline) addFrontMatter(matter *frontmatter.Matter) {
	o.addLeaf(matter.Type, matter.Content, matter.Keys, 0, matter.End)
	if matter.Warning != nil {
		o.warnings = append(o.warnings, matter.Warning)
	}
}

// addHeading leaves the inline source as the content, until [outline.resolveInlines].
func (o *outline) addHeading(depth int, source string, start, end int) {
	outside := 0
	if inner := o.innermost(); inner != nil {
		outside = inner.sections
	}
	o.closeSections(outside, depth)
	added := heading{o.begin(columnar.Heading, source, nil, start), depth}
	o.setEnd(added.block, end)
	o.sections = append(o.sections, added)
	o.pending = append(o.pending, pendingBlock{added, start})
}

// closeSections ends the sections at depth or deeper, except the first keep.
func (o *outline) closeSections(keep, depth int) {
	for last := len(o.sections) - 1; last >= keep && o.sections[last].depth >= depth; last-- {
		o.blocks[o.sections[last].block].Post = o.tick()
		o.sections = o.sections[:last]
	}
}

func (o *outline) innermost() *container {
	if len(o.containers) == 0 {
		return nil
	}
	return &o.containers[len(o.containers)-1]
}

func (o *outline) openContainer(t columnar.BlockType, properties columnar.Properties, start int) {
	opened := container{block: o.begin(t, "", properties, start), sections: len(o.sections)}
	if outer := o.innermost(); outer != nil {
		opened.items = outer.items
	}
	o.containers = append(o.containers, opened)
}

func (o *outline) openItem(item listItem, start int) {
	o.openContainer(columnar.List, nil, start)
	opened := o.innermost()
	item.level = opened.items
	opened.item = item
	opened.items++
}

func (o *outline) closeContainer(end int) {
	o.flushLeading()
	closed := o.innermost()
	o.closeSections(closed.sections, 0)
	o.finish(closed.block, end)
	block := &o.blocks[closed.block]
	if block.Type == columnar.List {
		block.Properties = o.shared.item(closed.item)
	} else if block.Type == columnar.Blockquote && block.Properties == nil && o.dialect != GFM {
		block.Properties = calloutProperties(block.Content)
	}
	if closed.offsets != nil {
		block.Properties = append(slices.Clip(block.Properties), columnar.Property{Key: "text_offsets", Value: closed.offsets})
	}
	o.containers = o.containers[:len(o.containers)-1]
}

// addParagraph gives the text to its container, if that holds no block yet.
func (o *outline) addParagraph(content string, start, end int) {
	owner := o.innermost()
	if owner == nil || owner.block != len(o.blocks)-1 {
		o.addLeaf(columnar.Paragraph, content, nil, start, end)
		return
	}
	if len(o.leading) == 0 && owner.item.task == noTask && o.blocks[owner.block].Type == columnar.List {
		owner.item.task, content = cutCheckbox(content)
	}
	if content != "" {
		o.noteOffset(owner, content, start)
		o.leading = append(o.leading, content)
		o.checkLater(owner.block, content, start)
	}
}

// noteOffset keeps where a container's next paragraph starts, so that the line of a link in it can be told.
func (o *outline) noteOffset(owner *container, content string, start int) {
	if o.noSpans {
		return
	}
	offset := o.places.line(start) - int(o.blocks[owner.block].Span.StartLine)
	if offset != owner.nextOffset && owner.offsets == nil {
		at := 0
		for _, paragraph := range o.leading {
			owner.offsets, at = append(owner.offsets, int64(at)), at+strings.Count(paragraph, "\n")+len(paragraphBreak)
		}
		owner.offsets = append(owner.offsets, int64(offset))
	} else if owner.offsets != nil {
		owner.offsets = append(owner.offsets, int64(offset))
	}
	owner.nextOffset = offset + strings.Count(content, "\n") + len(paragraphBreak)
}

func (o *outline) flushLeading() {
	if len(o.leading) > 0 {
		o.blocks[len(o.blocks)-1].Content = strings.Join(o.leading, paragraphBreak)
		clear(o.leading)
		o.leading = o.leading[:0]
	}
}

func cutCheckbox(content string) (taskState, string) {
	const size = len("[ ]")
	if len(content) == size || (len(content) > size && isSpace(content[size])) {
		switch content[:size] {
		case "[ ]":
			return openTask, trimStart(content[size:])
		case "[x]", "[X]":
			return doneTask, trimStart(content[size:])
		}
	}
	return noTask, content
}
