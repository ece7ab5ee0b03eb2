package sql

import (
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
)

func (b *binder) join(tree *ast.Join, outer *scope) *source {
	defer b.descend(position(b.rewritten.Start))()
	left := b.from(tree.Left, nil, outer)
	right := b.from(tree.Right, left, outer)
	node := &plan.Join{Kind: plan.Inner, Left: left.node, Right: right.node}
	switch {
	case tree.StraightJoin:
		node.Kind = plan.Full
	case tree.Tp == ast.LeftJoin, tree.Tp == ast.RightJoin:
		node.Kind = plan.Left
	}
	joined := &source{node: node, columns: slices.Concat(left.columns, right.columns)}
	expand, lateral := right.node.(*plan.Expand)
	lateral = lateral && slices.ContainsFunc(plan.OuterColumns(expand), left.has)
	if lateral && (tree.Tp == ast.RightJoin || node.Kind == plan.Full) {
		b.fail(b.atName(expand.Name), "%s cannot use the other table of a RIGHT or FULL JOIN", expand.Name)
	}
	switch {
	case tree.On == nil:
		b.joinUsing(tree, node, joined, left, right)
	case node.Kind == plan.Inner:
		joined.node = b.newSite(joined, outer, "ON").filter(node, tree.On.Expr)
	default:
		b.outerJoinOn(tree.On.Expr, node, b.newSite(joined, outer, "ON"), left, right)
	}
	if tree.Tp == ast.RightJoin {
		node.Left, node.Right = node.Right, node.Left
	}
	switch {
	case lateral && node.Kind == plan.Inner:
		// The function expands the left rows themselves, and the optimizer drops the empty join.
		expand.Input, node.Left, node.Right = node.Left, expand, oneRow()
	case lateral:
		node.Dependent = true
	}
	return joined
}

// outerJoinOn binds the ON of an outer join. A subquery in it is joined first to the side that it uses.
func (b *binder) outerJoinOn(on ast.ExprNode, node *plan.Join, s *site, left, right *source) {
	node.On = s.condition(on).Conjuncts()
	for _, step := range s.steps {
		subquery := step.(*plan.Join)
		switch used := outerColumns(subquery); {
		case !slices.ContainsFunc(used, right.has):
			subquery.Left, node.Left = node.Left, subquery
		case !slices.ContainsFunc(used, left.has):
			subquery.Left, node.Right = node.Right, subquery
		default:
			b.fail(b.at(on), "a subquery that uses both tables of an outer join is not implemented in its ON")
		}
	}
}

// joinUsing binds USING or NATURAL. Each pair of columns becomes one, in the left one's place.
func (b *binder) joinUsing(tree *ast.Join, node *plan.Join, joined, left, right *source) {
	names := collect(tree.Using, func(name *ast.ColumnName) string { return name.Name.O })
	for _, c := range left.columns {
		if matches := right.named("", c.name); len(tree.Using) == 0 && !c.hidden && !c.merged && len(matches) > 0 && !matches[0].hidden {
			names = append(names, c.name)
		}
	}
	var either []plan.Item
	for i, name := range names {
		if slices.ContainsFunc(names[:i], func(other string) bool { return strings.EqualFold(name, other) }) {
			continue
		}
		x, y := b.usingColumn(left, name, "left"), b.usingColumn(right, name, "right")
		equal, err := plan.Compare("=", plan.Ref(x.column), plan.Ref(y.column))
		b.check(b.atName(name), err)
		node.On = append(node.On, equal)
		merged := namedColumn{name: x.name, column: x.column}
		if node.Kind == plan.Full {
			item := plan.NewItem(plan.Coalesce(plan.Ref(x.column), plan.Ref(y.column)))
			merged.column, either = item.Column, append(either, item)
		} else if tree.Tp == ast.RightJoin {
			merged.column = y.column
		}
		place := slices.Index(joined.columns, x)
		joined.columns[place].merged, joined.columns[slices.Index(joined.columns, y)].merged = true, true
		joined.columns = slices.Insert(joined.columns, place, merged)
	}
	if either != nil {
		joined.node = &plan.Project{Input: node, Items: append(plan.PassOn(node.Columns()), either...)}
	}
}

func (b *binder) usingColumn(side *source, name, which string) namedColumn {
	matches := side.named("", name)
	if len(matches) == 0 {
		known := collect(side.columns, func(c namedColumn) string { return c.name })
		b.fail(b.atName("using"), "the %s table of the join has no column %s%s", which, name, didYouMean(name, known))
	}
	if len(matches) > 1 {
		b.warn(ambiguity(name, matches[0].table))
	}
	return matches[0]
}
