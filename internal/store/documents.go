package store

import (
	"slices"
	"sync"

	"mqdb/columnar"
	"mqdb/index"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

type documentsTable struct {
	store   *Snapshot
	columns []table.Column
}

var documentColumns = sync.OnceValue(func() []table.Column { return describe(columnar.DocumentsSchema(), col.DocTags+1) })

func newDocumentsTable(s *Snapshot) *documentsTable {
	columns := slices.Clone(documentColumns())
	columns[col.DocID].Distinct, columns[col.DocPath].Distinct = s.documentCount, s.documentCount
	return &documentsTable{store: s, columns: columns}
}

func (*documentsTable) Name() string              { return "documents" }
func (t *documentsTable) Columns() []table.Column { return t.columns }

func (*documentsTable) Index(column int, _ table.Op) string {
	if column == col.DocID {
		return "interval"
	}
	return ""
}

func (t *documentsTable) Estimate(conditions []table.Condition) int64 {
	return t.store.estimate(t, conditions)
}

func (t *documentsTable) Scan(columns []int, conditions []table.Condition, counters *table.Counters) (table.Scan, error) {
	return t.store.scan(t, columns, conditions, counters)
}

type documentFilter struct{ ids index.IntSet }

func (*documentsTable) filter(conditions []table.Condition) rowFilter {
	f := &documentFilter{ids: index.AllInts()}
	for _, c := range conditions {
		narrow(&f.ids, c)
	}
	return f
}

func (f *documentFilter) estimate(s *segment) float64 {
	return float64(s.documents) * f.ids.Share(s.zone.Documents)
}

func (f *documentFilter) apply(r *reader, _ *vec.Arena) (vec.Source, int) {
	r.rows.Reset(r.documents)
	if f.ids.Share(r.zone.Documents) < 1 {
		r.rows.KeepSorted(r.ints(secID).At, &f.ids)
	}
	return documentSource{r}, r.documents
}

func (*documentFilter) skipped(r *reader) int { return r.documents - r.rows.Len() }

type documentSource struct{ r *reader }

func (s documentSource) Load(a *vec.Arena, column int, rows []int32) (*vec.Vector, error) {
	v := s.r.documentColumn(a, column, rows)
	return v, s.r.err
}

func (r *reader) documentColumn(a *vec.Arena, column int, rows []int32) *vec.Vector {
	var decode decoder
	switch column {
	case col.DocPath:
		return take(a, r.texts(secPath, vec.Text, r.documents), rows)
	case col.DocTitle:
		return take(a, r.texts(secTitle, vec.Text, r.documents), rows)
	case col.DocTags:
		return take(a, r.texts(secTags, vec.Text, r.documents), rows)
	case col.DocFrontMatter:
		return take(a, r.texts(secFrontMatter, vec.JSON, r.documents), rows)
	case col.DocID:
		decode = func(r *reader, a *vec.Arena, rows []int32) *vec.Vector { return r.integers(a, secID, rows, 0) }
	case col.DocBlockCount:
		decode = func(r *reader, a *vec.Arena, rows []int32) *vec.Vector { return r.integers(a, secBlockCount, rows, 0) }
	case col.DocSize:
		decode = func(r *reader, a *vec.Arena, rows []int32) *vec.Vector {
			return nullIf(a, r.integers(a, secSize, rows, 0), unknownSize)
		}
	case col.DocModified:
		decode = func(r *reader, a *vec.Arena, rows []int32) *vec.Vector {
			return nullIf(a, r.integers(a, secModified, rows, 0), noTime).As(vec.Timestamp)
		}
	}
	return r.column(a, partDocumentColumns+part(column), decode, rows)
}

// nullIf makes NULL the rows of a new vector that hold a marker.
func nullIf(a *vec.Arena, v *vec.Vector, marker int64) *vec.Vector {
	for i, value := range v.Ints {
		if value == marker {
			v.Ints[i] = 0
			v.SetNull(a, i)
		}
	}
	return v
}
