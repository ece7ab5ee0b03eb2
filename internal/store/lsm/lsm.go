// Package lsm is an ordered set of byte strings that is cheap to change and to share between states.
//
// A [Set] is a stack of sorted levels, each written once. A change adds a level,
// and merges it with those of like size, so there are few. A key is in the set
// if an odd number of levels have it: removing a key is adding it again, and a
// merge drops the pairs.
package lsm

import (
	"slices"
	"sync/atomic"

	"mqdb/internal/store/codec"
	"mqdb/internal/store/lru"
	"mqdb/pagefile"
)

// Source is where the levels that have been saved are read from.
type Source struct {
	File  *pagefile.File
	Cache *lru.Cache
	// PagesRead, unless nil, counts what is read.
	PagesRead *atomic.Int64
}

// Read returns bytes from to to of an extent.
func (s Source) Read(dst []byte, e pagefile.Extent, from int) error {
	pages, err := s.File.ReadExtent(dst, e, from)
	if s.PagesRead != nil {
		s.PagesRead.Add(int64(pages))
	}
	return err
}

// Set never changes. Its zero value is empty.
type Set struct{ levels []*Level }

// smallLevel is the size below which a level is always merged into the next. A commit writes a page for it in any case.
const smallLevel = 2 << 10

// Toggle returns the set with those of the keys that it lacks, and without those that it has. It sorts them.
func (s Set) Toggle(source Source, keys *Keys) (Set, error) {
	keys.Sort()
	var w levelWriter
	for i := 0; i < keys.Len(); i++ {
		if i+1 < keys.Len() && keys.same(i, i+1) {
			i++
		} else {
			w.add(keys.At(i))
		}
	}
	if w.count == 0 {
		return s, nil
	}
	newest := w.finish()
	kept, size := len(s.levels), newest.size()
	for kept > 0 && s.levels[kept-1].size() <= max(2*size, smallLevel) {
		kept--
		size += s.levels[kept].size()
	}
	levels := append(slices.Clone(s.levels), newest)
	if kept == len(s.levels) {
		return Set{levels}, nil
	}
	w = levelWriter{data: make([]byte, 0, size)}
	c := Set{levels[kept:]}.Cursor(source)
	for c.Seek(nil, nil); c.Next(); {
		w.add(c.Key())
	}
	if levels = levels[:kept:kept]; w.count > 0 {
		levels = append(levels, w.finish())
	}
	return Set{levels}, c.Err()
}

// Levels returns the set's levels, oldest first.
func (s Set) Levels() []*Level { return s.levels }

// Append appends a count and the levels' descriptions. place returns the extent of a level, which it may have to write.
func (s Set) Append(dst []byte, place func(*Level) (pagefile.Extent, error)) ([]byte, error) {
	dst = codec.AppendUvarint(dst, len(s.levels))
	for _, l := range s.levels {
		extent, err := place(l)
		if err != nil {
			return nil, err
		}
		dst = codec.AppendUvarint(codec.AppendUvarint(extent.Append(dst), l.count), l.fenceAt)
		dst = codec.AppendSized(codec.AppendSized(dst, l.least), l.greatest)
	}
	return dst, nil
}

// Decode reads what Append wrote. A level that known returns for an extent is shared, with what is cached of it.
func Decode(c *codec.Cursor, file *pagefile.File, known func(pagefile.Extent) *Level) (s Set) {
	for n := c.Count(); n > 0 && c.Err() == nil; n-- {
		extent := file.DecodeExtent(c)
		count, fenceAt := int(c.Uvarint(int64(extent.Size))), int(c.Uvarint(int64(extent.Size)))
		least, greatest := c.Sized(), c.Sized()
		c.Require(count > 0 && fenceAt > 0)
		l := known(extent)
		if l == nil || l.count != count || l.fenceAt != fenceAt {
			l = &Level{extent: extent, count: count, fenceAt: fenceAt, least: slices.Clone(least), greatest: slices.Clone(greatest)}
		}
		s.levels = append(s.levels, l)
	}
	return s
}
