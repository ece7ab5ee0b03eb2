package plan

import "slices"

// chooseJoinMethods finds in each join's conditions an interval or hash keys,
// and makes a left join store its smaller side.
func chooseJoinMethods(root Node) Node {
	walk(root, func(n Node) {
		join, ok := n.(*Join)
		if !ok {
			return
		}
		if join.Kind == Left && worthSwapping(2*estimateRows(join.Left), estimateRows(join.Right)) {
			join.Kind, join.Left, join.Right = Right, join.Right, join.Left
		}
		sides := joinSides{setOf(join.Left.Columns()), setOf(join.Right.Columns())}
		// An interval leaves fewer pairs to check than the equality on document_id that often comes with it.
		for i, condition := range join.On {
			if join.Interval = sides.interval(condition); join.Interval != nil {
				join.On = slices.Delete(join.On, i, i+1)
				return
			}
		}
		join.On = slices.DeleteFunc(join.On, func(condition *Expr) bool {
			key, ok := sides.key(condition)
			if ok {
				join.Keys = append(join.Keys, key)
			}
			return ok
		})
	})
	return root
}

type joinSides struct{ left, right columnSet }

// split reports whether x is computed from the left side alone, and y from the right.
func (s joinSides) split(x, y *Expr) bool {
	return !x.Volatile && !y.Volatile && x.within(s.left) && y.within(s.right)
}

func (s joinSides) key(e *Expr) (JoinKey, bool) {
	for i := 0; (e.isCall("=") || e.isCall("is")) && i < 2; i++ {
		if s.split(e.Args[i], e.Args[1-i]) {
			return JoinKey{Left: e.Args[i], Right: e.Args[1-i], NullsMatch: e.Name == "is"}, true
		}
	}
	return JoinKey{}, false
}

func (s joinSides) interval(e *Expr) *Interval {
	if !e.isCall("under") {
		return nil
	}
	inner, outer := [2]*Expr(e.Args[:2]), [2]*Expr(e.Args[2:])
	switch {
	case s.split(inner[0], outer[0]) && s.split(inner[1], outer[1]):
		return &Interval{Left: inner, Right: outer, LeftInside: true}
	case s.split(outer[0], inner[0]) && s.split(outer[1], inner[1]):
		return &Interval{Left: outer, Right: inner}
	default:
		return nil
	}
}
