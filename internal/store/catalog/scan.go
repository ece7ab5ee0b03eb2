package catalog

import (
	"bytes"
	"slices"

	"mqdb/internal/store/lsm"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// Scan prepares to read the rows that an index finds for the conditions, or all of them where that is quicker.
func (t *Table) Scan(columns []int, conditions []table.Condition, counters *table.Counters) (table.Scan, error) {
	t.source.Cache.Tick()
	s := &scan{table: t, source: t.source, columns: columns}
	if counters != nil {
		s.source.PagesRead = &counters.PagesRead
	}
	var err error
	switch l := t.bestLookup(conditions); {
	case len(l.equal)+len(l.bounds) == 0:
	case l.search != nil:
		s.ids, s.narrowed = l.search.candidates, true
	case l.index == nil:
		s.findIDs(conditions)
	default:
		err = s.findKeys(l, conditions)
	}
	if s.narrowed {
		s.spans = t.spans(s.ids)
	}
	for i := 0; !s.narrowed && i < len(t.runs); i++ {
		if s.runMayMatch(t.runs[i], conditions) {
			s.spans = append(s.spans, span{run: i})
		}
	}
	return s, err
}

type scan struct {
	table   *Table
	source  lsm.Source
	columns []int
	spans   []span
	// ids, if narrowed is set, are the only rows to read.
	ids      []int64
	narrowed bool
}

func (s *scan) findIDs(conditions []table.Condition) {
	if at := slices.IndexFunc(conditions, func(c table.Condition) bool { return c.Op == table.In }); at >= 0 {
		for _, value := range conditions[at].Values {
			s.ids = append(s.ids, value.Int)
		}
		slices.Sort(s.ids)
		s.ids, s.narrowed = slices.Compact(s.ids), true
	}
}

// runMayMatch goes by the bounds on the rows' ids.
func (s *scan) runMayMatch(r *run, conditions []table.Condition) bool {
	return !slices.ContainsFunc(conditions, func(c table.Condition) bool {
		isUpper := c.Op == table.Less || c.Op == table.LessOrEqual
		return c.Column == len(s.table.schema.Columns) && c.Op != table.In && (isUpper && r.first > c.Values[0].Int || !isUpper && r.last < c.Values[0].Int)
	})
}

// findKeys reads the ids in an index's ranges, unless they are so many that reading every row is quicker.
func (s *scan) findKeys(l lookup, conditions []table.Condition) error {
	const alwaysFew, share = 256, 16
	most := max(alwaysFew, int(s.table.rows)/share)
	prefixes, whole := prefixesOf(l, conditions, max(most, vec.BatchSize))
	if !whole {
		l.bounds = nil
	}
	c := l.index.keys.Cursor(s.source)
	for _, prefix := range prefixes {
		from, to := rangeOf(prefix, l.bounds, conditions)
		if !s.table.forced && (len(l.equal) < len(l.index.Columns) || !l.index.isUnique()) && len(s.ids)+c.About(from, to) > most {
			return c.Err()
		}
		for c.Seek(from, to); c.Next(); {
			s.ids = append(s.ids, idOf(c.Key()))
		}
	}
	slices.Sort(s.ids)
	s.ids, s.narrowed = slices.Compact(s.ids), true
	return c.Err()
}

// prefixesOf returns in order each combination of the values that a key's first columns must have. It takes
// fewer columns, and says so, if there would be too many.
func prefixesOf(l lookup, conditions []table.Condition, most int) (prefixes [][]byte, whole bool) {
	prefixes = [][]byte{nil}
	for i, at := range l.equal {
		values := conditions[at].Values
		if i > 0 && len(prefixes)*len(values) > most {
			return prefixes, false
		}
		v, longer := vec.FromValues(nil, values[0].Type, values), make([][]byte, 0, len(prefixes)*len(values))
		for _, prefix := range prefixes {
			for row := range values {
				longer = append(longer, appendValueKey(slices.Clip(prefix), v, row))
			}
		}
		slices.SortFunc(longer, bytes.Compare)
		prefixes = slices.CompactFunc(longer, bytes.Equal)
	}
	return prefixes, true
}

// rangeOf returns the keys that start with a prefix, and whose next value is within some bounds.
func rangeOf(prefix []byte, bounds []int, conditions []table.Condition) (from, to []byte) {
	if from, to = prefix, pastAll(nil, prefix); len(bounds) > 0 {
		from = append(slices.Clip(prefix), valueMark)
	}
	for _, at := range bounds {
		c := conditions[at]
		key := appendValueKey(slices.Clip(prefix), vec.Repeat(nil, c.Values[0], 1), 0)
		if c.Op == table.Greater || c.Op == table.LessOrEqual {
			key = append(key, pastAllMark)
		}
		if isUpper := c.Op == table.Less || c.Op == table.LessOrEqual; isUpper && bytes.Compare(key, to) < 0 {
			to = key
		} else if !isUpper && bytes.Compare(key, from) > 0 {
			from = key
		}
	}
	return from, to
}

func (s *scan) Morsels() int { return len(s.spans) }

func (s *scan) Read(a *vec.Arena, morsel int, emit func(*vec.Batch) error) error {
	at := s.spans[morsel]
	reader, err := s.table.open(s.source, s.table.runs[at.run])
	if err != nil {
		return err
	}
	var rows []int32
	if !s.narrowed {
		rows = reader.liveRows(a)
	} else if rows, err = reader.rowsOf(a, s.ids[at.from:at.to]); err != nil || len(rows) == 0 {
		return err
	}
	return emit(vec.LazyBatch(scoredRun{reader, s.table.searches}, s.columns, reader.base.rows, rows))
}

// scoredRun has a column for each search after the id.
type scoredRun struct {
	*runReader
	searches []*search
}

func (r scoredRun) Load(a *vec.Arena, column int, rows []int32) (*vec.Vector, error) {
	if column > len(r.columns) {
		return r.searches[column-len(r.columns)-1].scores(a, r.runReader, rows)
	}
	return r.runReader.Load(a, column, rows)
}
