package catalog

import (
	"slices"

	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// Index names the index that answers a condition, if there is one.
func (t *Table) Index(column int, op table.Op) string {
	if op == table.In && slices.ContainsFunc(t.indexes, func(x Index) bool { return x.Columns[0] == column }) {
		return "sorted"
	}
	return ""
}

// Estimate guesses how many rows meet the conditions.
func (t *Table) Estimate(conditions []table.Condition) int64 {
	const valuesOfOtherColumns = 20
	rows := t.rows
	for _, c := range conditions {
		each := t.rows / valuesOfOtherColumns
		if t.isKey(c.Column) {
			each = 1
		}
		rows = min(rows, each*int64(max(len(c.Values), 1)))
	}
	return rows
}

// Scan prepares to read the rows that meet the conditions, from the runs whose zones allow any.
func (t *Table) Scan(columns []int, conditions []table.Condition, counters *table.Counters) (table.Scan, error) {
	t.cache.Tick()
	s := &scan{table: t, runs: t.runs, columns: columns, counters: counters}
	for _, c := range conditions {
		c.Values = slices.CompactFunc(slices.SortedFunc(slices.Values(c.Values), compare), func(x, y vec.Value) bool { return compare(x, y) == 0 })
		s.conditions = append(s.conditions, c)
		s.runs = slices.DeleteFunc(slices.Clone(s.runs), func(r *run) bool {
			return !r.zones[c.Column].overlaps(c.Values[0], c.Values[len(c.Values)-1])
		})
	}
	return s, nil
}

type scan struct {
	table   *Table
	runs    []*run
	columns []int
	// The values of each condition are sorted and distinct.
	conditions []table.Condition
	counters   *table.Counters
}

func (s *scan) Morsels() int { return len(s.runs) }

func (s *scan) Read(a *vec.Arena, morsel int, emit func(*vec.Batch) error) error {
	source := runSource{s, s.runs[morsel]}
	var rows []int32
	for i, c := range s.conditions {
		v, err := source.Load(a, c.Column, nil)
		if err != nil {
			return err
		}
		matches := s.table.rowsWith(source.run, c.Column, v, c.Values)
		if i > 0 {
			matches = slices.DeleteFunc(matches, func(row int32) bool {
				_, found := slices.BinarySearch(rows, row)
				return !found
			})
		}
		if rows = matches; len(rows) == 0 {
			return nil
		}
	}
	return emit(vec.LazyBatch(source, s.columns, source.run.rows, rows))
}

type runSource struct {
	*scan
	run *run
}

func (s runSource) Load(a *vec.Arena, column int, rows []int32) (*vec.Vector, error) {
	v, pages, err := s.table.column(a, s.run, column)
	if s.counters != nil {
		s.counters.PagesRead.Add(int64(pages))
	}
	if err != nil || rows == nil {
		return v, err
	}
	return v.Take(a, rows), nil
}
