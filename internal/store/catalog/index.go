package catalog

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"mqdb/exec/function"
	"mqdb/internal/vec"
)

// Index is the definition of an index. A constraint's own index has no Name.
//
// It is kept run by run, so a commit costs nothing for the rows that it leaves
// alone: the zones rule out runs, and each other is searched in sorted order.
type Index struct {
	Name            string
	Columns         []int
	Unique, Primary bool
}

func named(name string) func(Index) bool {
	return func(x Index) bool { return strings.EqualFold(x.Name, name) }
}

// Indexes returns the table's indexes, with those of its constraints.
func (t *Table) Indexes() []Index { return t.indexes }

// WithIndex returns the table with one more index.
func (t *Table) WithIndex(index Index) (*Table, error) {
	next := *t
	next.indexes = append(slices.Clip(t.indexes), index)
	return &next, t.checkStoredKeys(index)
}

// WithoutIndex returns the table without the index of a name.
func (t *Table) WithoutIndex(name string) *Table {
	next := *t
	next.indexes = slices.DeleteFunc(slices.Clone(t.indexes), named(name))
	return &next
}

// isKey reports whether no two rows have the same value in a column.
func (t *Table) isKey(column int) bool {
	return slices.ContainsFunc(t.indexes, func(x Index) bool { return x.Unique && slices.Equal(x.Columns, []int{column}) })
}

// rowsWith returns, in order, the rows of a run in which a column, v, has one of some sorted values.
func (t *Table) rowsWith(r *run, column int, v *vec.Vector, values []vec.Value) (rows []int32) {
	// Sorting the run pays only if its order can be kept, and the values are few.
	if !t.cache.Admits(r.bytes) || len(values) > r.rows/16 {
		return slices.DeleteFunc(v.NotNull(nil), func(row int32) bool {
			_, found := slices.BinarySearchFunc(values, peek(v, row), compare)
			return !found
		})
	}
	order, sorted := t.cache.Get(&r.orders[column]).([]int32)
	if !sorted {
		order = v.NotNull(nil)
		slices.SortFunc(order, func(i, j int32) int { return compare(peek(v, i), peek(v, j)) })
		t.cache.Put(&r.orders[column], order, 4*len(order))
	}
	for _, value := range values {
		at, _ := slices.BinarySearchFunc(order, value, func(row int32, value vec.Value) int { return compare(peek(v, row), value) })
		for ; at < len(order) && compare(peek(v, order[at]), value) == 0; at++ {
			rows = append(rows, order[at])
		}
	}
	slices.Sort(rows)
	return rows
}

// keySet is the keys of a unique index that have been seen.
type keySet struct {
	table *Table
	index Index
	seen  map[string]bool
	key   []byte
}

// add adds rows of the key's columns. A key that holds a NULL equals no other.
func (s *keySet) add(key []*vec.Vector, rows []int32) error {
	for _, row := range rows {
		if slices.ContainsFunc(key, func(v *vec.Vector) bool { return v.IsNull(int(row)) }) {
			continue
		}
		s.key = s.key[:0]
		for _, v := range key {
			value := peek(v, row)
			s.key = binary.LittleEndian.AppendUint64(s.key, uint64(value.Int)^vec.OrderedBits(value.Float)^uint64(len(value.Text)))
			s.key = append(s.key, value.Text...)
		}
		if s.seen[string(s.key)] {
			return s.violation(key, int(row))
		}
		s.seen[string(s.key)] = true
	}
	return nil
}

func (s *keySet) violation(key []*vec.Vector, row int) error {
	var names, values []string
	for i, column := range s.index.Columns {
		text, _ := function.CastValue(key[i].Value(row), vec.Text)
		names, values = append(names, s.table.columns[column].Name), append(values, fmt.Sprintf("%.40s", text.Text))
	}
	constraint := "UNIQUE"
	if s.index.Primary {
		constraint = "PRIMARY KEY"
	}
	return fmt.Errorf("%s (%s) of %s would hold (%s) twice", constraint, strings.Join(names, ", "), s.table.name, strings.Join(values, ", "))
}

func (t *Table) keyColumns(r *run, index Index) (key []*vec.Vector, err error) {
	key = make([]*vec.Vector, len(index.Columns))
	for i := 0; err == nil && i < len(key); i++ {
		key[i], _, err = t.column(nil, r, index.Columns[i])
	}
	return key, err
}

// checkUnique compares new rows with one another, and with the stored rows that share a first column with any.
func (t *Table) checkUnique(index Index, vectors []*vec.Vector) error {
	first := vectors[index.Columns[0]]
	rows := first.NotNull(nil)
	if !index.Unique || len(rows) == 0 {
		return nil
	}
	var key []*vec.Vector
	for _, column := range index.Columns {
		key = append(key, vectors[column])
	}
	set := keySet{table: t, index: index, seen: make(map[string]bool, len(rows))}
	if err := set.add(key, rows); err != nil || len(t.runs) == 0 {
		return err
	}
	values := make([]vec.Value, len(rows))
	for i, row := range rows {
		values[i] = peek(first, row)
	}
	slices.SortFunc(values, compare)
	values = slices.CompactFunc(values, func(x, y vec.Value) bool { return compare(x, y) == 0 })
	for _, r := range t.runs {
		if !r.zones[index.Columns[0]].overlaps(values[0], values[len(values)-1]) {
			continue
		}
		key, err := t.keyColumns(r, index)
		if err == nil {
			err = set.add(key, t.rowsWith(r, index.Columns[0], key[0], values))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checkStoredKeys compares all the table's rows with one another.
func (t *Table) checkStoredKeys(index Index) error {
	set := keySet{table: t, index: index, seen: map[string]bool{}}
	for i := 0; index.Unique && i < len(t.runs); i++ {
		key, err := t.keyColumns(t.runs[i], index)
		if err == nil {
			err = set.add(key, key[0].NotNull(nil))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
