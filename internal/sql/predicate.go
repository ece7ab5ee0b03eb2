package sql

import (
	"slices"

	"github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/opcode"

	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
	"mqdb/internal/vec"
)

// predicate binds the forms that test a value, and may have a NOT of their own.
func (s *site) predicate(tree ast.ExprNode, at position) *plan.Expr {
	switch tree := tree.(type) {
	case *ast.IsNullExpr:
		return negateIf(tree.Not, plan.IsNull(s.expr(tree.Expr)))
	case *ast.IsTruthExpr:
		return negateIf(tree.Not, s.apply(at, "is", s.condition(tree.Expr), plan.Constant(vec.BoolValue(tree.True != 0))))
	case *ast.BetweenExpr:
		x := s.row(tree.Expr)
		if x[0].Volatile {
			s.check(at, errDrawnTwice)
		}
		return negateIf(tree.Not, plan.And(s.compareRows(opcode.GE, x, s.row(tree.Left), at), s.compareRows(opcode.LE, x, s.row(tree.Right), at)))
	case *ast.PatternInExpr:
		return negateIf(tree.Not, s.in(tree, at))
	case *ast.PatternLikeOrIlikeExpr:
		return negateIf(tree.Not, s.like(tree, at))
	case *ast.PatternRegexpExpr:
		return negateIf(tree.Not, s.apply(at, "regexp_like", s.expr(tree.Expr), s.expr(tree.Pattern)))
	case *ast.ExistsSubqueryExpr:
		return negateIf(tree.Not, s.exists(tree))
	case *ast.CompareSubqueryExpr:
		if tree.Op == opcode.NullEQ {
			s.fail(at, "IS with ANY or ALL is not implemented")
		}
		return negateIf(tree.All, s.compareWithAny(tree.L, tree.Op, tree.All, tree.R))
	default:
		s.fail(at, "this kind of expression is not implemented")
		return nil
	}
}

func negateIf(not bool, e *plan.Expr) *plan.Expr {
	if not {
		return plan.Not(e)
	}
	return e
}

func (s *site) comparison(tree *ast.BinaryOperationExpr, at position) *plan.Expr {
	left, differs := tree.L, false
	if inner, ok := left.(*ast.BinaryOperationExpr); ok && inner.Op == opcode.NullEQ {
		if _, differs = marked(inner.R, dialect.Differs); differs {
			left = inner.L
		}
	}
	return negateIf(differs, s.compareRows(tree.Op, s.row(left), s.row(tree.R), at))
}

// row binds a value, or a list of them in brackets.
func (s *site) row(tree ast.ExprNode) []*plan.Expr {
	if list, ok := tree.(*ast.RowExpr); ok {
		return collect(list.Values, s.collated)
	}
	return []*plan.Expr{s.collated(tree)}
}

var comparisons = map[opcode.Op]string{
	opcode.EQ: "=", opcode.NE: "<>", opcode.LT: "<", opcode.LE: "<=", opcode.GT: ">", opcode.GE: ">=", opcode.NullEQ: "is",
}

func (b *binder) compare(op opcode.Op, x, y *plan.Expr, at position) *plan.Expr {
	e, err := plan.Compare(comparisons[op], x, y)
	b.check(at, err)
	b.placeErrors(e, at)
	return e
}

// compareRows compares two lists as words are in a dictionary.
func (b *binder) compareRows(op opcode.Op, x, y []*plan.Expr, at position) *plan.Expr {
	if len(x) != len(y) {
		b.fail(at, "%s cannot be compared with %d", count(len(x), "value"), len(y))
	}
	last := len(x) - 1
	e := b.compare(op, x[last], y[last], at)
	if last > dialect.MaxNesting {
		b.fail(at, "a list that is compared is longer than the limit of %d", dialect.MaxNesting)
	}
	for i := last - 1; i >= 0; i-- {
		switch pair := func(op opcode.Op) *plan.Expr { return b.compare(op, x[i], y[i], at) }; op {
		case opcode.EQ, opcode.NullEQ:
			e = plan.And(pair(op), e)
		case opcode.NE:
			e = plan.Or(pair(op), e)
		case opcode.LT, opcode.LE:
			e = plan.Or(pair(opcode.LT), plan.And(pair(opcode.EQ), e))
		default:
			e = plan.Or(pair(opcode.GT), plan.And(pair(opcode.EQ), e))
		}
	}
	return e
}

