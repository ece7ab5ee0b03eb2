package catalog

import (
	"cmp"
	"slices"

	"mqdb/internal/store/lsm"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// RowID is the name of the hidden column that numbers a table's rows from 1, in the order of their insertion.
const RowID = "_rowid"

// Table is one state of a user's table: its rows in the order of their ids, cut into runs.
type Table struct {
	name   string
	schema Schema
	runs   []*run
	// lastID and lastSerial are the highest that were ever given.
	rows, lastID, lastSerial int64
	source                   lsm.Source

	// access is how one query reads it.
	access
}

var _ table.Chooser = (*Table)(nil)

// Rows are rows of a table: their ids, which ascend, and a vector on the heap for each column.
type Rows struct {
	IDs     []int64
	Columns []*vec.Vector
}

func rowsFrom(vectors []*vec.Vector) Rows { return Rows{vectors[0].Ints, vectors[1:]} }

func (r Rows) vectors() []*vec.Vector {
	return append([]*vec.Vector{{Type: vec.Int, Len: len(r.IDs), Ints: r.IDs}}, r.Columns...)
}

func (r Rows) take(rows []int32) Rows { return rowsFrom(vec.TakeAll(nil, r.vectors(), rows)) }

// Name returns the name as it was declared.
func (t *Table) Name() string { return t.name }

// Schema returns the table's definition, which must not be changed.
func (t *Table) Schema() *Schema { return &t.schema }

// Columns returns the columns as a query sees them.
func (t *Table) Columns() []table.Column {
	columns := make([]table.Column, len(t.schema.Columns), len(t.schema.Columns)+1+len(t.searches))
	for i, column := range t.schema.Columns {
		columns[i] = table.Column{Name: column.Name, Type: column.Type.Held}
	}
	for _, x := range t.schema.Indexes {
		if len(x.Columns) == 1 && x.Kind != Fulltext {
			columns[x.Columns[0]].Distinct = max(columns[x.Columns[0]].Distinct, t.distinctKeys(&x))
		}
	}
	columns = append(columns, table.Column{Name: RowID, Type: vec.Int, Hidden: true, Distinct: t.rows})
	for range t.searches {
		columns = append(columns, table.Column{Name: "score", Type: vec.Float, Hidden: true})
	}
	return columns
}

// eachRun visits all the rows, a run at a time.
func (t *Table) eachRun(visit func(Rows) error) error {
	for _, r := range t.runs {
		vectors, err := t.readRun(r)
		if err == nil {
			err = visit(rowsFrom(vectors))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (t *Table) readRun(r *run) ([]*vec.Vector, error) {
	reader, err := t.open(t.source, r)
	if err != nil {
		return nil, err
	}
	return reader.read(nil)
}

// span is those of some ids that one run may have.
type span struct{ run, from, to int }

func (t *Table) spans(ids []int64) (spans []span) {
	for from := 0; from < len(ids); {
		at, _ := slices.BinarySearchFunc(t.runs, ids[from], func(r *run, id int64) int { return cmp.Compare(r.last, id) })
		if at == len(t.runs) {
			break
		}
		n, _ := slices.BinarySearch(ids[from:], t.runs[at].last+1)
		spans, from = append(spans, span{at, from, from + n}), from+n
	}
	return spans
}

// fetch returns those that there are of the rows with some ascending ids.
func (t *Table) fetch(ids []int64) (Rows, error) {
	empty := []*vec.Vector{vec.New(nil, vec.Int, 0)}
	for _, column := range t.schema.Columns {
		empty = append(empty, vec.Repeat(nil, column.Fill, 0))
	}
	pieces := [][]*vec.Vector{empty}
	for _, s := range t.spans(ids) {
		reader, rows, err := t.locate(nil, t.source, s, ids)
		if err != nil {
			return Rows{}, err
		}
		piece, err := reader.read(rows)
		if err != nil {
			return Rows{}, err
		}
		pieces = append(pieces, piece)
	}
	return rowsFrom(newPart(pieces...).vectors), nil
}

func (t *Table) locate(a *vec.Arena, source lsm.Source, s span, ids []int64) (reader *runReader, rows []int32, err error) {
	if reader, err = t.open(source, t.runs[s.run]); err == nil {
		rows, err = reader.rowsOf(a, ids[s.from:s.to])
	}
	return reader, rows, err
}
