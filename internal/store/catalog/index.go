package catalog

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"sync"

	"mqdb/exec/function"
	"mqdb/internal/vec"
)

// Index is the definition of an index. A constraint's own index has no Name.
type Index struct {
	Name            string
	Columns         []int
	Unique, Primary bool
}

// index finds rows by the value of their first column. All states of a table
// share it: rows are only ever added, and each state ignores those past its end.
type index struct {
	Index
	mu   sync.RWMutex
	rows map[string][]int32
	// keys holds the whole keys of a unique index. Only the writer uses it.
	keys map[string]bool
}

func named(name string) func(*index) bool {
	return func(x *index) bool { return strings.EqualFold(x.Name, name) }
}

// Indexes returns the table's indexes, with those of its constraints.
func (t *Table) Indexes() []Index {
	var all []Index
	for _, x := range t.indexes {
		all = append(all, x.Index)
	}
	return all
}

// WithIndex returns the table with one more index.
func (t *Table) WithIndex(definition Index) (*Table, error) {
	x := &index{Index: definition, rows: map[string][]int32{}, keys: map[string]bool{}}
	for _, b := range t.batches {
		if err := x.checkUnique(t, b); err != nil {
			return nil, err
		}
		x.add(b)
	}
	next := *t
	next.indexes = append(slices.Clip(t.indexes), x)
	return &next, nil
}

// WithoutIndex returns the table without the index of a name.
func (t *Table) WithoutIndex(name string) *Table {
	next := *t
	next.indexes = slices.DeleteFunc(slices.Clone(t.indexes), named(name))
	return &next
}

func (t *Table) indexOn(column int) *index {
	for _, x := range t.indexes {
		if x.Columns[0] == column {
			return x
		}
	}
	return nil
}

func appendKey(key []byte, value vec.Value) []byte {
	switch {
	case value.Type.IsText():
		return append(binary.AppendUvarint(key, uint64(len(value.Text))), value.Text...)
	case value.Type == vec.Float:
		return binary.LittleEndian.AppendUint64(key, vec.OrderedBits(value.Float))
	default:
		return binary.LittleEndian.AppendUint64(key, uint64(value.Int))
	}
}

// keyOf returns the key of some columns of a row. A key that holds a NULL equals no other, and is not whole.
func keyOf(b batch, row int, columns []int) (key string, whole bool) {
	var bytes []byte
	for _, column := range columns {
		if b.vectors[column].IsNull(row) {
			return "", false
		}
		bytes = appendKey(bytes, b.vectors[column].Value(row))
	}
	return string(bytes), true
}

func (x *index) checkUnique(t *Table, b batch) error {
	if !x.Unique {
		return nil
	}
	fresh := make(map[string]bool, b.len())
	for row := range b.len() {
		key, whole := keyOf(b, row, x.Columns)
		if whole && (x.keys[key] || fresh[key]) {
			return x.violation(t, b, row)
		}
		fresh[key] = true
	}
	return nil
}

func (x *index) violation(t *Table, b batch, row int) error {
	var names, values []string
	for _, column := range x.Columns {
		text, _ := function.CastValue(b.vectors[column].Value(row), vec.Text)
		names, values = append(names, t.columns[column].Name), append(values, fmt.Sprintf("%.40s", text.Text))
	}
	constraint := "UNIQUE"
	if x.Primary {
		constraint = "PRIMARY KEY"
	}
	return fmt.Errorf("%s (%s) of %s would hold (%s) twice", constraint, strings.Join(names, ", "), t.name, strings.Join(values, ", "))
}

func (x *index) add(b batch) {
	x.mu.Lock()
	defer x.mu.Unlock()
	for row := range b.len() {
		if first, whole := keyOf(b, row, x.Columns[:1]); whole {
			x.rows[first] = append(x.rows[first], int32(b.first+row))
		}
		if !x.Unique {
			continue
		}
		if key, whole := keyOf(b, row, x.Columns); whole {
			x.keys[key] = true
		}
	}
}

// lookUp returns, in order, the rows whose first column has one of the values.
func (x *index) lookUp(values []vec.Value) (rows []int32) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	seen := map[string]bool{}
	for _, value := range values {
		if key := string(appendKey(nil, value)); !seen[key] {
			seen[key], rows = true, append(rows, x.rows[key]...)
		}
	}
	slices.Sort(rows)
	return rows
}

func (x *index) distinct() int64 {
	x.mu.RLock()
	defer x.mu.RUnlock()
	return int64(len(x.rows))
}
