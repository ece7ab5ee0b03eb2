package plan

import (
	"math"
	"slices"

	"mqdb/internal/vec"
)

// domain is the distinct values of the outer columns that a subquery uses.
type domain struct {
	outer []*Column
	read  func(out []*Column) Node
}

// pushInto rewrites n to give its rows for every value of the domain at once.
// The value that a row belongs to is carried in the columns that it returns.
func (d *domain) pushInto(n Node) (Node, []*Column) {
	if !uses(n, setOf(d.outer)) {
		carried := Fresh(d.outer)
		return &Join{Kind: Inner, Left: n, Right: d.read(carried)}, carried
	}
	switch n := n.(type) {
	case *Values:
		return d.pushInto(valuesAsUnion(n))
	case *Union:
		for i, branch := range n.Branches {
			node, carried := d.pushInto(branch.Node)
			n.Branches[i] = Relation{Node: node, Columns: slices.Concat(branch.Columns, carried)}
		}
		carried := Fresh(d.outer)
		n.Out = slices.Concat(n.Out, carried)
		return n, carried
	case *Join:
		return d.pushIntoJoin(n)
	}
	// The binder lets no recursive query use outer columns, so one input is all that is left.
	input := n.inputs()[0]
	var carried []*Column
	*input, carried = d.pushInto(*input)
	d.redirect(n, carried)
	switch n := n.(type) {
	case *Project:
		n.Items = append(n.Items, PassOn(carried)...)
	case *Window:
		n.Partition = append(collect(carried, Ref), n.Partition...)
	case *Limit:
		return limitEach(n, carried), carried
	case *Aggregate:
		scalar := len(n.Keys) == 0
		n.Keys = append(n.Keys, PassOn(carried)...)
		if scalar {
			return d.keepEmptyGroups(n, carried)
		}
	}
	return n, carried
}

// redirect makes the node's own expressions use the carried columns for the outer ones.
func (d *domain) redirect(n Node, carried []*Column) {
	renamed := renaming(d.outer, carried)
	RewriteExprs(n, func(e *Expr) *Expr { return e.substitute(renamed) })
}

func (d *domain) pushIntoJoin(n *Join) (Node, []*Column) {
	var left, right []*Column
	outer := setOf(d.outer)
	intoRight := n.Kind == Full || !n.Dependent && uses(n.Right, outer)
	if intoRight {
		n.Right, right = d.pushInto(n.Right)
		if n.Kind == Inner && !uses(n.Left, outer) {
			d.redirect(n, right)
			return n, right
		}
	}
	n.Left, left = d.pushInto(n.Left)
	d.redirect(n, left)
	if n.Dependent {
		walk(n.Right, func(inner Node) { d.redirect(inner, left) })
	}
	if intoRight {
		n.On = append(n.On, SameRows(left, right)...)
	}
	if n.Kind != Full {
		return n, left
	}
	carried, items := Fresh(left), PassOn(n.Columns())
	for i, column := range carried {
		items = append(items, Item{Column: column, Expr: Coalesce(Ref(left[i]), Ref(right[i]))})
	}
	return &Project{Input: n, Items: items}, carried
}

// keepEmptyGroups restores the row that an aggregate with no keys gives even for no input.
func (d *domain) keepEmptyGroups(n *Aggregate, grouped []*Column) (Node, []*Column) {
	carried := Fresh(d.outer)
	items := PassOn(carried)
	for _, call := range n.Calls {
		item := NewItem(Ref(call.Column))
		if call.Overload.CountsOnly {
			call.Column = &Column{Name: call.Column.Name, Type: vec.Int}
			item.Expr = Coalesce(Ref(call.Column), Constant(vec.IntValue(0)))
		}
		items = append(items, item)
	}
	join := &Join{Kind: Single, Left: d.read(carried), Right: n, On: SameRows(carried, grouped)}
	return &Project{Input: join, Items: items}, carried
}

func limitEach(n *Limit, carried []*Column) Node {
	numbered, number := NumberRows(n.Input, carried)
	last := n.Offset + min(n.Count, math.MaxInt64-n.Offset)
	return filtered(numbered, []*Expr{
		mustCall(">", Ref(number), Constant(vec.IntValue(n.Offset))),
		mustCall("<=", Ref(number), Constant(vec.IntValue(last))),
	})
}

func valuesAsUnion(n *Values) Node {
	union := &Union{Out: n.Out}
	for _, row := range n.Rows {
		project := &Project{Input: &Values{Rows: [][]*Expr{nil}}}
		for i, column := range Fresh(n.Out) {
			project.Items = append(project.Items, Item{Column: column, Expr: row[i]})
		}
		union.Branches = append(union.Branches, Relation{Node: project, Columns: project.Columns()})
	}
	return union
}
