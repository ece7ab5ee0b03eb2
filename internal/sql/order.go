package sql

import (
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/opcode"

	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
)

// orderBy binds the ORDER BY of a query, where a number or a bare name means one of its own columns.
func (s *site) orderBy(items []*ast.ByItem) (keys []plan.SortKey) {
	for _, by := range items {
		tree, key := sortOptions(by.Expr)
		tree, noCase := withoutNoCase(tree)
		var chosen []*item
		if _, all := marked(tree, dialect.Everything); all {
			chosen = s.items
		} else if it := s.resultColumn(tree); it != nil {
			chosen = []*item{it}
		} else {
			key.Expr = plan.Sortable(caselessIf(noCase, s.expr(tree)))
			keys = append(keys, key)
		}
		for _, it := range chosen {
			key.Expr = plan.Sortable(caselessIf(noCase, s.itemValue(it)))
			keys = append(keys, key)
		}
	}
	return keys
}

func (s *site) resultColumn(key ast.ExprNode) *item {
	column, ok := key.(*ast.ColumnNameExpr)
	if !ok || column.Name.Table.O != "" {
		return s.itemAt(key)
	}
	if it := s.itemNamed("", column.Name.Name.O); it != nil {
		return it
	}
	for _, it := range s.items {
		if strings.EqualFold(it.name, column.Name.Name.O) {
			return it
		}
	}
	return nil
}

// sortKey binds a key of a window or an aggregate.
func (s *site) sortKey(tree ast.ExprNode) plan.SortKey {
	tree, key := sortOptions(tree)
	key.Expr = plan.Sortable(s.collated(tree))
	return key
}

// sortOptions takes the markers off a sort key. NULL is the least value unless they say otherwise.
func sortOptions(tree ast.ExprNode) (ast.ExprNode, plan.SortKey) {
	has := func(marker string) bool {
		or, ok := tree.(*ast.BinaryOperationExpr)
		if ok && or.Op == opcode.LogicOr {
			if _, ok := marked(or.R, marker); ok {
				tree = or.L
				return true
			}
		}
		return false
	}
	first, last := has(dialect.NullsFirst), has(dialect.NullsLast)
	descending := has(dialect.Descending)
	return tree, plan.SortKey{Descending: descending, NullsLast: last || descending && !first}
}
