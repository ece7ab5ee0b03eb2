package sql

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/opcode"

	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
	"mqdb/internal/vec"
)

// expr binds an expression.
func (s *site) expr(tree ast.ExprNode) *plan.Expr {
	// The lexer has bounded brackets, which add nothing to the plan.
	for brackets, ok := tree.(*ast.ParenthesesExpr); ok; brackets, ok = tree.(*ast.ParenthesesExpr) {
		tree = brackets.Expr
	}
	at := s.at(tree)
	defer s.descend(at)()
	e := s.form(tree, at)
	// BETWEEN and its like repeat an operand, so nesting them doubles the size at each level.
	const largest = 1 << 22
	if e.Size() > largest {
		s.fail(at, "the expression is too large once its repeated parts are written out")
	}
	s.placeErrors(e, at)
	return e
}

// placeErrors makes the parts of e that have no place yet report run-time errors at this one.
func (b *binder) placeErrors(e *plan.Expr, at position) {
	if len(e.Args) == 0 || e.Blame != nil {
		return
	}
	source := b.source
	e.Blame = func(err error) error { return newError(source, int(at), err) }
	for _, arg := range e.Args {
		b.placeErrors(arg, at)
	}
}

func (s *site) form(tree ast.ExprNode, at position) *plan.Expr {
	switch tree := tree.(type) {
	case *literal:
		return s.literal(tree)
	case *ast.ColumnNameExpr:
		return s.noteUse(s.column(tree), at)
	case *ast.UnaryOperationExpr:
		return s.unary(tree, at)
	case *ast.BinaryOperationExpr:
		return s.binary(tree, at)
	case *ast.FuncCallExpr:
		return s.call(tree)
	case *ast.WindowFuncExpr:
		return s.windowCall(tree)
	case *ast.CaseExpr:
		return s.caseExpr(tree)
	case *ast.SubqueryExpr:
		return s.scalarSubquery(tree)
	case *ast.RowExpr:
		s.fail(at, "a list of values can only be compared with another")
	}
	return s.predicate(tree, at)
}

// noteUse remembers where a column is used after grouping, for the error if it is not a key.
func (s *site) noteUse(e *plan.Expr, at position) *plan.Expr {
	for level := s.scope; level != nil && e.Kind == plan.KindColumn; level = level.parent {
		if user := level.site; user != nil && user.places != nil && user.inResult() {
			user.places[e.Column] = at
		}
	}
	return e
}

func (b *binder) literal(tree *literal) *plan.Expr {
	value := vec.NullValue(vec.Null)
	switch written := tree.value.(type) {
	case bool:
		value = vec.BoolValue(written)
	case int64:
		value = vec.IntValue(written)
	case uint64:
		if value = vec.IntValue(int64(written)); written > math.MaxInt64 {
			return plan.Number(strconv.FormatUint(written, 10))
		}
	case digits:
		return plan.Number(string(written))
	case []byte:
		value = vec.Value{Type: vec.Blob, Text: string(written)}
	case float64:
		value = vec.FloatValue(written)
	case string:
		value = vec.TextValue(written)
	case parameter:
		value = b.parameterAt(b.rewritten.Origin(int(written)))
	}
	return plan.Constant(value)
}

// parameterAt returns the value of the ? at an offset in the user's text.
func (b *binder) parameterAt(offset int) vec.Value {
	number, _ := slices.BinarySearch(b.rewritten.Parameters, offset)
	return b.Params[number]
}

// apply calls a function or operator of the library.
func (b *binder) apply(at position, name string, args ...*plan.Expr) *plan.Expr {
	e, err := plan.Call(name, args...)
	b.check(at, err)
	return e
}

func (b *binder) cast(e *plan.Expr, to vec.Type, at position) *plan.Expr {
	e, err := plan.Cast(e, to)
	b.check(at, err)
	b.placeErrors(e, at)
	return e
}

