package store

import (
	"slices"

	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// contents reads the content of some rows from the chain pages that hold it.
func (r *reader) contents(a *vec.Arena, rows []int32) *vec.Vector {
	rows, order := ascending(a, rows)
	list := r.chainPages()
	starts, sizes := r.codes(a, secContentAt, rows, r.chainSize+1), r.codes(a, secContentSize, rows, r.chainSize+1)
	offsets := vec.Alloc[int64](a, len(sizes)+1)
	var total, end int64
	disjoint := true
	for i, size := range sizes {
		disjoint = disjoint && int64(starts[i]) >= end
		end = int64(starts[i]) + int64(size)
		offsets[i] = total
		total += int64(size)
	}
	offsets[len(sizes)] = total
	if !r.require(secContentAt, disjoint && end <= int64(r.chainSize)) {
		return nil
	}
	v := &vec.Vector{Type: vec.Text, Len: len(sizes), Stable: a == nil, Offsets: offsets, Data: vec.Alloc[byte](a, int(total))}
	r.read(r.store.chains.Gather(v.Data, list, starts, sizes))
	return take(a, v, order)
}

func (r *reader) chainPages() pagefile.PageList {
	return *fetch(r, part(secChainPages), func() (*pagefile.PageList, int) {
		list := pagefile.PageList(r.bytes(secChainPages))
		r.require(secChainPages, list.StreamSize() == r.chainSize && list.IsWhole())
		return &list, len(list)
	})
}

// ascending returns rows sorted and without repeats, and the place there of each
// of the given rows. If they ascend already, as all but a join's do, places is nil.
func ascending(a *vec.Arena, rows []int32) (distinct, places []int32) {
	sorted := true
	for i := 1; i < len(rows) && sorted; i++ {
		sorted = rows[i-1] < rows[i]
	}
	if sorted {
		return rows, nil
	}
	distinct = vec.Alloc[int32](a, len(rows))
	copy(distinct, rows)
	slices.Sort(distinct)
	distinct, places = slices.Compact(distinct), vec.Alloc[int32](a, len(rows))
	for i, row := range rows {
		place, _ := slices.BinarySearch(distinct, row)
		places[i] = int32(place)
	}
	return distinct, places
}
