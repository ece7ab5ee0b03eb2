package catalog

import (
	"errors"
	"math"

	"mqdb/internal/store/codec"
	"mqdb/internal/store/lru"
	"mqdb/internal/store/lsm"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// part is some rows, a column after another, written once. Its first column is of integers that place the rows.
type part struct {
	rows, bytes int
	// vectors holds the columns of a part that is not on pages, or is small and was just written.
	vectors []*vec.Vector
	// Column i of one on pages is bytes bounds[i] to bounds[i+1] of the extent.
	extent pagefile.Extent
	bounds []int
	cached []lru.Slot
}

// newPart copies the rows of some pieces, each of which has all the columns.
func newPart(pieces ...[]*vec.Vector) *part {
	p := &part{}
	column := make([]*vec.Vector, len(pieces))
	for i, first := range pieces[0] {
		for n, piece := range pieces {
			column[n] = piece[i]
		}
		v := vec.Concat(nil, first.Type, column...)
		p.vectors, p.rows, p.bytes = append(p.vectors, v), v.Len, p.bytes+sizeOf(v)
	}
	return p
}

func sizeOf(v *vec.Vector) int {
	if v.Type.IsText() {
		return 8*v.Len + int(v.TextSize())
	}
	return 8 * v.Len
}

func (p *part) width() int { return max(len(p.vectors), len(p.cached)) }

// column returns one column, of a type.
func (p *part) column(a *vec.Arena, source lsm.Source, i int, t vec.Type) (*vec.Vector, error) {
	if p.vectors != nil && (p.extent.First == 0 || p.vectors[i].Type == t) {
		return p.vectors[i], nil
	}
	keep := source.Cache.Admits(p.bytes)
	if keep {
		if v, found := source.Cache.Get(&p.cached[i]).(*vec.Vector); found && v.Type == t {
			return v, nil
		}
		a = nil
	}
	data := vec.Alloc[byte](a, p.bounds[i+1]-p.bounds[i])
	if err := source.Read(data, p.extent, p.bounds[i]); err != nil {
		return nil, err
	}
	v, err := decodeColumn(a, t, data, p.rows)
	if err != nil {
		return nil, source.File.Damaged(p.extent.First, "rows of a table are "+err.Error())
	}
	if keep {
		source.Cache.PutPart(&p.cached[i], v, sizeOf(v), p.bytes)
	}
	return v, nil
}

// encode returns a part's bytes, and where each column starts.
func (p *part) encode(source lsm.Source) (data []byte, bounds []int, err error) {
	if p.vectors == nil {
		data = make([]byte, p.extent.Size)
		return data, p.bounds, source.Read(data, p.extent, 0)
	}
	bounds = []int{0}
	for _, v := range p.vectors {
		data = appendColumn(data, v)
		bounds = append(bounds, len(data))
	}
	return data, bounds, nil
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
		v, err := codec.DecodeTexts(a, t, data, n)
		for i := 0; err == nil && t.Width() > 0 && i < n; i++ {
			if !v.IsNull(i) && len(v.Text(i)) != t.Width() {
				err = errors.New("of the wrong size")
			}
		}
		return v, err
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
