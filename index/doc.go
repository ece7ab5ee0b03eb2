// Package index finds the rows of a segment that meet some conditions, before
// any row is read.
//
// A [ZoneMap] says whether the segment can hold a match at all. Then each
// condition narrows one [RowSet]: by binary search on a sorted column (the
// interval index), by the roaring [Bitmaps] of a column with few values, or by
// the candidates of a [Hash] index. Rows count from 0 in each segment.
//
// Its exported names serve mqdb's own store: programs should use the root package.
package index
