package catalog

import (
	"math"
	"slices"
	"strings"

	"mqdb/internal/store/codec"
	"mqdb/internal/store/lru"
	"mqdb/internal/store/lsm"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// Load returns the catalog with the entries that [Catalog.Save] gave for a file. It
// reads no rows. What an earlier catalog has too keeps what is cached of it.
func (c *Catalog) Load(file *pagefile.File, data []byte, earlier *Catalog) (*Catalog, error) {
	if len(data) == 0 {
		return c, nil
	}
	l := loader{Cursor: codec.NewCursor(data), file: file, known: earlier.likelyNext()}
	next := c.clone()
	for l.Len() > 0 && l.Err() == nil {
		kind, entry := l.U8(), Entry{Name: l.text()}
		if kind == savedView {
			entry.View = &View{Definition: l.text()}
		} else if l.Require(kind == savedTable) {
			entry.Table = &Table{name: entry.Name, source: lsm.Source{File: file, Cache: c.cache}}
			l.table(entry.Table)
		}
		l.Require(!next.isTaken(entry.Name))
		next.entries[strings.ToLower(entry.Name)] = entry
	}
	if l.Require(l.Err() == nil && next.requireAllParents() == nil); l.Err() != nil {
		_, page, _ := file.Directory()
		return nil, file.Damaged(page, "the list of tables and views is "+l.Err().Error())
	}
	return next, nil
}

// likelyNext returns the parts and levels that the next state will mostly have.
func (c *Catalog) likelyNext() owners {
	if c != nil {
		if saved := c.successors.Load(); saved != nil {
			return *saved
		}
	}
	return c.extents()
}

type loader struct {
	*codec.Cursor
	file  *pagefile.File
	known owners
}

func (l loader) text() string { return string(l.Sized()) }

func (l loader) number() int64 { return l.Uvarint(math.MaxInt64) }

func readList[T any](l loader, readOne func() T) (list []T) {
	for n := l.Count(); n > 0 && l.Err() == nil; n-- {
		list = append(list, readOne())
	}
	return list
}

func (l loader) table(t *Table) {
	const highestID = 1<<(8*idSize-1) - 1
	t.schema = l.schema()
	t.lastID, t.lastSerial = l.Uvarint(highestID), l.number()
	for i := range t.schema.Indexes {
		x := &t.schema.Indexes[i]
		x.distinct, x.texts, x.tokens = l.number(), l.number(), l.number()
		x.keys = lsm.Decode(l.Cursor, l.file, func(e pagefile.Extent) *lsm.Level {
			level, _ := l.known[e].(*lsm.Level)
			return level
		})
	}
	last := int64(0)
	t.runs = readList(l, func() *run {
		r := &run{first: l.Uvarint(t.lastID)}
		r.last, r.live = r.first+l.Uvarint(t.lastID-r.first), int(l.Uvarint(vec.BatchSize))
		isPatched := l.Bool()
		if r.base = l.part(len(t.schema.Columns)); isPatched {
			r.patch = l.part(len(t.schema.Columns))
		}
		l.Require(r.first > last && r.live > 0 && (r.live == r.base.rows || isPatched))
		last, t.rows = r.last, t.rows+int64(r.live)
		return r
	})
}

func (l loader) schema() (s Schema) {
	s.Columns = readList(l, func() Column {
		c := Column{Name: l.text(), Type: decodeType(l.Cursor), NotNull: l.Bool(), Serial: l.Bool(), Default: l.text()}
		c.Fill = l.value(c.Type.Held)
		l.Require(!c.Serial || c.Type.Held == vec.Int)
		return c
	})
	if !l.Require(len(s.Columns) > 0) {
		return s
	}
	places := func() []int {
		list := readList(l, func() int { return int(l.Uvarint(int64(len(s.Columns) - 1))) })
		l.Require(len(list) > 0 && len(slices.Compact(slices.Sorted(slices.Values(list)))) == len(list))
		return list
	}
	s.Indexes = readList(l, func() Index {
		x := Index{Name: l.text(), Kind: IndexKind(l.Uvarint(int64(Fulltext))), Columns: places(), StopFilter: l.Bool(), built: true}
		x.StopRatio = int(l.Uvarint(1e6))
		l.Require(l.Err() == nil && (x.Kind != Fulltext || s.Columns[x.Columns[0]].Type.Held == vec.Text))
		return x
	})
	s.Checks = readList(l, func() Check { return Check{l.text(), l.text()} })
	s.ForeignKeys = readList(l, func() ForeignKey {
		key := ForeignKey{Name: l.text(), Columns: places(), Parent: l.text(), ParentColumns: readList(l, l.text)}
		key.OnDelete, key.OnUpdate = Action(l.Uvarint(int64(SetNull))), Action(l.Uvarint(int64(SetNull)))
		l.Require(len(key.Columns) == len(key.ParentColumns))
		return key
	})
	return s
}

func (l loader) part(columns int) *part {
	rows, bytes, extent := int(l.Uvarint(vec.BatchSize)), int(l.number()), l.file.DecodeExtent(l.Cursor)
	var few [16]int
	bounds := append(few[:0], 0)
	for i := range l.Uvarint(int64(columns + 1)) {
		bounds = append(bounds, bounds[i]+int(l.Uvarint(int64(extent.Size-bounds[i]))))
	}
	l.Require(rows > 0 && len(bounds) > 1)
	if old, _ := l.known[extent].(*part); old != nil && old.rows == rows && slices.Equal(old.bounds, bounds) {
		return old
	}
	return &part{rows: rows, bytes: bytes, extent: extent, bounds: slices.Clone(bounds), cached: make([]lru.Slot, len(bounds)-1)}
}

func (l loader) value(t vec.Type) vec.Value {
	switch {
	case !l.Bool():
		return vec.NullValue(t)
	case t.IsText():
		text := l.text()
		l.Require(t.Width() == 0 || len(text) == t.Width())
		return vec.Value{Type: t, Text: text}
	case t == vec.Float:
		return vec.FloatValue(math.Float64frombits(l.U64()))
	default:
		return vec.Value{Type: t, Int: int64(l.U64())}
	}
}
