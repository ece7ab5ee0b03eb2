package sql

import (
	"slices"

	"github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/opcode"

	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
	"mqdb/internal/vec"
)

// filter returns the rows of input that meet a WHERE or ON condition. A
// subquery that the whole condition hangs on becomes a semi or anti join.
func (s *site) filter(input plan.Node, tree ast.ExprNode) plan.Node {
	conditions := s.condition(tree).Conjuncts()
	steps := s.steps
	s.steps = nil
	uses := map[*plan.Column]int{}
	note := func(column *plan.Column) { uses[column]++ }
	for _, condition := range conditions {
		condition.EachColumn(note)
	}
	pending := map[*plan.Column]bool{}
	for _, step := range steps {
		join := step.(*plan.Join)
		for _, column := range outerColumns(join) {
			note(column)
		}
		for _, column := range append(join.Right.Columns(), join.Mark) {
			pending[column] = column != nil
		}
	}
	var early, late []*plan.Expr
	for _, condition := range conditions {
		if !condition.Any(func(e *plan.Expr) bool { return pending[e.Column] }) {
			early = append(early, condition)
		} else if !slices.ContainsFunc(steps, func(step plan.Node) bool { return decide(step.(*plan.Join), condition, uses) }) {
			late = append(late, condition)
		}
	}
	return &plan.Filter{Input: stack(&plan.Filter{Input: input, Conditions: early}, steps), Conditions: late}
}

// decide makes a mark join drop the rows itself, if a condition is nothing but its mark.
func decide(join *plan.Join, condition *plan.Expr, uses map[*plan.Column]int) bool {
	switch {
	case join.Kind != plan.Mark || uses[join.Mark] != 1:
		return false
	case condition.Column == join.Mark:
		if join.Kind = plan.Semi; join.Test != nil {
			join.On, join.Test = join.Test.Conjuncts(), nil
		}
	case plan.Not(condition).Column == join.Mark && join.Test == nil:
		join.Kind = plan.Anti
	default:
		return false
	}
	join.Mark = nil
	return true
}

// outerColumns returns the columns that a subquery's join needs from its left side, or from further out.
func outerColumns(join *plan.Join) []*plan.Column {
	alone := *join
	alone.Left = oneRow()
	return plan.OuterColumns(&alone)
}

func (s *site) subquery(tree ast.ExprNode, width int) result {
	// Each may become a join on top of the others.
	if len(s.steps) >= dialect.MaxNesting {
		s.fail(s.at(tree), "one SELECT has more than the limit of %d subqueries that are joined to it", dialect.MaxNesting)
	}
	r := s.query(tree, s.scope)
	if width > 0 && len(r.Columns) != width {
		s.fail(s.at(tree), "the subquery has %s, where it should have %d", count(len(r.Columns), "column"), width)
	}
	return r
}

func (s *site) scalarSubquery(tree *ast.SubqueryExpr) *plan.Expr {
	r := s.subquery(tree, 1)
	if len(plan.OuterColumns(r.Node)) == 0 {
		// The second row only tells that there was more than one.
		r.Node = &plan.Limit{Input: r.Node, Count: 2}
		return plan.FirstValue(r.Relation)
	}
	s.steps = append(s.steps, &plan.Join{Kind: plan.Single, Right: r.Node, Dependent: true})
	return plan.Ref(r.Columns[0])
}

func (s *site) exists(tree *ast.ExistsSubqueryExpr) *plan.Expr {
	r := s.subquery(tree.Sel, 0)
	if len(plan.OuterColumns(r.Node)) == 0 {
		first := project(&plan.Limit{Input: r.Node, Count: 1}, []*plan.Expr{plan.Constant(vec.BoolValue(true))}, []string{"found"})
		return plan.Not(plan.IsNull(plan.FirstValue(first.Relation)))
	}
	// The columns do not matter, and one that uses the outer query would only stand in the way of a join.
	if list, ok := r.Node.(*plan.Project); ok {
		r.Node = list.Input
	}
	return s.mark(r.Node, nil)
}

// compareWithAny tests whether a comparison holds, or with negated fails, for some row of a subquery.
func (s *site) compareWithAny(left ast.ExprNode, op opcode.Op, negated bool, query ast.ExprNode) *plan.Expr {
	row := s.row(left)
	r := s.subquery(query, len(row))
	if negated {
		op = opposites[op]
	}
	return s.mark(r.Node, s.compareRows(op, row, collect(r.Columns, plan.Ref), s.at(left)))
}

var opposites = map[opcode.Op]opcode.Op{
	opcode.EQ: opcode.NE, opcode.NE: opcode.EQ, opcode.LT: opcode.GE, opcode.GE: opcode.LT, opcode.GT: opcode.LE, opcode.LE: opcode.GT,
}

func (s *site) mark(subquery plan.Node, test *plan.Expr) *plan.Expr {
	mark := &plan.Column{Name: "found", Type: vec.Bool}
	s.steps = append(s.steps, &plan.Join{Kind: plan.Mark, Right: subquery, Mark: mark, Dependent: true, Test: test})
	return plan.Ref(mark)
}
