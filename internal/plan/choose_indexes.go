package plan

import (
	"slices"

	"mqdb/internal/table"
)

// comparisons gives an operator's condition, and its condition with the sides swapped.
var comparisons = map[string][2]table.Op{
	"=":  {table.In, table.In},
	"<":  {table.Less, table.Greater},
	"<=": {table.LessOrEqual, table.GreaterOrEqual},
	">":  {table.Greater, table.Less},
	">=": {table.GreaterOrEqual, table.LessOrEqual},
}

// chooseIndexes hands a table the conditions that its indexes answer.
func chooseIndexes(n Node) Node {
	rewriteInputs(n, chooseIndexes)
	filter, ok := n.(*Filter)
	if !ok {
		return n
	}
	scan, ok := filter.Input.(*Scan)
	if !ok {
		return n
	}
	if chooser, ok := scan.Table.(table.Chooser); ok {
		scan.choose(chooser, filter.Conditions)
		return n
	}
	var rest []*Expr
	for _, e := range filter.Conditions {
		for _, part := range splitUnder(e) {
			if condition, ok := scan.conditionFor(part); ok && scan.Table.Index(condition.Position, condition.Op) != "" {
				scan.Conditions = append(scan.Conditions, condition)
			} else {
				rest = append(rest, part)
			}
		}
	}
	return filtered(scan, rest)
}

func (n *Scan) choose(t table.Chooser, conditions []*Expr) {
	var candidates []Condition
	for _, e := range conditions {
		if condition, ok := n.conditionFor(e); ok {
			candidates = append(candidates, condition)
		}
	}
	index, used := t.Choose(collect(candidates, Condition.known))
	n.Chosen, n.Conditions = index, collect(used, func(i int) Condition { return candidates[i] })
}

// splitUnder turns under() with one fixed interval into two range predicates.
func splitUnder(e *Expr) []*Expr {
	if a := e.Args; e.isCall("under") && (a[0].isFixed() && a[1].isFixed() || a[2].isFixed() && a[3].isFixed()) {
		return []*Expr{mustCall(">", a[0], a[2]), mustCall("<", a[1], a[3])}
	}
	return []*Expr{e}
}

func (n *Scan) conditionFor(e *Expr) (Condition, bool) {
	on := func(column *Expr, op table.Op, values ...*Expr) (Condition, bool) {
		at := slices.Index(n.Out, column.Column)
		if at < 0 {
			return Condition{}, false
		}
		return Condition{Position: n.Positions[at], Op: op, Values: values}, true
	}
	ops, compares := comparisons[e.Name]
	switch {
	case compares && e.Args[1].isFixed():
		return on(e.Args[0], ops[0], e.Args[1])
	case compares && e.Args[0].isFixed():
		return on(e.Args[1], ops[1], e.Args[0])
	case e.isCall("in"):
		return on(e.Args[0], table.In, collect(e.List, Constant)...)
	case e.Kind == KindOr:
		return n.conditionForAny(e.Args)
	default:
		return Condition{}, false
	}
}

// conditionForAny merges alternatives that are all equalities on one column.
func (n *Scan) conditionForAny(alternatives []*Expr) (merged Condition, ok bool) {
	for i, e := range alternatives {
		condition, ok := n.conditionFor(e)
		if !ok || condition.Op != table.In || i > 0 && condition.Position != merged.Position {
			return Condition{}, false
		}
		merged = Condition{Position: condition.Position, Op: table.In, Values: append(merged.Values, condition.Values...)}
	}
	return merged, true
}
