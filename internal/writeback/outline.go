package writeback

import (
	"slices"
	"sort"

	"mqdb/columnar"
)

// outline is a document's blocks, with what finds their relatives without a walk.
// A statement may edit every block, so none of its questions may take linear time.
type outline struct {
	blocks []columnar.Block
	// containers holds the item, quote, footnote or row around each block, or Start.
	containers []int
	// tableEnds holds the last row or delimiter line of each table.
	tableEnds []int
	labels    map[string]bool
}

func newOutline(blocks []columnar.Block) outline {
	o := outline{blocks: blocks, containers: make([]int, len(blocks)), labels: map[string]bool{}}
	open := Start
	for i := range blocks {
		b := &blocks[i]
		for open != Start && blocks[open].Post < b.Pre {
			open = o.containers[open]
		}
		if o.containers[i] = open; b.Type != columnar.Heading {
			open = i
		}
		switch {
		case b.Type == columnar.Definition:
			o.labels[b.Content] = true
		case b.Type == columnar.TableRow && isHeader(b):
			o.tableEnds = append(o.tableEnds, i)
		case isTableLine(b):
			o.tableEnds[len(o.tableEnds)-1] = i
		}
	}
	return o
}

// lastInside returns the last block that goes with a block: itself, unless it is a container or a table row.
func (o *outline) lastInside(at int) int {
	outer, later := &o.blocks[at], o.blocks[at+1:]
	if outer.Type == columnar.Heading {
		return at
	}
	return at + sort.Search(len(later), func(i int) bool { return later[i].Pre > outer.Post })
}

// rowOf returns the row of a table cell, and any other block itself.
func (o *outline) rowOf(at int) int {
	if o.blocks[at].Type == columnar.TableCell {
		return o.containers[at]
	}
	return at
}

// tableEnd returns the last line of the table that a line is in.
func (o *outline) tableEnd(at int) int {
	table, _ := slices.BinarySearch(o.tableEnds, at)
	return o.tableEnds[table]
}

// outermost returns the container of a block that is in no other, or else the block.
func (o *outline) outermost(at int) int {
	for at != Start && o.containers[at] != Start {
		at = o.containers[at]
	}
	return at
}

// itemBefore returns the list item that ends just where a block starts, or nil.
func (o *outline) itemBefore(at int) *columnar.Block {
	for before := at - 1; before != Start; before = o.containers[before] {
		if b := &o.blocks[before]; b.Post == o.blocks[at].Pre-1 && b.Type == columnar.List {
			return b
		}
	}
	return nil
}

func isTableLine(b *columnar.Block) bool {
	return b.Type == columnar.TableRow || b.Type == columnar.TableAlign
}

func isHeader(row *columnar.Block) bool { return row.Properties.Get("row") == int64(0) }
