package sql

import (
	"slices"

	"mqdb/internal/plan"
	"mqdb/internal/store/catalog"
	"mqdb/internal/table"
)

// followsFromKeys reports whether the keys of GROUP BY leave a column only one value in each group.
func (s *site) followsFromKeys(column *plan.Column) bool {
	scan := plan.ScanOf(s.from.node, column)
	if scan == nil {
		return false
	}
	notGrouped := func(position int) bool {
		return !slices.ContainsFunc(s.grouping.node.Keys, func(key plan.Item) bool { return key.Expr.Column == scan.Out[position] })
	}
	return slices.ContainsFunc(s.determinants(scan.Table, slices.Index(scan.Out, column)), func(key []int) bool {
		return !slices.ContainsFunc(key, notGrouped)
	})
}

// determinants returns the lists of a table's columns that each settle the value of another.
func (b *binder) determinants(t table.Table, position int) (keys [][]int) {
	if own, ok := t.(*catalog.Table); ok {
		if keys = [][]int{{len(own.Schema().Columns)}}; own.Schema().PrimaryKey() != nil {
			keys = append(keys, own.Schema().PrimaryKey())
		}
		return keys
	}
	// A data file may have any name, but no table can take these two.
	if entry, _ := b.Catalog.Lookup(t.Name()); entry.Builtin == nil || t.Name() != "documents" && t.Name() != "blocks" || entry.Builtin != t {
		return nil
	}
	columns := t.Columns()
	for i, c := range columns {
		if c.Name == "id" || c.Name == "document_id" && columns[position].Name == "path" {
			keys = append(keys, []int{i})
		}
	}
	return keys
}
