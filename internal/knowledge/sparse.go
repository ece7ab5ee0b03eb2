package knowledge

import (
	"slices"

	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// sparseTable holds only the cells that have values. Tables with different
// headers unite into one that is nearly all NULL, and of quadratic size.
type sparseTable struct {
	rows    int
	columns []table.Column
	cells   []sparseColumn
}

// sparseColumn has a value for each of some ascending rows, and then a NULL for all the others.
type sparseColumn struct {
	rows   []int32
	values *vec.Vector
}

func (t *sparseTable) add(a *vec.Arena, c table.Column, values []vec.Value, rows []int32) {
	t.columns = append(t.columns, c)
	t.cells = append(t.cells, sparseColumn{rows, vec.FromValues(a, c.Type, append(values, vec.NullValue(c.Type)))})
}

func (*sparseTable) Name() string                       { return "md_table" }
func (t *sparseTable) Columns() []table.Column          { return t.columns }
func (*sparseTable) Index(int, table.Op) string         { return "" }
func (t *sparseTable) Estimate([]table.Condition) int64 { return int64(t.rows) }

func (t *sparseTable) Scan(columns []int, _ []table.Condition, _ *table.Counters) (table.Scan, error) {
	// Many columns make for short batches, whose memory then stays the same.
	const cellsPerBatch = 64 * vec.BatchSize
	return sparseScan{t, columns, min(vec.BatchSize, 1+cellsPerBatch/max(len(columns), 1))}, nil
}

func (t *sparseTable) Load(a *vec.Arena, column int, rows []int32) (*vec.Vector, error) {
	c, places := t.cells[column], vec.Alloc[int32](a, len(rows))
	for i, row := range rows {
		place, found := slices.BinarySearch(c.rows, row)
		if !found {
			place = len(c.rows)
		}
		places[i] = int32(place)
	}
	return c.values.Take(a, places), nil
}

type sparseScan struct {
	table     *sparseTable
	columns   []int
	batchSize int
}

func (s sparseScan) Morsels() int { return (s.table.rows + s.batchSize - 1) / s.batchSize }

func (s sparseScan) Read(a *vec.Arena, morsel int, emit func(*vec.Batch) error) error {
	first := morsel * s.batchSize
	return emit(vec.LazyBatch(s.table, s.columns, s.table.rows, vec.Sequence(a, first, min(s.batchSize, s.table.rows-first))))
}
