package sql

import (
	"slices"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/exec/function"
	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
	"mqdb/internal/vec"
)

// operatorBefore returns the set operator between a query and the one before it.
func operatorBefore(tree ast.Node) ast.SetOprType {
	if list, ok := tree.(*ast.SetOprSelectList); ok {
		return *list.AfterSetOperator
	}
	return *tree.(*ast.SelectStmt).AfterSetOperator
}

// setOperations combines queries from left to right. As in SQLite, INTERSECT binds no tighter than the others.
func (b *binder) setOperations(queries []ast.Node, outer *scope) result {
	r := b.query(queries[0], outer)
	for nesting, rest := 0, queries[1:]; len(rest) > 0; nesting++ {
		if nesting == dialect.MaxNesting {
			b.fail(position(b.rewritten.Start), "set operations are nested deeper than the limit of %d", dialect.MaxNesting)
		}
		// A run of one kind of UNION is a single operator, however long.
		operator, n := operatorBefore(rest[0]), 1
		isUnion := operator == ast.Union || operator == ast.UnionAll
		for isUnion && n < len(rest) && operatorBefore(rest[n]) == operator {
			n++
		}
		sides := append([]result{r}, collect(rest[:n], func(tree ast.Node) result { return b.query(tree, outer) })...)
		b.unifySides(sides, operator)
		if rest = rest[n:]; isUnion {
			r = unionAll(sides)
		} else {
			r = compareSets(sides[0], sides[1], operator)
		}
		if operator == ast.Union || operator == ast.Except || operator == ast.Intersect {
			r = r.distinct()
		}
	}
	return r
}

// unifySides casts the queries of a set operation to the same types.
func (b *binder) unifySides(sides []result, operator ast.SetOprType) {
	types := typesOf(sides[0].Columns)
	for _, side := range sides[1:] {
		b.requireWidth(side, len(types), operator)
		for i, column := range side.Columns {
			types[i] = function.CommonType(types[i], column.Type)
		}
	}
	for i, side := range sides {
		sides[i] = side.castTo(types)
	}
}

func (b *binder) requireWidth(side result, width int, operator ast.SetOprType) {
	if len(side.Columns) != width {
		name := map[ast.SetOprType]string{ast.Union: "UNION", ast.UnionAll: "UNION", ast.Except: "EXCEPT",
			ast.ExceptAll: "EXCEPT", ast.Intersect: "INTERSECT", ast.IntersectAll: "INTERSECT"}[operator]
		b.fail(b.atName(name), "the query before %s has %s, and the one after it %d", name, count(width, "column"), len(side.Columns))
	}
}

func typesOf(columns []*plan.Column) []vec.Type {
	return collect(columns, func(column *plan.Column) vec.Type { return column.Type })
}

// castTo converts a result to types that are common to it and others.
func (r result) castTo(types []vec.Type) result {
	if slices.Equal(typesOf(r.Columns), types) {
		return r
	}
	exprs := make([]*plan.Expr, len(types))
	for i, column := range r.Columns {
		exprs[i], _ = plan.Cast(plan.Ref(column), types[i])
	}
	return project(r.Node, exprs, r.names)
}

func unionAll(sides []result) result {
	union := &plan.Union{Branches: collect(sides, func(side result) plan.Relation { return side.Relation })}
	for _, column := range sides[0].Columns {
		union.Out = append(union.Out, &plan.Column{Name: column.Name, Type: column.Type})
	}
	return result{Relation: plan.Relation{Node: union, Columns: union.Out}, names: sides[0].names}
}

// compareSets makes EXCEPT or INTERSECT a join. With ALL, the nth copy of a row matches only the other side's nth.
func compareSets(left, right result, operator ast.SetOprType) result {
	join := &plan.Join{Kind: plan.Semi, Left: left.Node, Right: right.Node, On: plan.SameRows(left.Columns, right.Columns)}
	if operator == ast.Except || operator == ast.ExceptAll {
		join.Kind = plan.Anti
	}
	if operator == ast.ExceptAll || operator == ast.IntersectAll {
		var leftCopy, rightCopy *plan.Column
		join.Left, leftCopy = plan.NumberRows(left.Node, left.Columns)
		join.Right, rightCopy = plan.NumberRows(right.Node, right.Columns)
		join.On = append(join.On, plan.Same(leftCopy, rightCopy))
	}
	left.Node = join
	return left
}