func (s *site) in(tree *ast.PatternInExpr, at position) *plan.Expr {
	if tree.Sel != nil {
		return s.compareWithAny(tree.Expr, opcode.EQ, false, tree.Sel)
	}
	x := s.row(tree.Expr)
	if _, empty := marked(tree.List[0], dialect.Nothing); empty {
		return plan.Or()
	}
	if len(x) > 1 {
		return plan.Or(collect(tree.List, func(member ast.ExprNode) *plan.Expr { return s.compareRows(opcode.EQ, x, s.row(member), at) })...)
	}
	e, err := plan.In(x[0], collect(tree.List, s.collated))
	s.check(at, err)
	if x[0].Volatile && e.Kind == plan.KindOr {
		s.check(at, errDrawnTwice)
	}
	return e
}

// like binds LIKE, ILIKE and GLOB. The markers of the last and of ESCAPE are at the ends of the pattern.
func (s *site) like(tree *ast.PatternLikeOrIlikeExpr, at position) *plan.Expr {
	parts := piped(tree.Pattern)
	if _, glob := marked(parts[0], dialect.Glob); glob {
		text := s.expr(tree.Expr)
		return s.apply(at, "glob", s.pipeline(parts[1:], at), text)
	}
	// LIKE ignores case as it is.
	subject, _ := withoutNoCase(tree.Expr)
	pattern, _ := withoutNoCase(tree.Pattern)
	text, parts := s.expr(subject), piped(pattern)
	escape := plan.Constant(vec.TextValue(""))
	if args, escaped := marked(parts[len(parts)-1], dialect.Escape); escaped {
		escape, parts = s.expr(args[0]), parts[:len(parts)-1]
	} else if tree.Escape != '\\' {
		s.fail(at, "ESCAPE takes one character in single quotes")
	}
	return s.apply(at, "like", text, s.pipeline(parts, at), escape)
}

// piped returns the operands of a run of ||.
func piped(tree ast.ExprNode) (operands []ast.ExprNode) {
	for {
		concat, ok := tree.(*ast.FuncCallExpr)
		if !ok || !isPipes(concat) {
			operands = append(operands, tree)
			slices.Reverse(operands)
			return operands
		}
		operands, tree = append(operands, concat.Args[1]), concat.Args[0]
	}
}

// isPipes tells the call that the parser makes of || from a written one, whose first argument starts later.
func isPipes(call *ast.FuncCallExpr) bool {
	return call.FnName.L == ast.Concat && len(call.Args) == 2 && call.OriginTextPosition() == call.Args[0].OriginTextPosition()
}

// pipeline binds a run of ||, in which -> and :: travel too, and bind tighter.
func (s *site) pipeline(parts []ast.ExprNode, at position) (joined *plan.Expr) {
	if len(parts) > dialect.MaxNesting {
		s.fail(at, "a run of || is longer than the limit of %d; use concat()", dialect.MaxNesting)
	}
	for len(parts) > 0 {
		start, e := s.at(parts[0]), s.expr(parts[0])
		for parts = parts[1:]; len(parts) > 0; parts = parts[1:] {
			if _, arrow := marked(parts[0], dialect.Arrow); arrow && len(parts) > 1 {
				parts = parts[1:]
				e = s.apply(start, "json_extract", e, s.jsonStep(parts[0]))
			} else if args, cast := marked(parts[0], dialect.Cast); cast && len(args) == 1 {
				e = s.castAs(e, args[0], false, start)
			} else {
				break
			}
			s.placeErrors(e, start)
		}
		if joined == nil {
			joined = e
		} else {
			joined = s.apply(at, "concat", joined, e)
		}
	}
	return joined
}

// jsonStep binds the right side of ->, where a number is a place in an array.
func (s *site) jsonStep(tree ast.ExprNode) *plan.Expr {
	step := s.expr(tree)
	if step.Type != vec.Int {
		return step
	}
	return s.apply(s.at(tree), "concat", plan.Constant(vec.TextValue("$[")), step, plan.Constant(vec.TextValue("]")))
}
