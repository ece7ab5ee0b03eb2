package catalog

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"mqdb/internal/store/codec"
	"mqdb/internal/store/lru"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// run is consecutive rows of a table, at most a batch of them. It is never
// modified: a change writes new runs, and shares the rest with the old table.
type run struct {
	rows, bytes int
	zones       []zone
	// vectors holds the columns of a run that is not on pages.
	vectors []*vec.Vector
	// Column i of one that is, is bytes bounds[i] to bounds[i+1] of the extent.
	extent pagefile.Extent
	bounds []int
	// values and orders are the cache's slots for each column, and for its rows in sorted order.
	values, orders []lru.Slot
}

// zone is the least and the greatest value of a column. Both are NULL if they are not known.
type zone struct{ least, greatest vec.Value }

func newRun(vectors []*vec.Vector) *run {
	r := &run{rows: vectors[0].Len, vectors: vectors, orders: make([]lru.Slot, len(vectors))}
	for _, v := range vectors {
		r.bytes += sizeOf(v)
		r.zones = append(r.zones, zoneOf(v))
	}
	return r
}

func sizeOf(v *vec.Vector) int {
	if v.Type.IsText() {
		return 8*v.Len + int(v.TextSize())
	}
	return 8 * v.Len
}

func zoneOf(v *vec.Vector) zone {
	// Every commit writes all the zones, so long texts are left out.
	const longest = 64
	z := zone{vec.NullValue(v.Type), vec.NullValue(v.Type)}
	rows := v.NotNull(nil)
	if len(rows) == 0 {
		return z
	}
	order := func(i, j int32) int { return compare(peek(v, i), peek(v, j)) }
	least, greatest := slices.MinFunc(rows, order), slices.MaxFunc(rows, order)
	if max(len(peek(v, least).Text), len(peek(v, greatest).Text)) > longest {
		return z
	}
	return zone{v.Value(int(least)), v.Value(int(greatest))}
}

// overlaps reports whether the column may have a value from low to high.
func (z zone) overlaps(low, high vec.Value) bool {
	return z.least.Null || compare(z.least, high) <= 0 && compare(low, z.greatest) <= 0
}

// peek returns a row that is not NULL, without copying its text.
func peek(v *vec.Vector, row int32) vec.Value {
	switch {
	case v.Type.IsText():
		return vec.Value{Type: v.Type, Text: v.Text(int(row))}
	case v.Type == vec.Float:
		return vec.FloatValue(v.Floats[row])
	default:
		return vec.Value{Type: v.Type, Int: v.Ints[row]}
	}
}

func compare(x, y vec.Value) int {
	switch {
	case x.Type.IsText():
		return strings.Compare(x.Text, y.Text)
	case x.Type == vec.Float:
		return cmp.Compare(x.Float, y.Float)
	default:
		return cmp.Compare(x.Int, y.Int)
	}
}

// column returns one column of a run, and the number of pages that it read.
func (t *Table) column(a *vec.Arena, r *run, i int) (v *vec.Vector, pages int, err error) {
	if r.vectors != nil {
		return r.vectors[i], 0, nil
	}
	keep := t.cache.Admits(r.bytes)
	if keep {
		if v, found := t.cache.Get(&r.values[i]).(*vec.Vector); found {
			return v, 0, nil
		}
		a = nil
	}
	data := vec.Alloc[byte](a, r.bounds[i+1]-r.bounds[i])
	if pages, err = t.file.ReadExtent(data, r.extent, r.bounds[i]); err != nil {
		return nil, pages, err
	}
	if v, err = decodeColumn(a, t.columns[i].Type.Held, data, r.rows); err != nil {
		return nil, pages, t.file.Damaged(r.extent.First, "rows of table "+t.name+" are "+err.Error())
	}
	if keep {
		t.cache.Put(&r.values[i], v, sizeOf(v))
	}
	return v, pages, nil
}

func (t *Table) allColumns(r *run) (vectors []*vec.Vector, err error) {
	vectors = make([]*vec.Vector, len(t.columns))
	for i := 0; err == nil && i < len(vectors); i++ {
		vectors[i], _, err = t.column(nil, r, i)
	}
	return vectors, err
}

// appendColumn appends texts as [codec.Texts] has them, and any other type as
// two packed columns: 1 for each NULL, and the values or their bits.
func appendColumn(dst []byte, v *vec.Vector) []byte {
	if v.Type.IsText() {
		var texts codec.Texts
		for i := range v.Len {
			texts.Add(v.Text(i), !v.IsNull(i))
		}
		return texts.Finish(dst)
	}
	nulls, values := make([]int64, v.Len), make([]int64, v.Len)
	for i := range values {
		switch {
		case v.IsNull(i):
			nulls[i] = 1
		case v.Type == vec.Float:
			values[i] = int64(math.Float64bits(v.Floats[i]))
		default:
			values[i] = v.Ints[i]
		}
	}
	return codec.AppendInts(codec.AppendInts(dst, nulls), values)
}

func decodeColumn(a *vec.Arena, t vec.Type, data []byte, n int) (*vec.Vector, error) {
	if t.IsText() {
		return codec.DecodeTexts(a, t, data, n)
	}
	c, v := codec.NewCursor(data), vec.New(a, vec.Int, n).As(t)
	codec.Unpack(v.Ints, c.Ints(n), nil, 0)
	for i, null := range v.Ints {
		if null != 0 {
			v.SetNull(a, i)
		}
	}
	codec.Unpack(v.Ints, c.Ints(n), nil, 0)
	if t == vec.Float {
		v.Floats = vec.Alloc[float64](a, n)
		for i, bits := range v.Ints {
			v.Floats[i] = math.Float64frombits(uint64(bits))
		}
		v.Ints = nil
	}
	return v, c.Err()
}
