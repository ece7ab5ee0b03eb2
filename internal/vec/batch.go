package vec

// Source supplies the columns of a batch on demand.
type Source interface {
	// Load returns the given rows of a column, or all of the source's rows if
	// rows is nil. After a join, rows may repeat and be in any order. The arena
	// may be released between two calls, so the source keeps nothing that Load
	// allocated in it.
	Load(a *Arena, column int, rows []int32) (*Vector, error)
}

// Batch is a set of rows. Selecting from it copies no values: a column is
// gathered, or read from the store, only when it is asked for, and then only
// for the rows that are left.
type Batch struct {
	Len     int
	columns []column
}

// column is the given rows (all if nil) of a vector, or else of a source's column.
type column struct {
	vector *Vector
	source Source
	index  int
	rows   []int32
}

// NewBatch returns a batch of vectors that have n rows each.
func NewBatch(n int, vectors ...*Vector) *Batch {
	b := &Batch{Len: n, columns: make([]column, len(vectors))}
	for i, v := range vectors {
		b.columns[i].vector = v
	}
	return b
}

// LazyBatch returns a batch of some columns of a source. It has the given rows,
// or if rows is nil all n of them.
func LazyBatch(source Source, columns []int, n int, rows []int32) *Batch {
	if rows != nil {
		n = len(rows)
	}
	b := &Batch{Len: n, columns: make([]column, len(columns))}
	for i, index := range columns {
		b.columns[i] = column{source: source, index: index, rows: rows}
	}
	return b
}

// Column returns column i. The batch remembers it, so the arena must not be
// released while the batch is in use.
func (b *Batch) Column(a *Arena, i int) (*Vector, error) {
	c := &b.columns[i]
	switch {
	case c.vector == nil:
		v, err := c.source.Load(a, c.index, c.rows)
		if err != nil {
			return nil, err
		}
		*c = column{vector: v}
	case c.rows != nil:
		*c = column{vector: c.vector.Take(a, c.rows)}
	}
	return c.vector, nil
}

// Columns returns all the columns.
func (b *Batch) Columns(a *Arena) ([]*Vector, error) {
	vectors := make([]*Vector, len(b.columns))
	for i := range vectors {
		v, err := b.Column(a, i)
		if err != nil {
			return nil, err
		}
		vectors[i] = v
	}
	return vectors, nil
}

// Select returns a batch of the given rows, which may repeat and be in any order.
func (b *Batch) Select(a *Arena, rows []int32) *Batch {
	if rows == nil {
		rows = []int32{}
	}
	out := &Batch{Len: len(rows), columns: make([]column, len(b.columns))}
	var before, after []int32 // neighbouring columns mostly share their selection
	for i, c := range b.columns {
		if len(c.rows) == 0 {
			c.rows = rows
		} else {
			if before == nil || &before[0] != &c.rows[0] {
				before, after = c.rows, Gather(a, c.rows, rows)
			}
			c.rows = after
		}
		out.columns[i] = c
	}
	return out
}

// Pick returns a batch of the given columns.
func (b *Batch) Pick(columns []int) *Batch {
	out := &Batch{Len: b.Len, columns: make([]column, len(columns))}
	for i, index := range columns {
		out.columns[i] = b.columns[index]
	}
	return out
}

// Beside returns a batch of b's columns and then other's. Both have the same length.
func (b *Batch) Beside(other *Batch) *Batch {
	columns := make([]column, 0, len(b.columns)+len(other.columns))
	return &Batch{Len: b.Len, columns: append(append(columns, b.columns...), other.columns...)}
}
