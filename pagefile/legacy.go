package pagefile

import (
	"fmt"
	"unicode/utf8"

	"mqdb/internal/store/codec"
)

// Legacy is the tables and views of a store that mq-db wrote.
type Legacy struct {
	Tables []LegacyTable
	Views  []LegacyView
}

// LegacyTable is a table of mq-db, in which every value is text.
type LegacyTable struct {
	Name    string
	Columns []string
	// Cells holds the rows one after another.
	Cells []string
}

// LegacyView is a name for a SELECT.
type LegacyView struct{ Name, Query string }

// readLegacy reads the sections that follow the catalog's entries: tables from
// version 3, content hashes from 4 and views from 5. One that an older release
// did not write reads as the page's padding, or as nothing.
func (c *Catalog) readLegacy(stream []byte) (legacy Legacy, err error) {
	in := codec.NewCursor(stream)
	count := func(since uint32) uint32 {
		if c.file.header.version < since || in.Len() < countSize {
			return 0
		}
		return in.U32()
	}
	text := func() string {
		data := in.Bytes(int(in.U16()))
		in.Require(utf8.Valid(data))
		return string(data)
	}
	for n := count(3); n > 0 && in.Err() == nil; n-- {
		table := LegacyTable{Name: text()}
		for columns := in.U16(); columns > 0 && in.Err() == nil; columns-- {
			table.Columns = append(table.Columns, text())
		}
		first, _, rows := PageID(in.U32()), in.U32(), in.U32()
		if table.Cells, err = c.readCells(table.Name, first, int64(rows)*int64(len(table.Columns))); err != nil {
			return legacy, err
		}
		legacy.Tables = append(legacy.Tables, table)
	}
	const hashEntrySize = 12
	in.Bytes(int(count(4)) * hashEntrySize)
	for n := count(5); n > 0 && in.Err() == nil; n-- {
		legacy.Views = append(legacy.Views, LegacyView{Name: text(), Query: text()})
	}
	if in.Err() != nil {
		return legacy, c.file.Damaged(catalogPage, "the catalog's tables and views are "+in.Err().Error())
	}
	return legacy, nil
}

// readCells reads a table's chain, in which each page begins with the number of its bytes that are used.
func (c *Catalog) readCells(table string, first PageID, count int64) (cells []string, err error) {
	bodies, err := c.walker.appendChain(nil, first, typeLegacyTable, typeOverflow, nil)
	if err != nil {
		return nil, err
	}
	var stream []byte
	for ; len(bodies) > 0; bodies = bodies[bodySize:] {
		stream = append(stream, bodies[2:min(2+int(le.Uint16(bodies)), bodySize)]...)
	}
	in := codec.NewCursor(stream)
	for ; count > 0 && in.Err() == nil; count-- {
		cell := in.Bytes(int(in.U32()))
		in.Require(utf8.Valid(cell))
		cells = append(cells, string(cell))
	}
	if in.Err() != nil {
		return nil, c.file.Damaged(first, fmt.Sprintf("the rows of table %s are %v", table, in.Err()))
	}
	return cells, nil
}
