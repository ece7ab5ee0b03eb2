package table

import "mqdb/internal/vec"

// InMemory returns a table with no indexes. Each batch is a vector on the heap
// for each of one or more columns, of at most [vec.BatchSize] rows.
func InMemory(name string, columns []Column, batches [][]*vec.Vector) Table {
	return &memoryTable{name: name, columns: columns, batches: batches}
}

type memoryTable struct {
	name    string
	columns []Column
	batches [][]*vec.Vector
}

func (t *memoryTable) Name() string       { return t.name }
func (t *memoryTable) Columns() []Column  { return t.columns }
func (*memoryTable) Index(int, Op) string { return "" }

func (t *memoryTable) Estimate([]Condition) (rows int64) {
	for _, batch := range t.batches {
		rows += int64(batch[0].Len)
	}
	return rows
}

func (t *memoryTable) Scan(columns []int, _ []Condition, _ *Counters) (Scan, error) {
	return memoryScan{batches: t.batches, columns: columns}, nil
}

type memoryScan struct {
	batches [][]*vec.Vector
	columns []int
}

func (s memoryScan) Morsels() int { return len(s.batches) }

func (s memoryScan) Read(_ *vec.Arena, morsel int, emit func(*vec.Batch) error) error {
	vectors := s.batches[morsel]
	if vectors[0].Len == 0 {
		return nil
	}
	return emit(vec.NewBatch(vectors[0].Len, vectors...).Pick(s.columns))
}
