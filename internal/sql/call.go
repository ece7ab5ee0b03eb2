package sql

import (
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/opcode"

	"mqdb/exec/function"
	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
	"mqdb/internal/vec"
)

// marked returns the arguments of a call of one of the token pass's markers, if tree is one.
func marked(tree ast.ExprNode, marker string) ([]ast.ExprNode, bool) {
	if call, ok := tree.(*ast.FuncCallExpr); ok && call.FnName.L == marker {
		return call.Args, true
	}
	return nil, false
}

// call is a function call with its markers taken out.
type call struct {
	name           string
	at             position
	args, order    []ast.ExprNode
	filter         ast.ExprNode
	star, distinct bool
}

func (s *site) takeApart(tree *ast.FuncCallExpr) call {
	c := call{name: tree.FnName.L, at: s.at(tree)}
	if tree.Schema.O != "" {
		s.fail(c.at, "unknown function %s.%s", tree.Schema.O, tree.FnName.O)
	}
	for _, arg := range tree.Args {
		switch inner, _ := arg.(*ast.FuncCallExpr); {
		case inner == nil:
			c.args = append(c.args, arg)
		case inner.FnName.L == dialect.Everything:
			c.star = true
		case inner.FnName.L == dialect.Distinct:
			c.distinct = true
		case inner.FnName.L == dialect.Order:
			c.order = inner.Args
		case inner.FnName.L == dialect.Filter && len(inner.Args) == 1:
			c.filter = inner.Args[0]
		default:
			c.args = append(c.args, arg)
		}
	}
	return c
}

func (s *site) lookUp(c call) *function.Function {
	f := function.Lookup(c.name)
	switch {
	case c.name == dialect.Interval:
		s.fail(c.at, "an INTERVAL can only be added to a time, or taken from one")
	case c.name == dialect.NoCase:
		s.fail(c.at, "COLLATE NOCASE is implemented only in comparisons and sort keys: use lower() here")
	case strings.HasPrefix(c.name, dialect.Marker):
		s.fail(c.at, "syntax error: this does not belong here")
	case s.clause == groupClause && (c.name == "rollup" || c.name == "cube"):
		s.fail(c.at, "%s is not implemented", strings.ToUpper(c.name))
	case f == nil && insteadOf(c.name) != "":
		s.fail(c.at, "unknown function %s; %s", c.name, insteadOf(c.name))
	case f == nil || f.Usage == "":
		s.fail(c.at, "unknown function %s%s", c.name, didYouMean(c.name, functionNames("")))
	}
	return f
}

// insteadOf says what to write for a function of another database, where the nearest name would mislead.
func insteadOf(name string) string {
	switch name {
	case "unnest":
		return "write FROM t, json_each(list), whose column is value"
	case "array_length", "list_length":
		return "write json_array_length(list)"
	case "list_contains", "array_contains":
		return "write json_contains(list, json_quote(value))"
	case "format":
		return "write printf(format, value, ...)"
	case "quantile":
		return "write quantile_cont(number, fraction)"
	default:
		return ""
	}
}

// functionNames returns the names of one family's functions, or of all.
func functionNames(family string) (names []string) {
	for _, f := range function.Documented() {
		if family == "" || f.Family == family {
			names = append(append(names, f.Name), f.Aliases...)
		}
	}
	return names
}

func (s *site) call(tree *ast.FuncCallExpr) *plan.Expr {
	if isPipes(tree) {
		return s.pipeline(piped(tree), s.at(tree))
	}
	c := s.takeApart(tree)
	plain := !c.star && !c.distinct && c.order == nil && c.filter == nil
	if plain {
		if e := s.specialForm(c); e != nil {
			return e
		}
	}
	f := s.lookUp(c)
	switch {
	case f.Family == function.Aggregates:
		return s.aggregateCall(f, c)
	case f.Family == function.Windows:
		s.fail(c.at, "%s is a window function, and needs OVER (...)", c.name)
	case f.Family == function.Tables:
		s.fail(c.at, "%s gives a table, and belongs in FROM", c.name)
	case !plain:
		s.fail(c.at, "%s is not an aggregate, and takes no *, DISTINCT, ORDER BY or FILTER", c.name)
	case f.Clock != nil:
		s.requireArguments(c, 0, 0)
		return plan.Constant(f.Clock(s.Now))
	case f.Name == "mq" && s.PrepareMQ != nil:
		e, err := plan.CallFunction(f.Supply(s.PrepareMQ), collect(c.args, s.expr)...)
		s.check(c.at, err)
		return e
	}
	return s.apply(c.at, c.name, collect(c.args, s.expr)...)
}

func (s *site) requireArguments(c call, least, most int) {
	if n := len(c.args); n < least || n > most {
		s.fail(c.at, "%s cannot take %s; its form is %s", c.name, count(n, "argument"), function.Lookup(c.name).Usage)
	}
}

// specialForm binds the calls that are not kernels, or that mean another function. It returns nil for any other.
func (s *site) specialForm(c call) *plan.Expr {
	null := plan.Constant(vec.NullValue(vec.Null))
	switch c.name {
	case dialect.Cast, dialect.TryCast:
		if len(c.args) == 2 {
			return s.castAs(s.expr(c.args[0]), c.args[1], c.name == dialect.TryCast, c.at)
		}
	case "match", "score":
		return s.searchCall(c)
	case "last_insert_id", "last_insert_rowid":
		s.requireArguments(c, 0, 0)
		return plan.Constant(vec.IntValue(s.LastInsertID))
	case "changes", "row_count":
		s.requireArguments(c, 0, 0)
		return plan.Constant(vec.IntValue(s.LastAffected))
	case dialect.Against:
		return s.matchAgainst(c.args, c.at)
	case "coalesce", "ifnull":
		s.requireArguments(c, 1, len(c.args))
		return plan.Coalesce(collect(c.args, s.expr)...)
	case "nullif":
		s.requireArguments(c, 2, 2)
		x := s.expr(c.args[0])
		if x.Volatile {
			s.check(c.at, errDrawnTwice)
		}
		return plan.Case([]*plan.Expr{s.compare(opcode.EQ, x, s.expr(c.args[1]), c.at)}, []*plan.Expr{null, x})
	case "if", "iif":
		s.requireArguments(c, 3, 3)
		return plan.Case([]*plan.Expr{s.condition(c.args[0])}, collect(c.args[1:], s.expr))
	case "min", "max":
		if len(c.args) > 1 {
			return s.apply(c.at, map[string]string{"min": "least", "max": "greatest"}[c.name], collect(c.args, s.expr)...)
		}
	case "date_add", "date_sub":
		if len(c.args) == 2 {
			return s.plusInterval(c.args[0], c.args[1], c.name == "date_sub", c.at)
		}
	}
	return nil
}

// plusInterval binds a sum or a difference in which one side is an INTERVAL. It returns nil if neither is.
func (s *site) plusInterval(left, right ast.ExprNode, subtract bool, at position) *plan.Expr {
	interval, ok := marked(right, dialect.Interval)
	if !ok && !subtract {
		interval, ok = marked(left, dialect.Interval)
		left = right
	}
	if !ok || len(interval) != 2 {
		return nil
	}
	amount := s.expr(interval[0])
	if amount.Type == vec.Text {
		amount = s.cast(amount, vec.Int, at)
	}
	if subtract {
		amount = s.apply(at, "negate", amount)
	}
	return s.apply(at, "date_add", s.expr(left), amount, s.expr(interval[1]))
}
