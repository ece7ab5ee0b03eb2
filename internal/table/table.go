// Package table is the contract between the query engine and whatever holds
// rows: the store's blocks and documents, users' tables, and files.
package table

import (
	"sync/atomic"

	"mqdb/internal/vec"
)

// Column describes one column of a table.
type Column struct {
	Name string
	Type vec.Type
	// Hidden columns answer only when named: SELECT * leaves them out.
	Hidden bool
	// Distinct estimates the number of different values. Zero means unknown.
	Distinct int64
}

// Table is an unchanging set of rows. It is safe for concurrent use.
type Table interface {
	Name() string
	Columns() []Column
	// Index names the index ("bitmap", "hash", "interval", ...) that answers
	// conditions with op on a column, or returns "" if there is none.
	Index(column int, op Op) string
	// Estimate guesses how many rows meet all the conditions, without reading
	// any. With no conditions it is exact. A condition's Values are nil here if
	// they are not known until the query runs.
	Estimate(conditions []Condition) int64
	// Scan prepares to read some columns of exactly the rows that meet all the
	// conditions, each of which Index has accepted. counters is nil unless someone will read them.
	Scan(columns []int, conditions []Condition, counters *Counters) (Scan, error)
}

// Chooser is a table whose indexes take several conditions together. Its
// scans may give more rows than meet them, so they are still to be checked.
type Chooser interface {
	Table
	// Choose names the best index for some conditions, and returns the places of those that it uses.
	Choose(conditions []Condition) (index string, used []int)
}

// Scan is a table's rows in order, cut into morsels that workers read in parallel.
type Scan interface {
	Morsels() int
	// Read passes a morsel's rows to emit, in batches of 1 to [vec.BatchSize]
	// rows whose columns are the ones that the scan was asked for. It stops at
	// emit's first error and returns it. The caller releases the arena after
	// Read; Read may release what it allocated for one batch before the next.
	Read(a *vec.Arena, morsel int, emit func(*vec.Batch) error) error
}

// Op is the comparison in a [Condition].
type Op uint8

// The comparisons. Equality is In with one value.
const (
	In Op = iota
	Less
	LessOrEqual
	Greater
	GreaterOrEqual
)

// Condition compares a column with values of the column's type, none of them
// NULL. In has one or more, which may repeat; the other comparisons have one.
// A row where the column is NULL meets no condition.
type Condition struct {
	Column int
	Op     Op
	Values []vec.Value
}

// Counters is what a scan reports to EXPLAIN ANALYZE.
type Counters struct {
	PagesRead        atomic.Int64
	DocumentsSkipped atomic.Int64
}
