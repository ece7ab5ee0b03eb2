package plan

import (
	"slices"
)

// pushFilters moves each condition as close to its tables as it can go.
func pushFilters(n Node) Node { return push(n, nil) }

// push returns n filtered by the conditions.
func push(n Node, conditions []*Expr) Node {
	switch n := n.(type) {
	case *Filter:
		var own []*Expr
		for _, condition := range n.Conditions {
			own = append(own, condition.Conjuncts()...)
		}
		// Moving a volatile condition would change how often it is drawn.
		volatile, movable := partition(own, func(e *Expr) bool { return e.Volatile })
		return filtered(push(n.Input, append(movable, conditions...)), volatile)
	case *Project:
		return pushThroughItems(n, &n.Input, n.Items, conditions)
	case *Aggregate:
		if len(n.Keys) > 0 {
			return pushThroughItems(n, &n.Input, n.Keys, conditions)
		}
	case *Window:
		// Whole partitions can be dropped early.
		keys, _ := partition(n.Partition, func(e *Expr) bool { return e.Kind == KindColumn })
		return pushThroughItems(n, &n.Input, collect(keys, NewItem), conditions)
	case *Expand:
		return pushThroughItems(n, &n.Input, PassOn(n.Input.Columns()), conditions)
	case *Sort:
		n.Input = push(n.Input, conditions)
		return n
	case *Union:
		for i, branch := range n.Branches {
			renamed := renaming(n.Out, branch.Columns)
			n.Branches[i].Node = push(branch.Node, collect(conditions, func(e *Expr) *Expr { return e.substitute(renamed) }))
		}
		return n
	case *Join:
		return pushIntoJoin(n, conditions)
	}
	return filtered(rewriteInputs(n, pushFilters), cheapestFirst(conditions))
}

func renaming(from, to []*Column) map[*Column]*Expr {
	renamed := make(map[*Column]*Expr, len(from))
	for i, column := range from {
		renamed[column] = Ref(to[i])
	}
	return renamed
}

// pushThroughItems moves below n the conditions that use only the items.
func pushThroughItems(n Node, input *Node, items []Item, conditions []*Expr) Node {
	// Each substitution can double an expression, so large ones stay where they are.
	const largest = 64
	known, values := columnSet{}, map[*Column]*Expr{}
	for _, item := range items {
		size := 0
		if !item.Expr.Volatile && !item.Expr.Any(func(*Expr) bool { size++; return size > largest }) {
			known[item.Column], values[item.Column] = true, item.Expr
		}
	}
	var below, above []*Expr
	for _, condition := range conditions {
		size := 0
		if condition.within(known) && !condition.Any(func(*Expr) bool { size++; return size > largest*largest }) {
			below = append(below, condition.substitute(values).Conjuncts()...)
		} else {
			above = append(above, condition)
		}
	}
	*input = push(*input, below)
	return filtered(n, above)
}

func pushIntoJoin(n *Join, conditions []*Expr) Node {
	if unit, ok := n.Right.(*Values); ok && n.Kind == Inner && len(unit.Rows) == 1 && len(unit.Out) == 0 {
		return push(n.Left, slices.Concat(n.On, conditions))
	}
	left, right := setOf(n.Left.Columns()), setOf(n.Right.Columns())
	narrowOuterJoin(n, conditions, left, right)
	if n.Kind == Inner {
		n.On, conditions = withImpliedConstants(slices.Concat(n.On, conditions)), nil
	}
	var toLeft, toRight, moved []*Expr
	if n.Kind != Full {
		toLeft, conditions = partition(conditions, func(e *Expr) bool { return e.within(left) })
		if n.Kind == Inner || n.Kind == Semi {
			moved, n.On = partition(n.On, func(e *Expr) bool { return !e.Volatile && e.within(left) })
		}
		toRight, n.On = partition(n.On, func(e *Expr) bool { return !e.Volatile && e.within(right) })
	}
	n.Left, n.Right = push(n.Left, append(moved, toLeft...)), push(n.Right, toRight)
	return filtered(n, conditions)
}

// narrowOuterJoin stops a join from padding rows that a condition above it would drop.
func narrowOuterJoin(n *Join, conditions []*Expr, left, right columnSet) {
	needs := func(side columnSet) bool {
		return slices.ContainsFunc(conditions, func(e *Expr) bool { return rejectsNulls(e, side) })
	}
	if n.Kind == Full && needs(left) {
		n.Kind = Left
	}
	if n.Kind == Left && needs(right) {
		n.Kind = Inner
	}
}

// rejectsNulls reports whether a condition is sure not to hold where the columns are NULL.
func rejectsNulls(e *Expr, columns columnSet) bool {
	if e.isCall("not") && e.Args[0].isCall("is null") {
		e = e.Args[0]
	} else if _, compares := comparisons[e.Name]; !compares && !slices.Contains([]string{"<>", "in", "like", "under"}, e.Name) {
		return false
	}
	return slices.ContainsFunc(e.Args, func(arg *Expr) bool { return columns[arg.Column] })
}

// withImpliedConstants adds b = 1 wherever a = b and a = 1 hold, so that both tables' indexes can serve.
func withImpliedConstants(conditions []*Expr) []*Expr {
	fixed := map[*Column]*Expr{}
	eachEquality := func(visit func(column *Column, other *Expr)) {
		for _, e := range conditions {
			for i := 0; e.isCall("=") && i < 2; i++ {
				if e.Args[i].Kind == KindColumn {
					visit(e.Args[i].Column, e.Args[1-i])
				}
			}
		}
	}
	eachEquality(func(column *Column, other *Expr) {
		if other.isFixed() {
			fixed[column] = other
		}
	})
	eachEquality(func(column *Column, other *Expr) {
		if value := fixed[other.Column]; value != nil && fixed[column] == nil {
			fixed[column] = value
			conditions = append(conditions, mustCall("=", Ref(column), value))
		}
	})
	return conditions
}

// cheapestFirst puts plain comparisons of numbers before the rest, so that text
// is fetched for fewer rows. They cannot fail, and the others keep their order,
// so a condition that guards a later one still does.
func cheapestFirst(conditions []*Expr) []*Expr {
	cheap, dear := partition(conditions, func(e *Expr) bool {
		_, compares := comparisons[e.Name]
		return (compares || e.Name == "<>" || e.Name == "in") &&
			!slices.ContainsFunc(e.Args, func(arg *Expr) bool { return len(arg.Args) > 0 || arg.Type.IsText() })
	})
	return append(cheap, dear...)
}
