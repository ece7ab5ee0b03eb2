package store

import (
	"fmt"
	"math"

	"github.com/apache/arrow/go/v17/arrow"

	"mqdb/columnar"
	"mqdb/index"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// describe turns a schema into columns, of which SELECT * gives the first few.
func describe(schema *arrow.Schema, visible int) []table.Column {
	columns := make([]table.Column, schema.NumFields())
	for i := range columns {
		field := schema.Field(i)
		columns[i] = table.Column{Name: field.Name, Type: vec.Text, Hidden: i >= visible}
		switch {
		case columnar.IsJSON(field):
			columns[i].Type = vec.JSON
		case field.Type.ID() == arrow.INT64:
			columns[i].Type = vec.Int
		case field.Type.ID() == arrow.TIMESTAMP:
			columns[i].Type = vec.Timestamp
		}
	}
	return columns
}

// narrow applies a condition on an integer column to the values that it may have.
func narrow(set *index.IntSet, c table.Condition) {
	if c.Op == table.In {
		values := make([]int64, len(c.Values))
		for i, value := range c.Values {
			values[i] = value.Int
		}
		set.KeepValues(values)
		return
	}
	switch bound := c.Values[0].Int; {
	case c.Op == table.LessOrEqual:
		set.KeepRange(index.Range{Min: math.MinInt64, Max: bound})
	case c.Op == table.GreaterOrEqual:
		set.KeepRange(index.Range{Min: bound, Max: math.MaxInt64})
	case c.Op == table.Less && bound > math.MinInt64:
		set.KeepRange(index.Range{Min: math.MinInt64, Max: bound - 1})
	case c.Op == table.Greater && bound < math.MaxInt64:
		set.KeepRange(index.Range{Min: bound + 1, Max: math.MaxInt64})
	default:
		set.KeepValues(nil)
	}
}

// guess returns the share of rows that a condition whose values are not yet
// known might keep.
func guess(t table.Table, c table.Condition) float64 {
	if c.Op == table.In {
		return 1 / float64(max(t.Columns()[c.Column].Distinct, 1))
	}
	return 0.25
}

// rowFilter is a table's conditions, in the form that its indexes answer.
type rowFilter interface {
	// estimate guesses from the directory how many rows of a segment match. It
	// is 0 only if none does.
	estimate(s *segment) float64
	// apply leaves exactly the matching rows in r.rows, and returns the source
	// of their columns and the number of rows that the source has.
	apply(r *reader, a *vec.Arena) (source vec.Source, rows int)
	// skipped returns the number of documents that apply left no row of.
	skipped(r *reader) int
}

// indexedTable is a table that can compile its conditions.
type indexedTable interface {
	table.Table
	filter(conditions []table.Condition) rowFilter
}

func (s *Snapshot) estimate(t indexedTable, conditions []table.Condition) int64 {
	var known []table.Condition
	share := 1.0
	for _, c := range conditions {
		if c.Values == nil {
			share *= guess(t, c)
		} else {
			known = append(known, c)
		}
	}
	filter, rows := t.filter(known), 0.0
	for _, segment := range s.segments {
		rows += filter.estimate(segment)
	}
	return int64(math.Ceil(rows * share))
}

// scan reads the segments that the directory could not rule out.
type scan struct {
	store    *Snapshot
	segments []*segment
	columns  []int
	filter   rowFilter
	counters *table.Counters // may be nil
	// countSkips is false if nobody asks, or no condition could skip a document.
	countSkips bool
}

func (s *Snapshot) scan(t indexedTable, columns []int, conditions []table.Condition, counters *table.Counters) (table.Scan, error) {
	for _, c := range conditions {
		if t.Index(c.Column, c.Op) == "" || c.Op != table.In && len(c.Values) != 1 {
			return nil, fmt.Errorf("no index of %s answers this condition on %s", t.Name(), t.Columns()[c.Column].Name)
		}
	}
	s.cache.Tick()
	prepared := &scan{
		store: s, segments: make([]*segment, 0, len(s.segments)), columns: columns,
		filter: t.filter(conditions), counters: counters, countSkips: counters != nil && len(conditions) > 0,
	}
	for _, segment := range s.segments {
		if prepared.filter.estimate(segment) > 0 {
			prepared.segments = append(prepared.segments, segment)
		} else if prepared.countSkips {
			counters.DocumentsSkipped.Add(int64(segment.documents))
		}
	}
	return prepared, nil
}

func (s *scan) Morsels() int { return len(s.segments) }

func (s *scan) Read(a *vec.Arena, morsel int, emit func(*vec.Batch) error) error {
	r := s.store.newReader(s.segments[morsel])
	defer r.close(s.counters)
	mark := a.Mark()
	source, total := s.filter.apply(r, a)
	if r.err == nil && s.countSkips {
		s.counters.DocumentsSkipped.Add(int64(s.filter.skipped(r)))
	}
	if r.err != nil {
		return r.err
	}
	if r.rows.Len() == total && total <= vec.BatchSize {
		return emit(vec.LazyBatch(source, s.columns, total, nil))
	}
	for rows := r.rows.Rows(); len(rows) > 0; {
		a.Release(mark)
		n := min(len(rows), vec.BatchSize)
		if err := emit(vec.LazyBatch(source, s.columns, total, rows[:n:n])); err != nil {
			return err
		}
		rows = rows[n:]
	}
	return nil
}
