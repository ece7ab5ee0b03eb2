package plan

import (
	"cmp"
	"slices"

	"mqdb/internal/vec"
)

// chooseJoinMethods finds in each join's conditions a way to avoid trying every
// pair, and makes a left join store its smaller side.
func chooseJoinMethods(root Node) Node {
	walk(root, func(n Node) {
		join, ok := n.(*Join)
		if !ok {
			return
		}
		if join.Kind == Left && worthSwapping(joinPart{join.Left, 2 * estimateRows(join.Left)}, joinPart{join.Right, estimateRows(join.Right)}) {
			join.Kind, join.Left, join.Right = Right, join.Right, join.Left
		}
		s := joinSides{setOf(join.Left.Columns()), setOf(join.Right.Columns())}
		// under() leaves fewer pairs to check than the equality on document_id that often comes with it.
		for _, method := range []func(*Join) bool{s.byUnder, s.byKeys, s.byAnyKey, s.byBounds, s.byExtreme} {
			if method(join) {
				return
			}
		}
	})
	return root
}

type joinSides struct{ left, right columnSet }

// split reports whether x is computed from the left side alone, and y from the right.
func (s joinSides) split(x, y *Expr) bool {
	return !x.Volatile && !y.Volatile && x.within(s.left) && y.within(s.right)
}

func (s joinSides) byUnder(join *Join) bool {
	for i, e := range join.On {
		if !e.isCall("under") {
			continue
		}
		switch inner, outer := [2]*Expr(e.Args[:2]), [2]*Expr(e.Args[2:]); {
		case s.split(inner[0], outer[0]) && s.split(inner[1], outer[1]):
			join.Interval = &Interval{Left: inner, Right: outer, LeftInside: true}
		case s.split(outer[0], inner[0]) && s.split(outer[1], inner[1]):
			join.Interval = &Interval{Left: outer, Right: inner}
		default:
			continue
		}
		join.On = slices.Delete(join.On, i, i+1)
		return true
	}
	return false
}

func (s joinSides) byKeys(join *Join) bool {
	join.Keys, join.On = s.keys(join.On)
	return len(join.Keys) > 0
}

// keys separates the equalities between the two sides from the other conditions.
func (s joinSides) keys(conditions []*Expr) (keys []JoinKey, rest []*Expr) {
	for _, e := range conditions {
		switch equality := e.isCall("=") || e.isCall("is"); {
		case equality && s.split(e.Args[0], e.Args[1]):
			keys = append(keys, JoinKey{Left: e.Args[0], Right: e.Args[1], NullsMatch: e.Name == "is"})
		case equality && s.split(e.Args[1], e.Args[0]):
			keys = append(keys, JoinKey{Left: e.Args[1], Right: e.Args[0], NullsMatch: e.Name == "is"})
		default:
			rest = append(rest, e)
		}
	}
	return keys, rest
}

// byAnyKey serves an OR that has an equality in every alternative, taking from each the most selective.
func (s joinSides) byAnyKey(join *Join) bool {
	for _, e := range join.On {
		if e.Kind != KindOr {
			continue
		}
		rows := estimateRows(join.Right)
		var chosen []JoinKey
		for _, alternative := range e.Args {
			if keys, _ := s.keys(alternative.Conjuncts()); len(keys) > 0 {
				chosen = append(chosen, slices.MaxFunc(keys, func(x, y JoinKey) int {
					return cmp.Compare(distinctValues(x.Right, rows), distinctValues(y.Right, rows))
				}))
			}
		}
		if len(chosen) == len(e.Args) {
			join.Keys, join.AnyKey = chosen, true
			return true
		}
	}
	return false
}

// inequality is a condition that orders a value of the left side and one of the right.
type inequality struct {
	condition, left, right *Expr
	leftGreater, orEqual   bool
}

func (s joinSides) inequalities(conditions []*Expr) (all []inequality) {
	for _, e := range conditions {
		if _, compares := comparisons[e.Name]; !compares || e.Name == "=" {
			continue
		}
		for i := range 2 {
			if left, right := e.Args[i], e.Args[1-i]; s.split(left, right) && !left.isFixed() && !right.isFixed() {
				all = append(all, inequality{e, left, right, (e.Name[0] == '>') == (i == 0), len(e.Name) == 2})
			}
		}
	}
	return all
}

// byBounds makes an interval of two opposite inequalities on integers or times, such as those of BETWEEN.
func (s joinSides) byBounds(join *Join) bool {
	whole, _ := partition(s.inequalities(join.On), func(q inequality) bool { return q.left.Type == vec.Int || q.left.Type.IsTemporal() })
	above, below := partition(whole, func(q inequality) bool { return q.leftGreater })
	if len(above) == 0 || len(below) == 0 {
		return false
	}
	// Either side can be taken for the inner one, but the merge is fast only where
	// no inner interval runs backwards. A single value never does.
	leftInside := above[0].left.Equal(below[0].left) || !above[0].right.Equal(below[0].right) && comesFirst(above[0].left, below[0].left, join.Left)
	pre, post := below[0], above[0]
	if leftInside {
		pre, post = post, pre
	}
	join.Interval = &Interval{
		Left: [2]*Expr{pre.left, post.left}, Right: [2]*Expr{pre.right, post.right},
		LeftInside: leftInside, Closed: [2]bool{pre.orEqual, post.orEqual},
	}
	join.On = slices.DeleteFunc(join.On, func(e *Expr) bool { return e == pre.condition || e == post.condition })
	return true
}

// comesFirst guesses whether x is the start of a range that y ends, from the order of the node's columns.
func comesFirst(x, y *Expr, n Node) bool {
	for _, column := range n.Columns() {
		if only := (columnSet{column: true}); x.touches(only) || y.touches(only) {
			return x.touches(only)
		}
	}
	return false
}

// byExtreme serves a join that only asks whether one inequality holds for any
// right row. The least or the greatest of them settles that.
func (s joinSides) byExtreme(join *Join) bool {
	found := s.inequalities(join.On)
	if join.Kind.PairsRows() || len(join.On) != 1 || len(found) != 1 {
		return false
	}
	best := SortKey{Expr: found[0].right, Descending: !found[0].leftGreater, NullsLast: true}
	join.Right = &Sort{Input: join.Right, Keys: []SortKey{best}, Top: 1}
	return true
}
