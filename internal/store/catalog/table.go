package catalog

import (
	"errors"
	"math"
	"slices"

	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// Table is one state of a user's table.
type Table struct {
	name    string
	columns []Column
	indexes []*index
	batches []batch
	rows    int
}

// batch is consecutive rows, a vector for each column.
type batch struct {
	first   int
	vectors []*vec.Vector
}

func (b batch) len() int { return b.vectors[0].Len }

var _ table.Table = (*Table)(nil)

// NewTable returns an empty table of one or more columns.
func NewTable(name string, columns []Column) *Table { return &Table{name: name, columns: columns} }

// Name returns the name as it was declared.
func (t *Table) Name() string { return t.name }

// Definition returns the columns as they were declared.
func (t *Table) Definition() []Column { return t.columns }

// Columns returns the columns as a query sees them.
func (t *Table) Columns() []table.Column {
	columns := make([]table.Column, len(t.columns))
	for i, column := range t.columns {
		columns[i] = table.Column{Name: column.Name, Type: column.Type.Held}
		if x := t.indexOn(i); x != nil {
			columns[i].Distinct = x.distinct()
		}
	}
	return columns
}

// Insert returns the table with more rows, given as a vector on the heap for each column.
func (t *Table) Insert(vectors []*vec.Vector) (*Table, error) {
	n := vectors[0].Len
	if t.rows+n > math.MaxInt32 {
		return nil, errors.New("the table would pass the limit of 2^31 rows")
	}
	for i, column := range t.columns {
		if err := column.check(vectors[i]); err != nil {
			return nil, err
		}
	}
	added := batch{first: t.rows, vectors: vectors}
	for _, x := range t.indexes {
		if err := x.checkUnique(t, added); err != nil {
			return nil, err
		}
	}
	for _, x := range t.indexes {
		x.add(added)
	}
	next := *t
	next.batches = slices.Clone(t.batches)
	for start := 0; start < n; start += vec.BatchSize {
		next.appendBatch(vec.TakeAll(nil, vectors, vec.Sequence(nil, start, min(vec.BatchSize, n-start))))
	}
	return &next, nil
}

// appendBatch merges batches of like size, so that one row at a time costs a
// logarithmic number of copies and still leaves few batches.
func (t *Table) appendBatch(vectors []*vec.Vector) {
	const small = 128
	parts, n := [][]*vec.Vector{vectors}, vectors[0].Len
	t.rows += n
	for len(t.batches) > 0 {
		last := t.batches[len(t.batches)-1]
		if last.len()+n > vec.BatchSize || last.len() > max(2*n, small) {
			break
		}
		parts, n, t.batches = slices.Insert(parts, 0, last.vectors), n+last.len(), t.batches[:len(t.batches)-1]
	}
	merged := batch{first: t.rows - n}
	for i, column := range t.columns {
		var pieces []*vec.Vector
		for _, part := range parts {
			pieces = append(pieces, part[i])
		}
		merged.vectors = append(merged.vectors, vec.Concat(nil, column.Type.Held, pieces...))
	}
	t.batches = append(t.batches, merged)
}

// Index names the index that answers a condition, if there is one.
func (t *Table) Index(column int, op table.Op) string {
	if op == table.In && t.indexOn(column) != nil {
		return "hash"
	}
	return ""
}

// Estimate guesses how many rows meet the conditions.
func (t *Table) Estimate(conditions []table.Condition) int64 {
	rows := int64(t.rows)
	for _, c := range conditions {
		rows = min(rows, int64(t.rows)*int64(max(len(c.Values), 1))/max(t.indexOn(c.Column).distinct(), 1))
	}
	return rows
}

// Scan prepares to read the rows that meet the conditions.
func (t *Table) Scan(columns []int, conditions []table.Condition, _ *table.Counters) (table.Scan, error) {
	s := &scan{batches: t.batches, columns: columns, filtered: len(conditions) > 0}
	for i, c := range conditions {
		rows := t.indexOn(c.Column).lookUp(c.Values)
		if i > 0 {
			rows = slices.DeleteFunc(rows, func(row int32) bool {
				_, found := slices.BinarySearch(s.rows, row)
				return !found
			})
		}
		s.rows = rows
	}
	return s, nil
}

type scan struct {
	batches []batch
	columns []int
	// rows, if filtered, are the ones wanted, in order.
	filtered bool
	rows     []int32
}

func (s *scan) Morsels() int { return len(s.batches) }

func (s *scan) Read(a *vec.Arena, morsel int, emit func(*vec.Batch) error) error {
	b := s.batches[morsel]
	all := vec.NewBatch(b.len(), b.vectors...).Pick(s.columns)
	if !s.filtered {
		return emit(all)
	}
	from, _ := slices.BinarySearch(s.rows, int32(b.first))
	to, _ := slices.BinarySearch(s.rows, int32(b.first+b.len()))
	if from == to {
		return nil
	}
	rows := vec.Alloc[int32](a, to-from)
	for i, row := range s.rows[from:to] {
		rows[i] = row - int32(b.first)
	}
	return emit(all.Select(a, rows))
}
