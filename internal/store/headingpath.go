package store

import (
	"slices"

	"mqdb/columnar"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

const (
	headingSeparator = " > "
	noHeading        = -1
)

// headingPaths returns the heading_path column as a dictionary, in which entry
// 0 is empty and each other entry is the path that ends in one heading.
func (r *reader) headingPaths(a *vec.Arena, rows []int32) *vec.Vector {
	codes := vec.Alloc[int32](a, count(rows, r.blocks))
	headings, seen := []int32{}, map[int32]bool{noHeading: true}
	for i := range codes {
		codes[i] = r.enclosingHeading(rowAt(rows, i))
		if i > 0 && codes[i] == codes[i-1] {
			continue
		}
		for heading := codes[i]; !seen[heading]; heading = r.enclosingHeading(int(heading)) {
			headings, seen[heading] = append(headings, heading), true
		}
	}
	slices.Sort(headings)
	titles := r.blockColumn(a, col.Content, headings)
	if r.err != nil {
		return nil
	}
	entryOf := func(heading int32) int32 {
		place, found := slices.BinarySearch(headings, heading)
		return int32(place) + int32(vec.Bit(found))
	}
	// A heading comes after those that enclose it, so their paths are there to copy.
	outers, ends := vec.Alloc[int32](a, len(headings)), vec.Zeroed[int](a, len(headings)+1)
	for i, heading := range headings {
		ends[i+1] = ends[i] + len(titles.Text(i))
		if outers[i] = entryOf(r.enclosingHeading(int(heading))); outers[i] > 0 {
			ends[i+1] += ends[outers[i]] - ends[outers[i]-1] + len(headingSeparator)
		}
	}
	// A long heading is repeated for each one below it, so the budget is asked first.
	paths := vec.NewText(a, vec.Text, len(headings)+1)
	paths.Reserve(ends[len(headings)])
	paths.Add("")
	for i, outer := range outers {
		if outer > 0 {
			paths.Data = append(append(paths.Data, paths.Data[ends[outer-1]:ends[outer]]...), headingSeparator...)
		}
		paths.Add(titles.Text(i))
	}
	for i, heading := range codes {
		codes[i] = entryOf(heading)
	}
	return paths.Finish().Take(a, codes)
}

// enclosingHeading returns the row of the innermost heading around a row, or noHeading.
func (r *reader) enclosingHeading(row int) int32 {
	parents, types := r.ints(secParent), r.ints(secType)
	for {
		distance := parents.At(row)
		if distance == 0 || !r.require(secParent, distance > 0 && distance <= int64(row)) {
			return noHeading
		}
		if row -= int(distance); types.At(row) == int64(columnar.Heading) {
			return int32(row)
		}
	}
}
