package catalog

import (
	"cmp"
	"slices"

	"mqdb/internal/store/lsm"
	"mqdb/internal/vec"
)

// run is consecutive rows of a table, at most a batch of them. It is never
// modified: a change makes new runs, and shares the rest with the old table.
type run struct {
	// base has the rows' ids first, which ascend from first to last.
	base        *part
	first, last int64
	// patch, unless nil, has the rows that were changed since, so that one change does not cost the whole
	// run. Its first column is twice each one's place in base, plus 1 if it is deleted.
	patch *part
	live  int
}

func newRun(p *part) *run {
	ids := p.vectors[0].Ints
	return &run{base: p, first: ids[0], last: ids[len(ids)-1], live: p.rows}
}

// runReader reads a run as it is after its patch. Its rows are places in the base.
type runReader struct {
	*run
	columns []Column
	source  lsm.Source
	marks   []int64
}

func (t *Table) open(source lsm.Source, r *run) (*runReader, error) {
	reader := &runReader{run: r, columns: t.schema.Columns, source: source}
	if r.patch == nil {
		return reader, nil
	}
	marks, err := r.patch.column(nil, source, 0, vec.Int)
	if err != nil {
		return nil, err
	}
	reader.marks = marks.Ints
	live, before := r.base.rows, int64(-1)
	for _, mark := range reader.marks {
		if mark>>1 <= before || mark>>1 >= int64(r.base.rows) {
			live = -1
			break
		}
		live, before = live-int(mark&1), mark>>1
	}
	if live != r.live {
		return nil, source.File.Damaged(r.patch.extent.First, "the changed rows of table "+t.name+" do not fit its others")
	}
	return reader, nil
}

// markOf returns the place of a row in the patch, if it has one.
func (r *runReader) markOf(row int32) (int, bool) {
	return slices.BinarySearchFunc(r.marks, int64(row), func(mark, row int64) int { return cmp.Compare(mark>>1, row) })
}

// liveRows returns the rows that are not deleted, or nil if that is all of them.
func (r *runReader) liveRows(a *vec.Arena) []int32 {
	if r.live == r.base.rows {
		return nil
	}
	var deleted []int32
	for _, mark := range r.marks {
		if mark&1 == 1 {
			deleted = append(deleted, int32(mark>>1))
		}
	}
	return vec.Others(a, deleted, r.base.rows)
}

// rowsOf returns the rows that have some ascending ids, leaving out those that are gone.
func (r *runReader) rowsOf(a *vec.Arena, ids []int64) ([]int32, error) {
	var stored []int64
	if r.last-r.first+1 != int64(r.base.rows) {
		v, err := r.base.column(a, r.source, 0, vec.Int)
		if err != nil {
			return nil, err
		}
		stored = v.Ints
	}
	rows := vec.Alloc[int32](a, len(ids))[:0]
	for _, id := range ids {
		row, found := int(id-r.first), r.first <= id && id <= r.last
		if stored != nil {
			row, found = slices.BinarySearch(stored, id)
		}
		if at, marked := r.markOf(int32(row)); found && (!marked || r.marks[at]&1 == 0) {
			rows = append(rows, int32(row))
		}
	}
	return rows, nil
}

// Load returns some rows of a column, or with nil all of the base's. The column after the table's last is the id.
func (r *runReader) Load(a *vec.Arena, column int, rows []int32) (*vec.Vector, error) {
	n := r.base.rows
	if rows != nil {
		n = len(rows)
	}
	v, err := r.stored(a, r.base, column)
	if err != nil {
		return nil, err
	} else if rows != nil {
		v = v.Take(a, rows)
	}
	if len(r.marks) == 0 || column == len(r.columns) {
		return v, nil
	}
	var from []int32
	for i := range n {
		row := int32(i)
		if rows != nil {
			row = rows[i]
		}
		if at, marked := r.markOf(row); marked {
			if from == nil {
				from = vec.Sequence(a, 0, n)
			}
			from[i] = int32(n + at)
		}
	}
	if from == nil {
		return v, nil
	}
	changed, err := r.stored(a, r.patch, column)
	if err != nil {
		return nil, err
	}
	return vec.Concat(a, v.Type, v, changed).Take(a, from), nil
}

func (r *runReader) stored(a *vec.Arena, p *part, column int) (*vec.Vector, error) {
	switch {
	case column == len(r.columns):
		return p.column(a, r.source, 0, vec.Int)
	case column+1 >= p.width():
		return vec.Repeat(a, r.columns[column].Fill, p.rows), nil
	default:
		return p.column(a, r.source, column+1, r.columns[column].Type.Held)
	}
}

// read returns the ids and then all the columns of some rows, or with nil of those that are left.
func (r *runReader) read(rows []int32) (vectors []*vec.Vector, err error) {
	if rows == nil {
		rows = r.liveRows(nil)
	}
	vectors = make([]*vec.Vector, len(r.columns)+1)
	for i := 0; err == nil && i < len(vectors); i++ {
		vectors[i], err = r.Load(nil, (i+len(r.columns))%len(vectors), rows)
	}
	return vectors, err
}

// patched returns the run with other values in some ascending rows, which are deleted if values is nil.
func (r *runReader) patched(rows []int32, values []*vec.Vector) (*run, error) {
	next, deleted := *r.run, vec.Bit(values == nil)
	fresh := []*vec.Vector{vec.New(nil, vec.Int, len(rows))}
	for i, row := range rows {
		fresh[0].Ints[i] = int64(row)<<1 | deleted
	}
	for i := 0; values == nil && i < len(r.columns); i++ {
		fresh = append(fresh, vec.Repeat(nil, vec.NullValue(r.columns[i].Type.Held), len(rows)))
	}
	fresh, next.live = append(fresh, values...), next.live-int(deleted)*len(rows)
	if r.patch == nil {
		next.patch = newPart(fresh)
		return &next, nil
	}
	old := make([]*vec.Vector, len(fresh))
	for i := range old {
		var err error
		if old[i], err = r.stored(nil, r.patch, (i+len(r.columns))%len(old)); err != nil {
			return nil, err
		}
	}
	both := newPart(fresh, old).vectors
	order, marks := vec.Sequence(nil, 0, both[0].Len), both[0].Ints
	// Of two marks for a row the fresh one comes first, and stays.
	slices.SortStableFunc(order, func(i, j int32) int { return cmp.Compare(marks[i]>>1, marks[j]>>1) })
	order = slices.CompactFunc(order, func(i, j int32) bool { return marks[i]>>1 == marks[j]>>1 })
	next.patch = newPart(vec.TakeAll(nil, both, order))
	return &next, nil
}
