package catalog

import (
	"bytes"
	"slices"

	"mqdb/internal/store/lsm"
)

// Index is an ordered set of keys, one for each row, or in a full-text index for each term of each row.
type Index struct {
	Name    string
	Kind    IndexKind
	Columns []int
	// StopFilter makes a full-text index ignore, in natural language mode, the terms that are in over StopRatio millionths of the rows.
	StopFilter bool
	StopRatio  int

	// built is unset in an index that has just been declared.
	built bool
	keys  lsm.Set
	// distinct is the number of different keys at the last ANALYZE, or 0.
	distinct int64
	// texts and tokens count what a full-text index holds.
	texts, tokens int64
}

// IndexKind says what an index is for.
type IndexKind uint8

// The kinds of index. Stores keep these numbers.
const (
	Plain IndexKind = iota
	Unique
	Primary
	Fulltext
)

func (k IndexKind) String() string {
	return [...]string{"INDEX", "UNIQUE", "PRIMARY KEY", "FULLTEXT"}[k]
}

// isUnique reports whether no two rows may have the same key, unless it has a NULL.
func (x *Index) isUnique() bool { return x.Kind == Unique || x.Kind == Primary }

func (t *Table) distinctKeys(x *Index) int64 {
	if x.isUnique() {
		return t.rows
	}
	return min(x.distinct, t.rows)
}

// emptied returns the index's definition alone.
func (x *Index) emptied() Index {
	return Index{Name: x.Name, Kind: x.Kind, Columns: x.Columns, StopFilter: x.StopFilter, StopRatio: x.StopRatio, distinct: x.distinct, built: true}
}

// rebuilt returns an index of the table, made from its rows.
func (t *Table) rebuilt(x *Index) (Index, error) {
	fresh := x.emptied()
	return fresh, t.eachRun(func(rows Rows) error { return t.updateIndex(&fresh, Rows{}, rows) })
}

// updateIndex takes the keys of before out of an index, and puts those of after in.
func (t *Table) updateIndex(x *Index, before, after Rows) (err error) {
	var gone, fresh lsm.Keys
	var oldKey, newKey []byte
	const usualKeySize = 16
	fresh.Grow(max(len(after.IDs)-len(before.IDs), 0), usualKeySize)
	for row := range max(len(before.IDs), len(after.IDs)) {
		if before.IDs != nil && after.IDs != nil {
			oldKey, newKey = appendKey(oldKey[:0], before.Columns, x.Columns, row), appendKey(newKey[:0], after.Columns, x.Columns, row)
			if bytes.Equal(oldKey, newKey) {
				continue
			}
		}
		x.addKeys(&gone, before, row, -1)
		x.addKeys(&fresh, after, row, 1)
	}
	if x.keys, err = x.keys.Toggle(t.source, &gone); err == nil && x.isUnique() {
		err = t.requireUnique(x, &fresh, after)
	}
	if err == nil {
		x.keys, err = x.keys.Toggle(t.source, &fresh)
	}
	return err
}

// addKeys adds a row's keys to a list, if there is such a row. sign says whether it comes or goes.
func (x *Index) addKeys(keys *lsm.Keys, rows Rows, row int, sign int64) {
	switch {
	case row >= len(rows.IDs):
	case x.Kind == Fulltext:
		x.addTerms(keys, rows, row, sign)
	default:
		keys.Data = appendID(appendKey(keys.Data, rows.Columns, x.Columns, row), rows.IDs[row])
		keys.End()
	}
}

// requireUnique compares the keys of some rows with one another, and with those that an index has.
func (t *Table) requireUnique(x *Index, keys *lsm.Keys, rows Rows) error {
	keys.Sort()
	stored := x.keys.Cursor(t.source)
	var last, end []byte
	for i := range keys.Len() {
		key := keys.At(i)
		values := key[:len(key)-idSize]
		end = pastAll(end, values)
		if stored.Seek(values, end); bytes.Equal(values, last) || stored.Next() {
			if row, _ := slices.BinarySearch(rows.IDs, idOf(key)); !hasNull(rows.Columns, x.Columns, row) {
				return t.duplicate(x, rows, row)
			}
		}
		last = values
	}
	return stored.Err()
}

func (t *Table) duplicate(x *Index, rows Rows, row int) error {
	name := ""
	if x.Kind != Primary {
		name = " " + x.Name
	}
	return violation("duplicate key: %s%s %s of %s would hold %s twice", x.Kind, name, t.schema.list(x.Columns), t.name, describe(rows.Columns, x.Columns, row))
}

// finder looks keys up in one index.
type finder struct {
	*lsm.Cursor
	end []byte
}

func (t *Table) finder(x *Index) *finder { return &finder{Cursor: x.keys.Cursor(t.source)} }

// appendIDs appends the ids of the rows whose keys start with some values.
func (f *finder) appendIDs(ids []int64, prefix []byte) []int64 {
	f.end = pastAll(f.end, prefix)
	for f.Seek(prefix, f.end); f.Next(); {
		ids = append(ids, idOf(f.Key()))
	}
	return ids
}

// analyzed returns the table with the different keys of each index counted.
func (t *Table) analyzed() (*Table, error) {
	next := *t
	next.schema.Indexes = slices.Clone(t.schema.Indexes)
	for i := range next.schema.Indexes {
		x := &next.schema.Indexes[i]
		c := x.keys.Cursor(t.source)
		var last []byte
		x.distinct = 0
		for c.Seek(nil, nil); c.Next(); {
			if values := c.Key()[:max(len(c.Key())-idSize, 0)]; !bytes.Equal(values, last) {
				x.distinct, last = x.distinct+1, append(last[:0], values...)
			}
		}
		if c.Err() != nil {
			return nil, c.Err()
		}
	}
	return &next, nil
}

// Distinct returns the number of different keys that the last ANALYZE found, or 0.
func (x *Index) Distinct() int64 { return x.distinct }
