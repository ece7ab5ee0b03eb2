package catalog

import (
	"encoding/binary"
	"math"

	"mqdb/internal/store/codec"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// The kinds of saved entry.
const (
	savedTable = 1
	savedView  = 2
)

// Save writes the runs that are not among those of base, frees those of base
// that are no longer used, and returns the definitions for [Catalog.Load].
// Temporary entries are left out. In a new file, base is nil.
func (c *Catalog) Save(pages *pagefile.Writer, base *Catalog) (data []byte, err error) {
	s := saver{pages: pages, stored: base.storedRuns(), used: map[pagefile.Extent]bool{}}
	for _, entry := range c.Entries() {
		switch {
		case entry.Temporary:
		case entry.View != nil:
			data = codec.AppendSized(codec.AppendSized(append(data, savedView), entry.Name), entry.View.Definition)
		case entry.Table != nil:
			if data, err = s.appendTable(codec.AppendSized(append(data, savedTable), entry.Name), entry.Table); err != nil {
				return nil, err
			}
		}
	}
	for extent := range s.stored {
		if !s.used[extent] {
			pages.FreeExtent(extent)
		}
	}
	return data, nil
}

func (c *Catalog) storedRuns() map[pagefile.Extent]*run {
	runs := map[pagefile.Extent]*run{}
	if c == nil {
		return runs
	}
	for _, entry := range c.entries {
		for i := 0; entry.Table != nil && i < len(entry.Table.runs); i++ {
			if r := entry.Table.runs[i]; r.vectors == nil {
				runs[r.extent] = r
			}
		}
	}
	return runs
}

type saver struct {
	pages  *pagefile.Writer
	stored map[pagefile.Extent]*run
	used   map[pagefile.Extent]bool
}

func (s *saver) appendTable(dst []byte, t *Table) (_ []byte, err error) {
	dst = codec.AppendUvarint(dst, len(t.columns))
	for _, c := range t.columns {
		dst = codec.AppendBool(c.Type.Append(codec.AppendSized(dst, c.Name)), c.NotNull)
		dst = appendValue(dst, c.Default)
	}
	dst = codec.AppendUvarint(dst, len(t.indexes))
	for _, index := range t.indexes {
		dst = codec.AppendBool(codec.AppendBool(codec.AppendSized(dst, index.Name), index.Unique), index.Primary)
		dst = codec.AppendUvarint(dst, len(index.Columns))
		for _, column := range index.Columns {
			dst = codec.AppendUvarint(dst, column)
		}
	}
	dst = codec.AppendUvarint(dst, len(t.runs))
	for _, r := range t.runs {
		extent, bounds := r.extent, r.bounds
		if s.stored[extent] != nil {
			s.used[extent] = true
		} else if extent, bounds, err = s.writeRun(t, r); err != nil {
			return nil, err
		}
		dst = extent.Append(codec.AppendUvarint(codec.AppendUvarint(dst, r.rows), r.bytes))
		for i, z := range r.zones {
			dst = appendValue(appendValue(codec.AppendUvarint(dst, bounds[i+1]-bounds[i]), z.least), z.greatest)
		}
	}
	return dst, nil
}

func (s *saver) writeRun(t *Table, r *run) (extent pagefile.Extent, bounds []int, err error) {
	vectors, err := t.allColumns(r)
	if err != nil {
		return extent, nil, err
	}
	var data []byte
	bounds = []int{0}
	for _, v := range vectors {
		data = appendColumn(data, v)
		bounds = append(bounds, len(data))
	}
	extent, err = s.pages.AddExtent(data)
	return extent, bounds, err
}

// appendValue appends 0 for NULL, or else 1 and a text with its length, or eight bytes.
func appendValue(dst []byte, value vec.Value) []byte {
	switch dst = codec.AppendBool(dst, !value.Null); {
	case value.Null:
		return dst
	case value.Type.IsText():
		return codec.AppendSized(dst, value.Text)
	case value.Type == vec.Float:
		return binary.LittleEndian.AppendUint64(dst, math.Float64bits(value.Float))
	default:
		return binary.LittleEndian.AppendUint64(dst, uint64(value.Int))
	}
}
