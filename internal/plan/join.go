package plan

import (
	"slices"
)

// JoinKind says which rows a [Join] gives.
type JoinKind uint8

// The kinds of join.
const (
	Inner  JoinKind = iota // each matching pair
	Left                   // and each left row that has no match
	Right                  // and each right row that has no match
	Full                   // and both
	Single                 // each left row, with its first match if it has one
	Semi                   // each left row that has a match
	Anti                   // each left row that has none
	Mark                   // each left row, with whether it has a match
)

// PairsRows reports whether the right side's columns are among the join's.
func (k JoinKind) PairsRows() bool { return k <= Single }

// Join matches the rows of two nodes. The right side is held in memory, and the left streams past it.
type Join struct {
	Kind        JoinKind
	Left, Right Node
	On          []*Expr
	// Mark is the extra column of a Mark join.
	Mark *Column

	// Dependent says that Right is a subquery, which may use Left's columns.
	// Test is the comparison of its IN or ANY, which makes the mark NULL where
	// it is true for no row but NULL for some. Optimize leaves neither.
	Dependent bool
	Test      *Expr

	// Optimize moves what it can of On to Keys or Interval, which find matches
	// without trying every pair.
	Keys     []JoinKey
	Interval *Interval
	// AnyKey says that one equal key is enough to make a pair worth checking against On.
	AnyKey bool

	estimate float64
}

// JoinKey is an equality between the two sides of a join.
type JoinKey struct {
	Left, Right *Expr
	NullsMatch  bool
}

// Interval is a call of under() between the two sides of a join, or two
// inequalities that amount to one. Each side has a pre and a post.
type Interval struct {
	Left, Right [2]*Expr
	// LeftInside says that the left row is under the right one, and not the reverse.
	LeftInside bool
	// Closed says, for the pre and for the post, that the two sides' may be equal.
	Closed [2]bool
}

func (n *Join) Columns() []*Column { return appendColumns(nil, n) }

// appendColumns fills one list for a whole tree of joins. Rules ask for every
// join's columns, so a copy at each level would make planning cubic.
func appendColumns(list []*Column, n Node) []*Column {
	switch join, ok := n.(*Join); {
	case !ok:
		return append(list, n.Columns()...)
	case join.Kind.PairsRows():
		return appendColumns(appendColumns(list, join.Left), join.Right)
	case join.Kind == Mark:
		return append(appendColumns(list, join.Left), join.Mark)
	default:
		return appendColumns(list, join.Left)
	}
}

func (n *Join) inputs() []*Node { return []*Node{&n.Left, &n.Right} }

func (n *Join) exprs() []**Expr {
	all := exprPlaces(n.On)
	if n.Test != nil {
		all = append(all, &n.Test)
	}
	for i := range n.Keys {
		all = append(all, &n.Keys[i].Left, &n.Keys[i].Right)
	}
	if n.Interval != nil {
		all = slices.Concat(all, exprPlaces(n.Interval.Left[:]), exprPlaces(n.Interval.Right[:]))
	}
	return all
}

// SameRows returns the conditions under which two lists of columns hold the same values.
func SameRows(x, y []*Column) []*Expr {
	conditions := make([]*Expr, len(x))
	for i := range x {
		conditions[i] = Same(x[i], y[i])
	}
	return conditions
}
