package store

import (
	"mqdb/columnar"
	"mqdb/internal/table"
)

// The columns of columnar.BlocksSchema.
const (
	colID = iota
	colDocumentID
	colType
	colContent
	colPre
	colPost
	colDepth
	colLang
	colProperties
	colPath
	colText
	colParentID
	colHeadingPath
	colStartLine
	colStartCol
	colEndLine
	colEndCol
	numBlockColumns
)

type blocksTable struct {
	store   *Snapshot
	columns []table.Column
	// searches[i] gives column numBlockColumns+i.
	searches []*search
}

func newBlocksTable(s *Snapshot) *blocksTable {
	columns := describe(columnar.BlocksSchema(), colProperties+1)
	for _, column := range []int{colID, colPre, colPost} {
		columns[column].Distinct = s.blockCount
	}
	columns[colDocumentID].Distinct, columns[colPath].Distinct = s.documentCount, s.documentCount
	columns[colContent].Distinct = (s.blockCount + 1) / 2
	for _, segment := range s.segments {
		columns[colType].Distinct = max(columns[colType].Distinct, int64(len(segment.zone.Types.Keys)))
		columns[colDepth].Distinct = max(columns[colDepth].Distinct, int64(len(segment.zone.Depths.Keys)))
		columns[colLang].Distinct = max(columns[colLang].Distinct, int64(len(segment.zone.Langs.Keys)))
	}
	return &blocksTable{store: s, columns: columns}
}

func (*blocksTable) Name() string              { return "blocks" }
func (t *blocksTable) Columns() []table.Column { return t.columns }

func (*blocksTable) Index(column int, op table.Op) string {
	switch {
	case column == colID, column == colDocumentID, column == colPre, column == colPost:
		return "interval"
	case column == colDepth, op == table.In && (column == colType || column == colLang):
		return "bitmap"
	case op == table.In && column == colContent:
		return "hash"
	case op == table.In && column == colPath:
		return "path"
	case op == table.Greater && column >= numBlockColumns:
		return "term"
	default:
		return ""
	}
}

func (t *blocksTable) Estimate(conditions []table.Condition) int64 {
	return t.store.estimate(t, conditions)
}

func (t *blocksTable) Scan(columns []int, conditions []table.Condition, counters *table.Counters) (table.Scan, error) {
	return t.store.scan(t, columns, conditions, counters)
}
