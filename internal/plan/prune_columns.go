package plan

import (
	"maps"
	"slices"
)

// pruneColumns drops what no node above needs. A column that merely streams
// through costs nothing, since it is never fetched, so only the inputs that an
// operator stores are narrowed to exactly what is needed.
func pruneColumns(n Node, needed columnSet) Node {
	switch n := n.(type) {
	case *Scan:
		n.Positions, n.Out = keepNeeded(n.Positions, n.Out, needed), keepNeeded(n.Out, n.Out, needed)
		return n
	case *Project:
		n.Items = keepNeeded(n.Items, n.Columns(), needed)
		needed = nil
	case *Aggregate:
		n.Calls = slices.DeleteFunc(n.Calls, func(call *AggregateCall) bool { return !needed[call.Column] })
		needed = nil
	case *Window:
		n.Calls = slices.DeleteFunc(n.Calls, func(call *WindowCall) bool { return !needed[call.Column] })
		if len(n.Calls) == 0 {
			return pruneColumns(n.Input, needed)
		}
		n.Input = computeEarly(n, n.Input, needed)
	case *Sort:
		n.Input = computeEarly(n, n.Input, needed)
	case *Union:
		for i, branch := range n.Branches {
			n.Branches[i].Columns = keepNeeded(branch.Columns, n.Out, needed)
			pruneRelation(&n.Branches[i])
		}
		n.Out = keepNeeded(n.Out, n.Out, needed)
		return n
	case *Recursion:
		pruneRelation(&n.Anchor)
		pruneRelation(&n.Step)
		return n
	}
	below := make(columnSet, len(needed))
	maps.Copy(below, needed)
	for _, e := range n.exprs() {
		below.addUses(*e)
	}
	switch n := n.(type) {
	case *Join:
		pruneJoin(n, below)
	case *Sort:
		n.Input = narrowed(n.Input, below)
	case *Window:
		n.Input = narrowed(n.Input, below)
	default:
		rewriteInputs(n, func(input Node) Node { return pruneColumns(input, below) })
	}
	return n
}

// computeEarly moves below a node that stores its input the expressions of text that is not needed after
// it. So a sort by the length of a text holds only the lengths.
func computeEarly(n, input Node, needed columnSet) Node {
	columns := input.Columns()
	available := setOf(columns)
	var items []Item
	for _, place := range n.exprs() {
		e := *place
		if e.Kind != KindColumn && e.within(available) && e.Any(func(part *Expr) bool {
			return part.Kind == KindColumn && part.Type.IsText() && !needed[part.Column]
		}) {
			items = append(items, NewItem(e))
			*place = Ref(items[len(items)-1].Column)
		}
	}
	if items == nil {
		return input
	}
	return &Project{Input: input, Items: append(PassOn(columns), items...)}
}

func pruneRelation(r *Relation) { r.Node = pruneColumns(r.Node, setOf(r.Columns)) }

func pruneJoin(n *Join, needed columnSet) {
	n.Right = narrowed(n.Right, needed)
	if !n.Dependent {
		n.Left = pruneColumns(n.Left, needed)
		return
	}
	maps.Copy(needed, setOf(OuterColumns(n.Right)))
	n.Left = narrowed(n.Left, needed)
}

func narrowed(n Node, needed columnSet) Node {
	n = pruneColumns(n, needed)
	all := n.Columns()
	if kept := keepNeeded(all, all, needed); len(kept) < len(all) {
		return &Project{Input: n, Items: PassOn(kept)}
	}
	return n
}

// keepNeeded returns the elements of list that stand where columns has a needed one.
func keepNeeded[T any](list []T, columns []*Column, needed columnSet) []T {
	var kept []T
	for i, column := range columns {
		if needed[column] {
			kept = append(kept, list[i])
		}
	}
	return kept
}
