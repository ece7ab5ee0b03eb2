package catalog

import (
	"encoding/binary"
	"math"
	"slices"

	"mqdb/internal/store/codec"
	"mqdb/internal/store/lru"
	"mqdb/internal/store/lsm"
	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// The kinds of saved entry.
const (
	savedTable = 1
	savedView  = 2
)

// Save writes the parts and levels that base does not have, frees those of base that are no longer used, and returns
// the definitions for [Catalog.Load]. Temporary entries are left out. In a new file base is nil: then patches are
// folded in and indexes made anew.
func (c *Catalog) Save(pages *pagefile.Writer, base *Catalog) (data []byte, err error) {
	// A statement cannot see the keys of a table that a temporary one hides.
	if err := c.requireAllParents(); err != nil {
		return nil, err
	}
	s := saver{pages: pages, unused: base.extents(), isNew: base == nil}
	s.used = make(owners, len(s.unused)+4)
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
	for extent := range s.unused {
		pages.FreeExtent(extent)
	}
	if base != nil {
		base.successors.Store(&s.used)
	}
	return data, nil
}

// owners has the *part or *lsm.Level in each of some extents.
type owners map[pagefile.Extent]any

// extents returns those of the catalog's tables.
func (c *Catalog) extents() owners {
	if c == nil {
		return nil
	}
	all := make(owners, 64)
	for _, entry := range c.entries {
		if entry.Table != nil {
			entry.Table.eachExtent(func(e pagefile.Extent, owner any) { all[e] = owner })
		}
	}
	return all
}

func (t *Table) eachExtent(visit func(e pagefile.Extent, owner any)) {
	for _, r := range t.runs {
		for _, p := range [...]*part{r.base, r.patch} {
			if p != nil && p.extent.First != 0 {
				visit(p.extent, p)
			}
		}
	}
	for i := range t.schema.Indexes {
		for _, level := range t.schema.Indexes[i].keys.Levels() {
			if level.Extent().First != 0 {
				visit(level.Extent(), level)
			}
		}
	}
}

type saver struct {
	pages        *pagefile.Writer
	used, unused owners
	isNew        bool
}

// keeps reports whether an extent is in the file already, and marks it as used.
func (s *saver) keeps(e pagefile.Extent) bool {
	owner, found := s.unused[e]
	if found {
		s.used[e] = owner
		delete(s.unused, e)
	}
	return found
}

func (s *saver) appendTable(dst []byte, t *Table) (_ []byte, err error) {
	dst = codec.AppendUvarint(codec.AppendUvarint(appendSchema(dst, &t.schema), t.lastID), t.lastSerial)
	for _, x := range t.schema.Indexes {
		if s.isNew {
			if x, err = t.rebuilt(&x); err != nil {
				return nil, err
			}
		}
		dst = codec.AppendUvarint(codec.AppendUvarint(codec.AppendUvarint(dst, x.distinct), x.texts), x.tokens)
		if dst, err = x.keys.Append(dst, func(level *lsm.Level) (pagefile.Extent, error) { return s.placeLevel(t, level) }); err != nil {
			return nil, err
		}
	}
	dst = codec.AppendUvarint(dst, len(t.runs))
	for _, r := range t.runs {
		if dst, err = s.appendRun(dst, t, r); err != nil {
			return nil, err
		}
	}
	return dst, nil
}

func (s *saver) placeLevel(t *Table, level *lsm.Level) (pagefile.Extent, error) {
	if s.keeps(level.Extent()) {
		return level.Extent(), nil
	}
	data, err := level.Bytes(t.source)
	if err != nil {
		return pagefile.Extent{}, err
	}
	extent, err := s.pages.AddExtent(data)
	if len(data) <= smallPart {
		s.used[extent] = level.SavedIn(extent)
	}
	return extent, err
}

func (s *saver) appendRun(dst []byte, t *Table, r *run) (_ []byte, err error) {
	if s.isNew && r.patch != nil {
		vectors, err := t.readRun(r)
		if err != nil {
			return nil, err
		}
		r = newRun(newPart(vectors))
	}
	dst = codec.AppendUvarint(codec.AppendUvarint(codec.AppendUvarint(dst, r.first), r.last-r.first), r.live)
	if dst, err = s.appendPart(codec.AppendBool(dst, r.patch != nil), t, r.base); err != nil || r.patch == nil {
		return dst, err
	}
	return s.appendPart(dst, t, r.patch)
}

func (s *saver) appendPart(dst []byte, t *Table, p *part) (_ []byte, err error) {
	extent, bounds := p.extent, p.bounds
	if !s.keeps(extent) {
		var data []byte
		if data, bounds, err = p.encode(t.source); err == nil {
			extent, err = s.pages.AddExtent(data)
		}
		if err != nil {
			return nil, err
		}
		if p.bytes <= 2*smallPart {
			// The next commit is likely to merge it, and need not read it back.
			s.used[extent] = &part{rows: p.rows, bytes: p.bytes, vectors: p.vectors, extent: extent, bounds: bounds, cached: make([]lru.Slot, len(bounds)-1)}
		}
	}
	dst = codec.AppendUvarint(extent.Append(codec.AppendUvarint(codec.AppendUvarint(dst, p.rows), p.bytes)), len(bounds)-1)
	for i := range bounds[1:] {
		dst = codec.AppendUvarint(dst, bounds[i+1]-bounds[i])
	}
	return dst, nil
}

func appendList[T any](dst []byte, list []T, appendOne func([]byte, T) []byte) []byte {
	dst = codec.AppendUvarint(dst, len(list))
	for element := range slices.Values(list) {
		dst = appendOne(dst, element)
	}
	return dst
}

func appendSchema(dst []byte, s *Schema) []byte {
	dst = appendList(dst, s.Columns, func(dst []byte, c Column) []byte {
		dst = codec.AppendBool(codec.AppendBool(c.Type.appendTo(codec.AppendSized(dst, c.Name)), c.NotNull), c.Serial)
		return appendValue(codec.AppendSized(dst, c.Default), c.Fill)
	})
	dst = appendList(dst, s.Indexes, func(dst []byte, x Index) []byte {
		dst = appendList(append(codec.AppendSized(dst, x.Name), byte(x.Kind)), x.Columns, codec.AppendUvarint[int])
		return codec.AppendUvarint(codec.AppendBool(dst, x.StopFilter), x.StopRatio)
	})
	dst = appendList(dst, s.Checks, func(dst []byte, c Check) []byte {
		return codec.AppendSized(codec.AppendSized(dst, c.Name), c.Condition)
	})
	return appendList(dst, s.ForeignKeys, func(dst []byte, key ForeignKey) []byte {
		dst = appendList(codec.AppendSized(dst, key.Name), key.Columns, codec.AppendUvarint[int])
		dst = appendList(codec.AppendSized(dst, key.Parent), key.ParentColumns, codec.AppendSized[string])
		return append(dst, byte(key.OnDelete), byte(key.OnUpdate))
	})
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
