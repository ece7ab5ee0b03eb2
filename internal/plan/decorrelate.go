package plan

import (
	"slices"

	"mqdb/internal/vec"
)

// decorrelate turns each subquery into an ordinary join, outermost first.
//
// Most subqueries use the outer query only in their WHERE, and those conditions
// simply become the join's. Any other is computed once for all the distinct
// outer values that it uses (its domain), and joined back on them.
func decorrelate(n Node) Node {
	join, ok := n.(*Join)
	if !ok || !join.Dependent {
		return rewriteInputs(n, decorrelate)
	}
	join.Dependent = false
	if used := OuterColumns(join.Right); len(used) > 0 {
		if outer := setOf(used); canLift(join.Right, outer) {
			var lifted []*Expr
			join.Right, lifted = lift(join.Right, outer)
			join.On = append(join.On, lifted...)
		} else {
			joinOnDomain(join, used)
		}
	}
	rewriteInputs(join, decorrelate)
	if join.Test != nil {
		return expandTest(join)
	}
	return join
}

func usesItself(n Node, columns columnSet) bool {
	return slices.ContainsFunc(n.exprs(), func(e **Expr) bool { return (*e).touches(columns) })
}

func uses(root Node, columns columnSet) (found bool) {
	walk(root, func(n Node) { found = found || usesItself(n, columns) })
	return found
}

// canLift reports whether n uses the outer columns only in conditions that can be applied after it.
func canLift(n Node, outer columnSet) bool {
	switch n := n.(type) {
	case *Filter:
		return canLift(n.Input, outer)
	case *Project:
		return !usesItself(n, outer) && canLift(n.Input, outer)
	case *Join:
		if n.Kind == Inner {
			return canLift(n.Left, outer) && canLift(n.Right, outer)
		}
	}
	return !uses(n, outer)
}

// lift takes the conditions that use outer columns out of n.
func lift(n Node, outer columnSet) (Node, []*Expr) {
	correlated := func(e *Expr) bool { return e.touches(outer) }
	switch n := n.(type) {
	case *Filter:
		input, lifted := lift(n.Input, outer)
		own, rest := partition(n.Conditions, correlated)
		return filtered(input, rest), append(lifted, own...)
	case *Project:
		var lifted []*Expr
		n.Input, lifted = lift(n.Input, outer)
		needed := columnSet{}
		needed.addUses(lifted...)
		for _, item := range n.Items {
			delete(needed, item.Column)
		}
		available := n.Input.Columns()
		n.Items = append(n.Items, PassOn(keepNeeded(available, available, needed))...)
		return n, lifted
	case *Join:
		if n.Kind == Inner {
			var left, right, own []*Expr
			n.Left, left = lift(n.Left, outer)
			n.Right, right = lift(n.Right, outer)
			own, n.On = partition(n.On, correlated)
			return n, slices.Concat(left, right, own)
		}
	}
	return n, nil
}

// share makes n a shared query, and returns a function that makes readers of it.
func share(name string, n Node) func(out []*Column) Node {
	shared := &Shared{Name: name, Relation: Relation{Node: n, Columns: n.Columns()}}
	return func(out []*Column) Node { return &Reuse{Shared: shared, Out: out} }
}

func joinOnDomain(join *Join, used []*Column) {
	columns := join.Left.Columns()
	readLeft := share("outer rows", join.Left)
	d := &domain{outer: used, read: share("outer values", &Aggregate{Input: readLeft(columns), Keys: PassOn(used)})}
	var carried []*Column
	join.Left = readLeft(columns)
	join.Right, carried = d.pushInto(join.Right)
	join.On = append(join.On, SameRows(used, carried)...)
}

// expandTest builds the three-valued result of IN or ANY from joins that only
// ask whether a match exists, since those can use a hash table.
func expandTest(join *Join) Node {
	test, result, passed, columns := join.Test, join.Mark, join.Left.Columns(), join.Right.Columns()
	readRight, node := share("candidates", join.Right), join.Left
	exists := func(name string, conditions ...*Expr) *Expr {
		mark := &Column{Name: name, Type: vec.Bool}
		node = &Join{Kind: Mark, Left: node, Right: readRight(columns), On: slices.Concat(join.On, conditions), Mark: mark}
		return Ref(mark)
	}
	found := exists("found", test.Conjuncts()...)
	var unknown *Expr
	if test.Kind == KindCall && len(test.Args) == 2 {
		// A single comparison is NULL just when one of its sides is.
		unknown = Or(exists("has_null", IsNull(test.Args[1])), And(IsNull(test.Args[0]), exists("has_rows")))
	} else {
		// Only a pair with a NULL in it can be undecided. As a key, the left
		// row's test spares the rows that have none from trying every pair.
		left := mustCall("=", nullOperand(test, 0), Constant(vec.BoolValue(true)))
		unknown = Or(exists("has_null", IsNull(test), nullOperand(test, 1)), exists("is_null", IsNull(test), left))
	}
	value := Case([]*Expr{found, unknown}, collect([]vec.Value{vec.BoolValue(true), vec.NullValue(vec.Bool), vec.BoolValue(false)}, Constant))
	return &Project{Input: node, Items: append(PassOn(passed), Item{Column: result, Expr: value})}
}

// nullOperand tests whether one side, 0 or 1, of any comparison in a comparison of lists is NULL.
func nullOperand(test *Expr, side int) *Expr {
	if test.Kind == KindCall && len(test.Args) == 2 {
		return IsNull(test.Args[side])
	}
	if test.Kind != KindAnd && test.Kind != KindOr {
		return IsNull(test)
	}
	return Or(collect(test.Args, func(part *Expr) *Expr { return nullOperand(part, side) })...)
}
