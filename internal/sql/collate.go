package sql

import (
	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
)

// withoutNoCase takes COLLATE NOCASE off the end of a run of ||, and reports whether it was there.
func withoutNoCase(tree ast.ExprNode) (ast.ExprNode, bool) {
	if brackets, ok := tree.(*ast.ParenthesesExpr); ok {
		if inner, noCase := withoutNoCase(brackets.Expr); noCase {
			return inner, true
		}
	}
	if call, ok := tree.(*ast.FuncCallExpr); ok && isPipes(call) {
		if _, ok := marked(call.Args[1], dialect.NoCase); ok {
			return call.Args[0], true
		}
	}
	return tree, false
}

// collated binds a value that is only compared or sorted by, and so may have COLLATE NOCASE.
func (s *site) collated(tree ast.ExprNode) *plan.Expr {
	tree, noCase := withoutNoCase(tree)
	return caselessIf(noCase, s.expr(tree))
}

func caselessIf(noCase bool, e *plan.Expr) *plan.Expr {
	if noCase {
		return plan.Caseless(e)
	}
	return e
}
