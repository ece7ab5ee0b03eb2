package catalog

import (
	"slices"

	"mqdb/internal/store/lru"
	"mqdb/internal/table"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// Table is one state of a user's table: its rows in the order of their insertion, cut into runs.
type Table struct {
	name    string
	columns []Column
	indexes []Index
	runs    []*run
	rows    int64

	// file holds the runs that are on pages.
	file  *pagefile.File
	cache *lru.Cache
}

var _ table.Table = (*Table)(nil)

// NewTable returns an empty table of one or more columns. It is not in the catalog yet.
func (c *Catalog) NewTable(name string, columns []Column) *Table {
	return &Table{name: name, columns: columns, cache: c.cache}
}

// Name returns the name as it was declared.
func (t *Table) Name() string { return t.name }

// Definition returns the columns as they were declared.
func (t *Table) Definition() []Column { return t.columns }

// Columns returns the columns as a query sees them.
func (t *Table) Columns() []table.Column {
	columns := make([]table.Column, len(t.columns))
	for i, column := range t.columns {
		columns[i] = table.Column{Name: column.Name, Type: column.Type.Held}
		if t.isKey(i) {
			columns[i].Distinct = t.rows
		}
	}
	return columns
}

// Insert returns the table with more rows, given as a vector on the heap for each column.
func (t *Table) Insert(vectors []*vec.Vector) (*Table, error) {
	for i, column := range t.columns {
		if err := column.check(vectors[i]); err != nil {
			return nil, err
		}
	}
	for _, index := range t.indexes {
		if err := t.checkUnique(index, vectors); err != nil {
			return nil, err
		}
	}
	next := *t
	next.runs = slices.Clone(t.runs)
	for start, total := 0, vectors[0].Len; start < total; {
		n := runLength(vectors, start)
		if err := next.appendRun(vec.TakeAll(nil, vectors, vec.Sequence(nil, start, n))); err != nil {
			return nil, err
		}
		start += n
	}
	return &next, nil
}

// mostRunBytes bounds what a query must hold of a table at once. Only a run of one row can be larger.
const mostRunBytes = 8 << 20

func runLength(vectors []*vec.Vector, start int) (n int) {
	for size := 0; n < min(vec.BatchSize, vectors[0].Len-start); n++ {
		for _, v := range vectors {
			size += 8 + len(peek(v, int32(start+n)).Text)
		}
		if size > mostRunBytes && n > 0 {
			break
		}
	}
	return n
}

// appendRun merges the last runs with the new rows while they are of like size.
// One row at a time then costs about a page a commit, and leaves few runs.
func (t *Table) appendRun(vectors []*vec.Vector) error {
	const small = 4 << 10
	parts, rows, size := [][]*vec.Vector{vectors}, vectors[0].Len, 0
	for _, v := range vectors {
		size += sizeOf(v)
	}
	t.rows += int64(rows)
	for len(t.runs) > 0 {
		last := t.runs[len(t.runs)-1]
		if last.rows+rows > vec.BatchSize || last.bytes+size > mostRunBytes || last.bytes > max(2*size, small) {
			break
		}
		earlier, err := t.allColumns(last)
		if err != nil {
			return err
		}
		parts, rows, size, t.runs = slices.Insert(parts, 0, earlier), rows+last.rows, size+last.bytes, t.runs[:len(t.runs)-1]
	}
	merged := make([]*vec.Vector, len(t.columns))
	for i, column := range t.columns {
		var pieces []*vec.Vector
		for _, part := range parts {
			pieces = append(pieces, part[i])
		}
		merged[i] = vec.Concat(nil, column.Type.Held, pieces...)
	}
	t.runs = append(t.runs, newRun(merged))
	return nil
}
