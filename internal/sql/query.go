package sql

import (
	"fmt"
	"math"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// result is a bound query. Its columns are all different.
type result struct {
	plan.Relation
	names []string
}

func (r result) command() *Command { return &Command{Query: &r.Relation, Names: r.names} }

// as returns the result as a table of a FROM clause.
func (r result) as(table string) *source {
	s := &source{node: r.Node}
	for i, column := range r.Columns {
		s.columns = append(s.columns, namedColumn{table: table, name: r.names[i], column: column})
	}
	return s
}

// project returns a result of expressions over a node, each in a column of its own.
func project(input plan.Node, exprs []*plan.Expr, names []string) result {
	node := &plan.Project{Input: input}
	for i, e := range exprs {
		column := &plan.Column{Name: names[i], Type: e.Type}
		if e.Kind == plan.KindColumn {
			column.Distinct = e.Column.Distinct
		}
		node.Items = append(node.Items, plan.Item{Column: column, Expr: e})
	}
	return result{Relation: plan.Relation{Node: node, Columns: node.Columns()}, names: names}
}

func (r result) distinct() result {
	r.Node = &plan.Aggregate{Input: r.Node, Keys: plan.PassOn(r.Columns)}
	return r
}

func oneRow() plan.Node { return &plan.Values{Rows: [][]*plan.Expr{nil}} }

// query binds a SELECT, a VALUES or a set operation.
func (b *binder) query(tree ast.Node, outer *scope) result {
	b.spend(position(b.rewritten.Start))
	switch tree := tree.(type) {
	case *ast.SelectStmt:
		outer = b.with(tree.With, outer)
		if tree.Kind == ast.SelectStmtKindValues {
			return b.orderAndLimit(b.values(tree.Lists, outer), tree.OrderBy, tree.Limit, outer)
		}
		return b.selectStatement(tree, outer)
	case *ast.SetOprStmt:
		outer = b.with(tree.With, outer)
		return b.orderAndLimit(b.query(tree.SelectList, outer), tree.OrderBy, tree.Limit, outer)
	case *ast.SetOprSelectList:
		outer = b.with(tree.With, outer)
		return b.orderAndLimit(b.setOperations(tree.Selects, outer), tree.OrderBy, tree.Limit, outer)
	case *ast.SubqueryExpr:
		return b.query(tree.Query, outer)
	default:
		b.fail(position(b.rewritten.Start), "expected a query")
		return result{}
	}
}

func (b *binder) values(rows []*ast.RowExpr, outer *scope) result {
	s := b.newSite(&source{node: oneRow()}, outer, "VALUES")
	cells := make([][]*plan.Expr, len(rows))
	for i, row := range rows {
		if want := len(rows[0].Values); len(row.Values) != want || want == 0 {
			b.fail(b.atName("values"), "row %d of VALUES has %s, and the first has %d", i+1, count(len(row.Values), "value"), want)
		}
		cells[i] = collect(row.Values, s.expr)
	}
	return s.rowsOf(cells)
}

// rowsOf returns rows of expressions, which were bound at this site, as a result.
func (s *site) rowsOf(rows [][]*plan.Expr) result {
	names := make([]string, len(rows[0]))
	for i := range names {
		names[i] = fmt.Sprint("column", i+1)
	}
	if len(s.steps) > 0 {
		if len(rows) > 1 {
			s.fail(s.atName("values"), "IN and correlated subqueries are not implemented in a VALUES of several rows")
		}
		return project(s.applySteps(s.from.node), rows[0], names)
	}
	node := &plan.Values{Rows: rows}
	for i, name := range names {
		column := plan.Unify(collect(rows, func(row []*plan.Expr) *plan.Expr { return row[i] }))
		for j, cell := range column {
			rows[j][i] = cell
		}
		node.Out = append(node.Out, &plan.Column{Name: name, Type: column[0].Type})
	}
	return result{Relation: plan.Relation{Node: node, Columns: node.Out}, names: names}
}

// orderAndLimit applies the clauses that follow a query which is not a plain SELECT.
func (b *binder) orderAndLimit(r result, order *ast.OrderByClause, limit *ast.Limit, outer *scope) result {
	if order != nil {
		s := b.newSite(r.as(""), outer, orderClause)
		for _, c := range s.from.columns {
			s.items = append(s.items, &item{name: c.name, value: plan.Ref(c.column)})
		}
		keys := s.orderBy(order.Items)
		r.Node = &plan.Sort{Input: s.applySteps(r.Node), Keys: keys}
	}
	r.Node = b.limit(r.Node, limit)
	return r
}

func (b *binder) limit(input plan.Node, limit *ast.Limit) plan.Node {
	if limit == nil {
		return input
	}
	number := func(e ast.ExprNode, absent int64) int64 {
		if e == nil {
			return absent
		}
		value := b.literal(e.(*literal)).Value
		if value.Type != vec.Int || value.Null {
			b.fail(b.atName("limit"), "LIMIT and OFFSET take a whole number")
		}
		if value.Int < 0 {
			return absent
		}
		return value.Int
	}
	return &plan.Limit{Input: input, Offset: number(limit.Offset, 0), Count: number(limit.Count, math.MaxInt64)}
}
