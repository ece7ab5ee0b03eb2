package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"mqdb/internal/table"
)

// Line is one line of EXPLAIN. Node is nil for the heading of a shared query.
type Line struct {
	Text string
	Node Node
}

// Explain describes an optimized plan: an operator a line, above its inputs.
func Explain(root Node) []Line {
	e := explainer{shown: map[*Shared]bool{}}
	e.node(root, "")
	return e.lines
}

type explainer struct {
	lines []Line
	shown map[*Shared]bool
}

func (e *explainer) node(n Node, indent string) {
	if text := describe(n); text != "" {
		e.lines = append(e.lines, Line{Text: indent + text, Node: n})
		indent += "  "
	}
	for _, input := range n.inputs() {
		e.node(*input, indent)
	}
	for _, shared := range sharedBy(n) {
		if !e.shown[shared] && shared.Node != nil {
			e.shown[shared] = true
			e.lines = append(e.lines, Line{Text: indent + "Once: " + shared.Name})
			e.node(shared.Node, indent+"  ")
		}
	}
}

// describe returns "" for a projection that computes nothing.
func describe(n Node) string {
	switch n := n.(type) {
	case *Scan:
		return describeScan(n)
	case *Values:
		return fmt.Sprintf("Values (%d)", len(n.Rows))
	case *Reuse:
		return "Read " + n.Shared.Name
	case *Filter:
		return "Filter " + briefList(n.Conditions, " AND ")
	case *Project:
		computed, _ := partition(n.Items, func(item Item) bool { return item.Expr.Kind != KindColumn })
		return clause("Project ", briefList(itemExprs(computed), ", "))
	case *Expand:
		return "Expand " + CallName(n.Name, false, n.Args)
	case *Aggregate:
		calls := collect(n.Calls, func(call *AggregateCall) string { return call.Column.Name })
		return "HashAggregate" + clause(" ", strings.Join(calls, ", ")) + clause(" by ", briefList(itemExprs(n.Keys), ", "))
	case *Join:
		return describeJoin(n)
	case *Sort:
		if n.Top > 0 {
			return fmt.Sprintf("TopN %d by %s", n.Top, describeOrder(n.Keys))
		}
		return "Sort by " + describeOrder(n.Keys)
	case *Limit:
		return describeLimit(n)
	case *Window:
		calls := collect(n.Calls, func(call *WindowCall) string { return call.Column.Name })
		return "Window " + strings.Join(calls, ", ") +
			clause(" partition by ", briefList(n.Partition, ", ")) + clause(" order by ", describeOrder(n.Order))
	case *Recursion:
		return "Recursion " + n.Work.Name
	default:
		return "UnionAll"
	}
}

func describeLimit(n *Limit) string {
	text := "Limit"
	if n.Count < math.MaxInt64 {
		text += fmt.Sprint(" ", n.Count)
	}
	if n.Offset > 0 {
		text += fmt.Sprint(" offset ", n.Offset)
	}
	return text
}

var opSymbols = map[table.Op]string{
	table.In: "=", table.Less: "<", table.LessOrEqual: "<=", table.Greater: ">", table.GreaterOrEqual: ">=",
}

func describeScan(n *Scan) string {
	columns := n.Table.Columns()
	names := collect(n.Positions, func(position int) string { return columns[position].Name })
	lookups := collect(n.Conditions, func(c Condition) string {
		test := opSymbols[c.Op] + " " + brief(c.Values[0])
		if len(c.Values) > 1 {
			test = "IN (" + briefList(c.Values, ", ") + ")"
		}
		return fmt.Sprintf("%s index (%s %s)", cmp.Or(n.Chosen, n.Table.Index(c.Position, c.Op)), columns[c.Position].Name, test)
	})
	return fmt.Sprintf("Scan %s [%s]%s", n.Table.Name(), strings.Join(names, ", "), clause(" using ", strings.Join(lookups, ", ")))
}

var joinKindNames = [...]string{"inner", "left", "right", "full", "single", "semi", "anti", "mark"}

func describeJoin(n *Join) string {
	method, on := "NestedLoopJoin", ""
	switch {
	case n.Interval != nil:
		inner, outer := n.Interval.Left[:], n.Interval.Right[:]
		if !n.Interval.LeftInside {
			inner, outer = outer, inner
		}
		method, on = "IntervalJoin", "under("+briefList(slices.Concat(inner, outer), ", ")+")"
		if closed := n.Interval.Closed; closed[0] || closed[1] {
			orEqual := map[bool]string{true: "="}
			on = fmt.Sprintf("%s >%s %s AND %s <%s %s", brief(inner[0]), orEqual[closed[0]], brief(outer[0]), brief(inner[1]), orEqual[closed[1]], brief(outer[1]))
		}
	case len(n.Keys) > 0:
		keys := collect(n.Keys, func(key JoinKey) string { return brief(key.Left) + " = " + brief(key.Right) })
		method, on = "HashJoin", strings.Join(keys, " AND ")
		if n.AnyKey {
			on = strings.Join(keys, " OR ")
		}
	}
	return method + " " + joinKindNames[n.Kind] + clause(" on ", on) + clause(" where ", briefList(n.On, " AND "))
}

func describeOrder(keys []SortKey) string {
	return strings.Join(collect(keys, func(key SortKey) string {
		if key.Descending {
			return brief(key.Expr) + " DESC"
		}
		return brief(key.Expr)
	}), ", ")
}

func clause(opening, text string) string {
	if text == "" {
		return ""
	}
	return opening + text
}

func briefList(exprs []*Expr, separator string) string {
	return strings.Join(collect(exprs, brief), separator)
}

func itemExprs(items []Item) []*Expr {
	return collect(items, func(item Item) *Expr { return item.Expr })
}
