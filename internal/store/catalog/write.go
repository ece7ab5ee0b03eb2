package catalog

import (
	"slices"

	"mqdb/internal/vec"
)

const (
	// mostRunBytes bounds what a query must hold of a table at once. Only a run of one row can be larger.
	mostRunBytes = 8 << 20
	// smallPart is the size below which writing a part anew costs no more than a page.
	smallPart = 4 << 10
	// patchShare is how many times larger than its patch a run stays.
	patchShare = 32
)

// replaced returns the table with after in place of before: the same rows with other
// values, or either of them none. Of the constraints it checks only uniqueness.
func (t *Table) replaced(before, after Rows) (_ *Table, err error) {
	next := *t
	next.schema.Indexes = slices.Clone(t.schema.Indexes)
	for i := range next.schema.Indexes {
		if err := t.updateIndex(&next.schema.Indexes[i], before, after); err != nil {
			return nil, err
		}
	}
	next.rows += int64(len(after.IDs) - len(before.IDs))
	if len(before.IDs) == 0 {
		next.runs, next.lastID = slices.Clone(t.runs), max(t.lastID, after.IDs[len(after.IDs)-1])
		return &next, next.appendRows(after.vectors())
	}
	next.runs = make([]*run, 0, len(t.runs))
	passed := 0
	for _, s := range t.spans(before.IDs) {
		next.runs, passed = append(next.runs, t.runs[passed:s.run]...), s.run+1
		reader, rows, err := t.locate(nil, t.source, s, before.IDs)
		if err != nil {
			return nil, err
		}
		var values []*vec.Vector
		if len(after.IDs) > 0 {
			values = vec.TakeAll(nil, after.Columns, vec.Sequence(nil, s.from, s.to-s.from))
		}
		patched, err := reader.patched(rows, values)
		if err == nil {
			err = next.appendPatched(patched)
		}
		if err != nil {
			return nil, err
		}
	}
	next.runs = append(next.runs, t.runs[passed:]...)
	return &next, nil
}

// appendPatched appends a run, with its patch folded in if that has grown too large to write at each change.
func (t *Table) appendPatched(r *run) error {
	switch {
	case r.live == 0:
		return nil
	case r.base.bytes > smallPart && r.patch.bytes <= max(smallPart, r.base.bytes/patchShare):
		t.runs = append(t.runs, r)
		return nil
	}
	vectors, err := t.readRun(r)
	if err != nil {
		return err
	}
	return t.appendRows(vectors)
}

// appendRows appends rows, given as their ids and then their columns.
func (t *Table) appendRows(vectors []*vec.Vector) error {
	for start, total := 0, vectors[0].Len; start < total; {
		n, size := runLength(vectors, start)
		if err := t.appendRun(vec.TakeAll(nil, vectors, vec.Sequence(nil, start, n)), size); err != nil {
			return err
		}
		start += n
	}
	return nil
}

func runLength(vectors []*vec.Vector, start int) (n, size int) {
	for ; n < min(vec.BatchSize, vectors[0].Len-start); n++ {
		row := 8 * len(vectors)
		for _, v := range vectors {
			if v.Type.IsText() {
				row += len(v.Text(start + n))
			}
		}
		if size+row > mostRunBytes && n > 0 {
			break
		}
		size += row
	}
	return n, size
}

// appendRun merges the last runs with the new rows while they are of like size.
// One row at a time then costs about a page a commit, and leaves few runs.
func (t *Table) appendRun(vectors []*vec.Vector, size int) error {
	pieces, rows := [][]*vec.Vector{vectors}, vectors[0].Len
	for len(t.runs) > 0 {
		last := t.runs[len(t.runs)-1]
		if last.live+rows > vec.BatchSize || last.base.bytes+size > mostRunBytes || last.base.bytes > max(2*size, smallPart) {
			break
		}
		earlier, err := t.readRun(last)
		if err != nil {
			return err
		}
		pieces, rows, size, t.runs = slices.Insert(pieces, 0, earlier), rows+last.live, size+last.base.bytes, t.runs[:len(t.runs)-1]
	}
	t.runs = append(t.runs, newRun(newPart(pieces...)))
	return nil
}
