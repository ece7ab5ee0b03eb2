package catalog

import (
	"slices"
	"strings"

	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// access is what one query has added to a table.
type access struct {
	// ignored holds the indexes that it must not use. forced makes it use the others even where a scan would be faster.
	ignored  []string
	forced   bool
	searches []*search
}

// Hinted returns the table as a query sees it that ignores some indexes.
func (t *Table) Hinted(ignored []string, forced bool) *Table {
	hinted := *t
	hinted.ignored, hinted.forced = ignored, forced
	return &hinted
}

// lookup is a way to find rows.
type lookup struct {
	// With neither an index nor a search, the rows' ids are the key.
	index  *Index
	search *search
	// equal has a condition for each of the key's first columns, and bounds those on the next. Both are places in the conditions.
	equal, bounds []int
	rows          int64
}

// Index returns "", since which index serves a condition depends on the others.
func (*Table) Index(int, table.Op) string { return "" }

// Choose names the index that promises the fewest rows, and the conditions that it uses.
func (t *Table) Choose(conditions []table.Condition) (name string, used []int) {
	best := t.bestLookup(conditions)
	if name = RowID; best.index != nil {
		name = best.index.Name
	}
	return name, slices.Concat(best.equal, best.bounds)
}

// Estimate guesses how many rows meet the conditions.
func (t *Table) Estimate(conditions []table.Condition) int64 { return t.bestLookup(conditions).rows }

func (t *Table) bestLookup(conditions []table.Condition) lookup {
	best := lookup{rows: t.rows}
	if len(conditions) == 0 {
		return best
	}
	consider := func(l lookup) {
		used, bestUsed := len(l.equal)+len(l.bounds), len(best.equal)+len(best.bounds)
		isIgnored := l.index != nil && slices.ContainsFunc(t.ignored, func(name string) bool { return strings.EqualFold(name, l.index.Name) })
		if used > 0 && !isIgnored && (bestUsed == 0 || l.rows < best.rows || l.rows == best.rows && used > bestUsed) {
			best = l
		}
	}
	rowID := len(t.schema.Columns)
	consider(t.lookupOn(nil, []int{rowID}, conditions))
	for i := range t.schema.Indexes {
		if x := &t.schema.Indexes[i]; x.Kind != Fulltext {
			consider(t.lookupOn(x, x.Columns, conditions))
		}
	}
	for i, c := range conditions {
		if c.Column > rowID && c.Op == table.Greater && (c.Values == nil || c.Values[0].Float >= 0) {
			if s := t.searches[c.Column-rowID-1]; !s.anyRow {
				consider(lookup{index: s.index, search: s, bounds: []int{i}, rows: int64(len(s.candidates))})
			}
		}
	}
	return best
}

// The shares of the rows that a condition is taken to leave, with nothing better to go by.
const (
	valuesOfAColumn = 20
	partsOfARange   = 3
)

func (t *Table) lookupOn(x *Index, columns []int, conditions []table.Condition) lookup {
	l, keys := lookup{index: x, rows: t.rows}, int64(1)
	for _, column := range columns {
		// JSON values that differ in their bytes can be equal, and neither they nor vectors sort by them.
		if x != nil && (t.schema.Columns[column].Type.Held == vec.JSON || t.schema.Columns[column].Type.Held.IsEmbedding()) {
			break
		}
		at := slices.IndexFunc(conditions, func(c table.Condition) bool { return c.Column == column && c.Op == table.In })
		if at >= 0 {
			l.equal, l.rows, keys = append(l.equal, at), l.rows/valuesOfAColumn, min(keys*int64(max(len(conditions[at].Values), 1)), t.rows+1)
			continue
		}
		for i, c := range conditions {
			if c.Column == column {
				l.bounds, l.rows = append(l.bounds, i), l.rows/partsOfARange
			}
		}
		break
	}
	if len(l.equal) == len(columns) && (x == nil || x.isUnique()) {
		l.rows = 1
	} else if len(l.equal) == len(columns) && x.distinct > 0 {
		l.rows = t.rows / x.distinct
	}
	l.rows = min(max(l.rows, 1)*keys, t.rows)
	return l
}
