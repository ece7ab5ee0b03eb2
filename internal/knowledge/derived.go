package knowledge

import (
	"slices"

	"mqdb/internal/table"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

// derived is a table that has some rows for each of some blocks, in the blocks' order.
type derived struct {
	name    string
	blocks  table.Table
	columns []column
	// among selects the blocks, which give about rowsEach rows.
	among    table.Condition
	rowsEach float64
	// start returns the deriver of one morsel. whole says that no condition has narrowed it.
	start func(whole bool) deriver
}

// column is one of the blocks' own, or else computed.
type column struct {
	table.Column
	from int
}

const computed = -1

func (s *source) copied(name string, from int) column {
	c := s.Blocks().Columns()[from]
	return column{table.Column{Name: name, Type: c.Type, Distinct: c.Distinct}, from}
}

func own(name string, t vec.Type) column { return column{table.Column{Name: name, Type: t}, computed} }

// deriver returns the rows of a batch of blocks, which has all their columns.
type deriver func(a *vec.Arena, blocks *vec.Batch) (rows, error)

// rows are those that a batch of blocks gives.
type rows struct {
	// origins holds the block of each.
	origins []int32
	// compute returns a computed column, by its name, for some of the rows.
	compute func(a *vec.Arena, name string, rows []int32) (*vec.Vector, error)
}

// ready makes a compute of columns that are already there.
func ready(columns map[string]*vec.Vector) func(*vec.Arena, string, []int32) (*vec.Vector, error) {
	return func(a *vec.Arena, name string, rows []int32) (*vec.Vector, error) {
		return columns[name].Take(a, rows), nil
	}
}

func (d *derived) Name() string { return d.name }

func (d *derived) Columns() []table.Column {
	columns := make([]table.Column, len(d.columns))
	for i, c := range d.columns {
		columns[i] = c.Column
	}
	return columns
}

func (d *derived) Index(column int, op table.Op) string {
	if from := d.columns[column].from; from != computed {
		return d.blocks.Index(from, op)
	}
	return ""
}

func (d *derived) onBlocks(conditions []table.Condition) []table.Condition {
	conditions = slices.Clone(conditions)
	for i := range conditions {
		conditions[i].Column = d.columns[conditions[i].Column].from
	}
	return append(conditions, d.among)
}

func (d *derived) Estimate(conditions []table.Condition) int64 {
	return int64(float64(d.blocks.Estimate(d.onBlocks(conditions))) * d.rowsEach)
}

func (d *derived) Scan(columns []int, conditions []table.Condition, counters *table.Counters) (table.Scan, error) {
	all := make([]int, col.OfBlocks)
	for i := range all {
		all[i] = i
	}
	blocks, err := d.blocks.Scan(all, d.onBlocks(conditions), counters)
	return &derivedScan{Scan: blocks, table: d, columns: columns, whole: len(conditions) == 0}, err
}

type derivedScan struct {
	table.Scan
	table   *derived
	columns []int
	whole   bool
}

func (s *derivedScan) Read(a *vec.Arena, morsel int, emit func(*vec.Batch) error) error {
	derive := s.table.start(s.whole)
	return s.Scan.Read(a, morsel, func(blocks *vec.Batch) error {
		found, err := derive(a, blocks)
		source := &derivedBatch{columns: s.table.columns, blocks: blocks, rows: found}
		for first := 0; err == nil && first < len(found.origins); first += vec.BatchSize {
			n := min(vec.BatchSize, len(found.origins)-first)
			err = emit(vec.LazyBatch(source, s.columns, n, vec.Sequence(a, first, n)))
		}
		return err
	})
}

type derivedBatch struct {
	columns []column
	blocks  *vec.Batch
	rows
}

func (b *derivedBatch) Load(a *vec.Arena, column int, rows []int32) (*vec.Vector, error) {
	c := b.columns[column]
	if c.from == computed {
		return b.compute(a, c.Name, rows)
	}
	return b.blocks.Pick([]int{c.from}).Select(a, vec.Gather(a, b.origins, rows)).Column(a, 0)
}

// vectorOf returns a vector of a value for each element of a list.
func vectorOf[T any](a *vec.Arena, t vec.Type, list []T, value func(*T) vec.Value) *vec.Vector {
	values := make([]vec.Value, len(list))
	for i := range list {
		values[i] = value(&list[i])
	}
	return vec.FromValues(a, t, values)
}

// optionalInt returns an integer that is NULL unless it is known.
func optionalInt(n int64, known bool) vec.Value {
	return vec.Value{Type: vec.Int, Int: n, Null: !known}
}
