// Package keyset numbers the distinct rows of some key columns. It is the hash
// table behind grouping, DISTINCT and hash joins.
//
// Each column has a set of its own values, and a key of several columns is a
// chain of pairs of their numbers. So there are only two tight loops, one for
// integers and one for text, and a dictionary column is hashed once an entry.
package keyset

import "mqdb/internal/vec"

// Missing is what Find gives for a row that is not in the set.
const Missing = -1

// Set numbers rows from 0, in the order in which they are first added. NULL is
// a value like any other. Find may be called concurrently; nothing else may.
type Set struct {
	columns []valueSet
	// pairs[i] numbers the keys of the first i+2 columns.
	pairs []*intSet
}

// valueSet numbers the values of one column.
type valueSet interface {
	size() int
	// number sets ids to the number of each row's value.
	number(a *vec.Arena, v *vec.Vector, ids []int32, add bool)
	// merge adds the values of another set of the same kind, and returns their numbers here.
	merge(a *vec.Arena, other valueSet) []int32
	vector(a *vec.Arena) *vec.Vector
}

// New returns an empty set with at least one key column.
func New(budget *vec.Budget, types ...vec.Type) *Set {
	s := &Set{}
	for i, t := range types {
		if t.IsText() {
			s.columns = append(s.columns, newTextSet(budget, t))
		} else {
			s.columns = append(s.columns, newIntSet(budget, t))
		}
		if i > 0 {
			s.pairs = append(s.pairs, newIntSet(budget, vec.Int))
		}
	}
	return s
}

// Len returns the number of distinct rows.
func (s *Set) Len() int {
	if len(s.pairs) > 0 {
		return s.pairs[len(s.pairs)-1].size()
	}
	return s.columns[0].size()
}

// Add returns the number of each row, adding the rows that are new.
func (s *Set) Add(a *vec.Arena, keys ...*vec.Vector) []int32 { return s.number(a, keys, true) }

// Seal makes Find quicker. Nothing may be added after it.
func (s *Set) Seal() {
	for _, column := range s.columns {
		if ints, ok := column.(*intSet); ok {
			ints.seal()
		}
	}
}

// Find returns the number of each row, or Missing.
func (s *Set) Find(a *vec.Arena, keys ...*vec.Vector) []int32 { return s.number(a, keys, false) }

// AddNew adds the rows, and returns those that were not there before.
func (s *Set) AddNew(a *vec.Arena, keys ...*vec.Vector) []int32 {
	next := int32(s.Len())
	ids := s.Add(a, keys...)
	rows := ids[:0]
	for row, id := range ids {
		if id == next {
			rows = append(rows, int32(row))
			next++
		}
	}
	return rows
}

func (s *Set) number(a *vec.Arena, keys []*vec.Vector, add bool) []int32 {
	ids := numberColumn(a, s.columns[0], keys[0], add)
	for i, pairs := range s.pairs {
		if next := numberColumn(a, s.columns[i+1], keys[i+1], add); add {
			pairs.number(a, Pack(a, ids, next), ids, true)
		} else {
			pairs.findPairs(ids, next)
		}
	}
	return ids
}

func numberColumn(a *vec.Arena, set valueSet, v *vec.Vector, add bool) []int32 {
	distinct, rows, ok := v.Distill(a)
	if !ok {
		distinct = v
	}
	ids := vec.Alloc[int32](a, distinct.Len)
	set.number(a, distinct, ids, add)
	if ok {
		return vec.Gather(a, ids, rows)
	}
	return ids
}

// Merge adds the rows of other, and returns the number here of each. It may
// keep other's memory, so other must not change again.
func (s *Set) Merge(a *vec.Arena, other *Set) []int32 {
	ids := s.columns[0].merge(a, other.columns[0])
	for i, pairs := range s.pairs {
		values := s.columns[i+1].merge(a, other.columns[i+1])
		first, second := Unpack(a, other.pairs[i].vector(a))
		pairs.number(a, Pack(a, vec.Gather(a, ids, first), vec.Gather(a, values, second)), first, true)
		ids = first
	}
	return ids
}

// Keys returns the distinct rows, by number.
func (s *Set) Keys(a *vec.Arena) []*vec.Vector {
	keys := []*vec.Vector{s.columns[0].vector(a)}
	for i, pairs := range s.pairs {
		first, second := Unpack(a, pairs.vector(a))
		keys = append(vec.TakeAll(a, keys, first), s.columns[i+1].vector(a).Take(a, second))
	}
	return keys
}

// Pack makes one integer of each pair of numbers.
func Pack(a *vec.Arena, first, second []int32) *vec.Vector {
	out := vec.New(a, vec.Int, len(first))
	for i := range out.Ints {
		out.Ints[i] = pair(first[i], second[i])
	}
	return out
}

func pair(first, second int32) int64 { return int64(first)<<32 | int64(uint32(second)) }

// Unpack undoes Pack.
func Unpack(a *vec.Arena, pairs *vec.Vector) (first, second []int32) {
	first, second = vec.Alloc[int32](a, pairs.Len), vec.Alloc[int32](a, pairs.Len)
	for i, packed := range pairs.Ints {
		first[i], second[i] = int32(packed>>32), int32(packed)
	}
	return first, second
}
