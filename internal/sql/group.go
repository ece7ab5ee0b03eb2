package sql

import (
	"slices"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/exec/function"
	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
)

const groupClause = "GROUP BY"

// grouping is the aggregation of one SELECT, as far as it is known.
type grouping struct {
	node *plan.Aggregate
	// functions[i] is the function of node.Calls[i].
	functions []*function.Function
	// steps are the subquery joins that the keys and the arguments need.
	steps []plan.Node
	// all is GROUP BY ALL: every item that holds no aggregate is a key.
	all bool
}

func (s *site) groupBy(clause *ast.GroupByClause) *grouping {
	g := &grouping{node: &plan.Aggregate{}}
	if clause == nil {
		return g
	}
	s.refuse(clause.Rollup, "ROLLUP")
	s.clause = groupClause
	for _, by := range clause.Items {
		if !by.NullOrder {
			s.fail(s.at(by.Expr), "GROUP BY takes no ASC or DESC: add an ORDER BY")
		}
		if _, all := marked(by.Expr, dialect.Everything); all {
			g.all = true
		} else {
			s.addKey(g, s.groupKey(by.Expr))
		}
	}
	g.steps, s.steps = s.steps, nil
	return g
}

func (s *site) groupKey(key ast.ExprNode) *plan.Expr {
	it := s.itemAt(key)
	if column, ok := key.(*ast.ColumnNameExpr); ok {
		// A column wins over an alias, but not one that the user may never have heard of.
		table, name := column.Name.Table.O, column.Name.Name.O
		if matches := s.from.named(table, name); len(matches) > 0 && matches[0].hidden {
			it = s.itemNamed(table, name)
		}
	}
	if it != nil {
		return s.itemValue(it)
	}
	return s.expr(key)
}

func (s *site) addKey(g *grouping, e *plan.Expr) {
	if slices.ContainsFunc(g.node.Keys, func(key plan.Item) bool { return key.Expr.Equal(e) }) {
		return
	}
	key := plan.NewItem(e)
	if e.Kind == plan.KindColumn && !s.from.has(e.Column) {
		key.Column = plan.Fresh([]*plan.Column{e.Column})[0]
	}
	g.node.Keys = append(g.node.Keys, key)
}

// aggregateCall binds a call of an aggregate function, and returns its result.
func (s *site) aggregateCall(f *function.Function, c call) *plan.Expr {
	clause, steps := s.clause, s.steps
	s.clause, s.steps = "the arguments of an aggregate", nil
	bound := s.aggregateArguments(f, c)
	needed := s.steps
	s.clause, s.steps = clause, steps

	owner := s.ownerOf(bound)
	if owner.grouping == nil || !owner.inResult() || owner != s && len(needed) > 0 {
		hint := ""
		if owner.clause == "WHERE" {
			hint = "; filter groups with HAVING"
		}
		s.fail(c.at, "the aggregate %s cannot be used in %s%s", f.Name, owner.clause, hint)
	}
	g := owner.grouping
	g.steps = append(g.steps, needed...)
	for i, earlier := range g.node.Calls {
		if g.functions[i] == f && earlier.SameArguments(bound) {
			return plan.Ref(earlier.Column)
		}
	}
	g.node.Calls, g.functions = append(g.node.Calls, bound), append(g.functions, f)
	return plan.Ref(bound.Column)
}

// ownerOf returns the SELECT whose rows an aggregate folds: the innermost whose columns it uses.
func (s *site) ownerOf(call *plan.AggregateCall) *site {
	var used []*plan.Column
	for _, arg := range call.Args {
		arg.EachColumn(func(column *plan.Column) { used = append(used, column) })
	}
	for level := s.scope; level != nil; level = level.parent {
		if level.site != nil && slices.ContainsFunc(used, level.site.from.has) {
			return level.site
		}
	}
	return s
}

// aggregateArguments binds what an aggregate or a window function has in its brackets, and its FILTER.
func (s *site) aggregateArguments(f *function.Function, c call) *plan.AggregateCall {
	if c.star && f.Name != "count" {
		s.fail(c.at, "only count takes *")
	}
	args := collect(c.args, s.expr)
	overload, cast, err := plan.Resolve(f, args)
	s.check(c.at, err)
	bound := &plan.AggregateCall{Overload: overload, Args: cast, Distinct: c.distinct, Order: collect(c.order, s.sortKey)}
	if c.filter != nil {
		bound.Filter = s.condition(c.filter)
	}
	for _, arg := range cast {
		s.placeErrors(arg, c.at)
	}
	bound.Column = &plan.Column{Name: plan.CallName(f.Name, c.distinct, args), Type: overload.Result}
	return bound
}

// aggregate groups the input, and rewrites the values and the pending steps to use its output.
func (s *site) aggregate(input plan.Node, values []*plan.Expr) plan.Node {
	g := s.grouping
	for _, it := range s.items {
		if g.all && it.value.Any(s.isInputColumn) && !it.value.Any(func(e *plan.Expr) bool { return e.Column != nil && !s.isInputColumn(e) }) {
			s.addKey(g, it.value)
		}
	}
	g.node.Input = stack(input, g.steps)
	for i, value := range values {
		values[i] = s.afterGrouping(value)
	}
	for _, step := range s.steps {
		plan.RewriteExprs(step, s.afterGrouping)
		if subquery, ok := step.(*plan.Join); ok {
			plan.RewriteAllExprs(subquery.Right, s.afterGrouping)
		}
	}
	return g.node
}

func (s *site) isInputColumn(e *plan.Expr) bool {
	return e.Kind == plan.KindColumn && s.from.has(e.Column)
}

// afterGrouping puts the keys' columns in place of their expressions. No other input column may be left.
func (s *site) afterGrouping(e *plan.Expr) *plan.Expr {
	return e.Replace(func(part *plan.Expr) *plan.Expr {
		if part.Kind == plan.KindConstant {
			return part
		}
		for _, key := range s.grouping.node.Keys {
			if key.Expr.Equal(part) {
				return plan.Ref(key.Column)
			}
		}
		if s.isInputColumn(part) && s.followsFromKeys(part.Column) {
			// As one more key it splits no group.
			s.addKey(s.grouping, part)
			return part
		}
		if s.isInputColumn(part) {
			at, used := s.places[part.Column]
			if !used {
				at = s.items[0].at
			}
			s.fail(at, "column %s must be in GROUP BY, or inside an aggregate such as min or any_value", part.Column.Name)
		}
		return nil
	})
}
