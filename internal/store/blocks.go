package store

import (
	"slices"
	"sync"

	"mqdb/columnar"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
)

type blocksTable struct {
	store   *Snapshot
	columns []table.Column
	// searches[i] gives column col.OfBlocks+i.
	searches []*search
}

var blockColumns = sync.OnceValue(func() []table.Column { return describe(columnar.BlocksSchema(), col.Properties+1) })

func newBlocksTable(s *Snapshot) *blocksTable {
	columns := slices.Clone(blockColumns())
	for _, column := range []int{col.ID, col.Pre, col.Post} {
		columns[column].Distinct = s.blockCount
	}
	columns[col.DocumentID].Distinct, columns[col.Path].Distinct = s.documentCount, s.documentCount
	columns[col.Content].Distinct = (s.blockCount + 1) / 2
	for _, segment := range s.segments {
		columns[col.Type].Distinct = max(columns[col.Type].Distinct, int64(len(segment.zone.Types.Keys)))
		columns[col.Depth].Distinct = max(columns[col.Depth].Distinct, int64(len(segment.zone.Depths.Keys)))
		columns[col.Lang].Distinct = max(columns[col.Lang].Distinct, int64(len(segment.zone.Langs.Keys)))
	}
	return &blocksTable{store: s, columns: columns}
}

func (*blocksTable) Name() string              { return "blocks" }
func (t *blocksTable) Columns() []table.Column { return t.columns }

func (*blocksTable) Index(column int, op table.Op) string {
	switch {
	case column == col.ID, column == col.DocumentID, column == col.Pre, column == col.Post:
		return "interval"
	case column == col.Depth, op == table.In && (column == col.Type || column == col.Lang):
		return "bitmap"
	case op == table.In && column == col.Content:
		return "hash"
	case op == table.In && column == col.Path:
		return "path"
	case op == table.Greater && column >= col.OfBlocks:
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
