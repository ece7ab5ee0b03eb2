package catalog

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"mqdb/internal/store/codec"
	"mqdb/internal/store/lru"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// Load returns the catalog with the entries that [Catalog.Save] gave for a
// file. It reads no rows. Runs that an earlier catalog has too keep what is cached of them.
func (c *Catalog) Load(file *pagefile.File, data []byte, earlier *Catalog) (*Catalog, error) {
	if len(data) == 0 {
		return c, nil
	}
	l := loader{Cursor: codec.NewCursor(data), file: file, known: earlier.storedRuns()}
	next := c.clone()
	for l.Len() > 0 && l.Err() == nil {
		kind, entry := l.U8(), Entry{Name: string(l.Sized())}
		if kind == savedView {
			entry.View = &View{Definition: string(l.Sized())}
		} else if l.Require(kind == savedTable) {
			entry.Table = c.NewTable(entry.Name, nil)
			l.table(entry.Table)
		}
		l.Require(!next.isTaken(entry.Name))
		next.entries[strings.ToLower(entry.Name)] = entry
	}
	if l.Err() != nil {
		_, page, _ := file.Directory()
		return nil, file.Damaged(page, "the list of tables and views is "+l.Err().Error())
	}
	return next, nil
}

type loader struct {
	*codec.Cursor
	file  *pagefile.File
	known map[pagefile.Extent]*run
}

func (l loader) table(t *Table) {
	t.file = l.file
	for n := l.Count(); n > 0 && l.Err() == nil; n-- {
		t.columns = append(t.columns, l.column())
	}
	l.Require(len(t.columns) > 0)
	for n := l.Count(); n > 0 && l.Err() == nil; n-- {
		index := Index{Name: string(l.Sized()), Unique: l.Bool(), Primary: l.Bool()}
		for columns := l.Count(); columns > 0 && l.Err() == nil; columns-- {
			index.Columns = append(index.Columns, int(l.Uvarint(int64(len(t.columns)-1))))
		}
		l.Require(len(index.Columns) > 0)
		t.indexes = append(t.indexes, index)
	}
	for n := l.Count(); n > 0 && l.Err() == nil; n-- {
		r := l.run(t.columns)
		t.runs, t.rows = append(t.runs, r), t.rows+int64(r.rows)
	}
}

func (l loader) column() Column {
	c := Column{Name: string(l.Sized())}
	c.Type = DecodeType(l.Cursor)
	c.NotNull, c.Default = l.Bool(), l.value(c.Type.Held)
	return c
}

func (l loader) run(columns []Column) *run {
	r := &run{rows: int(l.Uvarint(vec.BatchSize)), bytes: int(l.Uvarint(math.MaxInt64)), extent: l.file.DecodeExtent(l.Cursor)}
	r.bounds, r.zones = make([]int, len(columns)+1), make([]zone, len(columns))
	for i, column := range columns {
		r.bounds[i+1] = r.bounds[i] + int(l.Uvarint(int64(r.extent.Size-r.bounds[i])))
		r.zones[i] = zone{l.value(column.Type.Held), l.value(column.Type.Held)}
	}
	l.Require(r.rows > 0)
	if old := l.known[r.extent]; old != nil && old.isLike(r) {
		return old
	}
	r.values, r.orders = make([]lru.Slot, len(columns)), make([]lru.Slot, len(columns))
	return r
}

// isLike reports whether two runs with the same bytes also read them in the same way.
func (r *run) isLike(other *run) bool {
	return r.rows == other.rows && slices.Equal(r.bounds, other.bounds) && slices.Equal(r.zones, other.zones)
}

func (l loader) value(t vec.Type) vec.Value {
	switch {
	case !l.Bool():
		return vec.NullValue(t)
	case t.IsText():
		return vec.Value{Type: t, Text: string(l.Sized())}
	case t == vec.Float:
		return vec.FloatValue(math.Float64frombits(l.U64()))
	default:
		return vec.Value{Type: t, Int: int64(l.U64())}
	}
}

// WithLegacy returns the catalog with the tables and views of a store of mq-db, whose values are all text.
func (c *Catalog) WithLegacy(legacy pagefile.Legacy) (*Catalog, error) {
	for _, old := range legacy.Tables {
		if len(old.Columns) == 0 {
			continue
		}
		var columns []Column
		var vectors []*vec.Vector
		for i, name := range old.Columns {
			columns = append(columns, Column{Name: name, Type: Type{Name: vec.Text.String(), Held: vec.Text}, Default: vec.NullValue(vec.Text)})
			cells := vec.NewText(nil, vec.Text, len(old.Cells)/len(old.Columns))
			for ; i < len(old.Cells); i += len(old.Columns) {
				cells.Add(old.Cells[i])
			}
			vectors = append(vectors, cells.Finish())
		}
		name := c.unusedName(old.Name)
		t, err := c.NewTable(name, columns).Insert(vectors)
		if err != nil {
			return nil, err
		}
		c = c.With(Entry{Name: name, Table: t})
	}
	for _, old := range legacy.Views {
		name := c.unusedName(old.Name)
		c = c.With(Entry{Name: name, View: &View{Definition: fmt.Sprintf(`CREATE VIEW "%s" AS %s`, strings.ReplaceAll(name, `"`, `""`), old.Query)}})
	}
	return c, nil
}

// unusedName keeps apart two of mq-db's names that differ only in letter case.
func (c *Catalog) unusedName(name string) string {
	for n, try := 2, name; ; n, try = n+1, fmt.Sprint(name, "_", n) {
		if !c.isTaken(try) {
			return try
		}
	}
}