// condition binds an expression as a BOOLEAN.
func (s *site) condition(tree ast.ExprNode) *plan.Expr {
	e := s.expr(tree)
	if _, isScore := marked(tree, dialect.Against); isScore {
		// In this form an index can answer it.
		return s.isPositive(e, s.at(tree))
	}
	return s.cast(e, vec.Bool, s.at(tree))
}

func (s *site) unary(tree *ast.UnaryOperationExpr, at position) *plan.Expr {
	switch tree.Op {
	case opcode.Plus:
		return s.expr(tree.V)
	case opcode.Minus:
		if number, ok := tree.V.(*literal); ok && number.value == uint64(1<<63) {
			return plan.Constant(vec.IntValue(math.MinInt64))
		}
		return s.apply(at, "negate", s.expr(tree.V))
	case opcode.BitNeg:
		return s.apply(at, "xor", s.expr(tree.V), plan.Constant(vec.IntValue(-1)))
	default:
		return plan.Not(s.condition(tree.V))
	}
}

var arithmetic = map[opcode.Op]string{
	opcode.Plus: "+", opcode.Minus: "-", opcode.Mul: "*", opcode.Div: "/", opcode.IntDiv: "/", opcode.Mod: "%",
	opcode.And: "&", opcode.Or: "|", opcode.LeftShift: "<<", opcode.RightShift: ">>",
}

func (s *site) binary(tree *ast.BinaryOperationExpr, at position) *plan.Expr {
	switch tree.Op {
	case opcode.LogicAnd:
		return plan.And(collect(chain(tree), s.condition)...)
	case opcode.LogicOr:
		return plan.Or(collect(chain(tree), s.condition)...)
	case opcode.LogicXor:
		return s.apply(at, "<>", s.condition(tree.L), s.condition(tree.R))
	case opcode.Plus, opcode.Minus:
		if moved := s.plusInterval(tree.L, tree.R, tree.Op == opcode.Minus, at); moved != nil {
			return moved
		}
	}
	name, ok := arithmetic[tree.Op]
	if !ok {
		return s.comparison(tree, at)
	}
	x, y := s.expr(tree.L), s.expr(tree.R)
	e := s.apply(at, name, x, y)
	if tree.Op != opcode.IntDiv {
		return e
	}
	if e.Type.IsDecimal() && !e.Volatile {
		// The quotient is rounded, which could carry it up to the next whole number.
		e = s.apply(at, "/", s.apply(at, "-", x, s.apply(at, "%", x, y)), y)
	}
	return s.cast(e, vec.Int, at)
}

// chain returns the operands of a run of one operator, without going deep.
func chain(tree *ast.BinaryOperationExpr) (operands []ast.ExprNode) {
	for op := tree.Op; ; {
		operands = append(operands, tree.R)
		left, ok := tree.L.(*ast.BinaryOperationExpr)
		if !ok || left.Op != op {
			operands = append(operands, tree.L)
			slices.Reverse(operands)
			return operands
		}
		tree = left
	}
}

func (s *site) caseExpr(tree *ast.CaseExpr) *plan.Expr {
	var subject *plan.Expr
	if tree.Value != nil {
		subject = s.expr(tree.Value)
		if subject.Volatile && len(tree.WhenClauses) > 1 {
			s.check(s.at(tree.Value), errDrawnTwice)
		}
	}
	var conditions, results []*plan.Expr
	for _, when := range tree.WhenClauses {
		if subject == nil {
			conditions = append(conditions, s.condition(when.Expr))
		} else {
			conditions = append(conditions, s.compare(opcode.EQ, subject, s.expr(when.Expr), s.at(when.Expr)))
		}
		results = append(results, s.expr(when.Result))
	}
	otherwise := plan.Constant(vec.NullValue(vec.Null))
	if tree.ElseClause != nil {
		otherwise = s.expr(tree.ElseClause)
	}
	return plan.Case(conditions, append(results, otherwise))
}

var errDrawnTwice = errors.New("a random value is not implemented where it is compared several times: compute it in a subquery")
