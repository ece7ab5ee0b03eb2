package exec

import (
	"slices"

	"mqdb/exec/function"
	"mqdb/exec/internal/keyset"
	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// callState is what one worker keeps for one aggregate function. Each method is
// told how many groups there are by now.
type callState interface {
	add(w *worker, count int, ids []int32, args []*vec.Vector)
	// merge takes in another worker's state, whose group i is ids[i] here.
	merge(other callState, count int, ids []int32)
	result(count int) (*vec.Vector, error)
}

func (q *query) newCallState(call *plan.AggregateCall) callState {
	switch {
	case call.Overload.Reduce != nil:
		return &collected{query: q, call: call}
	case call.Distinct:
		return &distinctValues{
			query: q, call: call,
			values: keyset.New(q.Budget, typesOf(call.Args)...), pairs: keyset.New(q.Budget, vec.Int),
		}
	default:
		return &accumulated{query: q, state: call.Overload.Accumulate(q.Budget)}
	}
}

// accumulated folds rows in as they come.
type accumulated struct {
	query *query
	state function.Accumulator
}

func (s *accumulated) add(_ *worker, count int, ids []int32, args []*vec.Vector) {
	s.state.Resize(count)
	s.state.Add(ids, args)
}

func (s *accumulated) merge(other callState, count int, ids []int32) {
	from := other.(*accumulated).state
	from.Resize(len(ids))
	s.state.Resize(count)
	s.state.Merge(from, vec.Sequence(s.query.heap, 0, len(ids)), ids)
}

func (s *accumulated) result(count int) (*vec.Vector, error) {
	s.state.Resize(count)
	return s.state.Result(s.query.heap)
}

// distinctValues keeps each group's distinct arguments, and folds them at the end.
type distinctValues struct {
	query  *query
	call   *plan.AggregateCall
	values *keyset.Set
	// pairs holds each group with each of its values. The first values, up to
	// unpaired, came while there was only group 0, and belong to it unrecorded.
	pairs    *keyset.Set
	unpaired int
}

func (s *distinctValues) add(w *worker, count int, ids []int32, args []*vec.Vector) {
	if count > 1 {
		s.pairUp()
	}
	values := s.values.Add(w.arena, args[:len(s.call.Args)]...)
	if count == 1 {
		s.unpaired = s.values.Len()
		return
	}
	s.pairs.Add(w.arena, keyset.Pack(w.arena, ids, values))
}

func (s *distinctValues) pairUp() {
	if a := s.query.heap; s.unpaired > 0 {
		s.pairs.Add(a, keyset.Pack(a, vec.Zeroed[int32](a, s.unpaired), vec.Sequence(a, 0, s.unpaired)))
		s.unpaired = 0
	}
}

func (s *distinctValues) list() (ids, values []int32) {
	a := s.query.heap
	if s.unpaired > 0 {
		return vec.Zeroed[int32](a, s.unpaired), vec.Sequence(a, 0, s.unpaired)
	}
	return keyset.Unpack(a, s.pairs.Keys(a)[0])
}

func (s *distinctValues) merge(other callState, count int, ids []int32) {
	a, from := s.query.heap, other.(*distinctValues)
	renumbered := s.values.Merge(a, from.values)
	if count == 1 {
		s.unpaired = s.values.Len()
		return
	}
	s.pairUp()
	groups, values := from.list()
	s.pairs.Add(a, keyset.Pack(a, vec.Gather(a, ids, groups), vec.Gather(a, renumbered, values)))
}

func (s *distinctValues) result(count int) (*vec.Vector, error) {
	a := s.query.heap
	ids, values := s.list()
	var args []*vec.Vector
	if !s.call.Overload.CountsOnly {
		args = vec.TakeAll(a, s.values.Keys(a), values)
	}
	state := s.call.Overload.Accumulate(s.query.Budget)
	state.Resize(count)
	state.Add(ids, args)
	return state.Result(a)
}

// collected keeps every row, for a function that needs a group's rows together and in order.
type collected struct {
	query *query
	call  *plan.AggregateCall
	// parts have the group, the arguments and the sort keys.
	parts []part
}

func (s *collected) add(w *worker, _ int, ids []int32, args []*vec.Vector) {
	groups := vec.New(w.arena, vec.Int, len(ids))
	for i, id := range ids {
		groups.Ints[i] = int64(id)
	}
	s.parts = append(s.parts, retain(s.query.heap, w, len(ids), append([]*vec.Vector{groups}, args...)))
}

func (s *collected) merge(other callState, _ int, ids []int32) {
	for _, p := range other.(*collected).parts {
		for i, id := range p.columns[0].Ints {
			p.columns[0].Ints[i] = int64(ids[id])
		}
		s.parts = append(s.parts, p)
	}
}

func (s *collected) result(count int) (*vec.Vector, error) {
	a, width := s.query.heap, 1+len(s.call.Args)
	types := slices.Concat([]vec.Type{vec.Int}, typesOf(s.call.Args), typesOf(keyExprs(s.call.Order)))
	all, err := concat(a, types, s.parts)
	if err != nil {
		return nil, err
	}
	if s.call.Distinct {
		firsts := keyset.New(s.query.Budget, types[:2]...).AddNew(a, all.columns[:2]...)
		all = rows{count: len(firsts), columns: vec.TakeAll(a, all.columns, firsts)}
	}
	ids := vec.Alloc[int32](a, all.count)
	for i, id := range all.columns[0].Ints[:all.count] {
		ids[i] = int32(id)
	}
	bounds, order := groupRows(a, ids, count)
	if len(s.call.Order) > 0 {
		keys := append([]plan.SortKey{{}}, s.call.Order...)
		if order, err = s.query.order(a, all.count, keys, slices.Concat(all.columns[:1], all.columns[width:])); err != nil {
			return nil, err
		}
	}
	return s.call.Overload.Reduce(a, bounds[:count], bounds[1:count+1], vec.TakeAll(a, all.columns[1:width], order))
}
