package plan

import "slices"

// SteadyJoins returns the joins of a recursion's step whose stored side can serve every round.
func (n *Recursion) SteadyJoins() (steady []*Join) {
	walk(n.Step.Node, func(n Node) {
		join, ok := n.(*Join)
		if !ok || join.Kind == Right || join.Kind == Full || readsWorkTable(join.Right) {
			return
		}
		varies := slices.ContainsFunc(sharedBy(join), isWorkTable)
		walk(join.Right, func(n Node) {
			varies = varies || slices.ContainsFunc(n.exprs(), func(e **Expr) bool { return (*e).Volatile })
		})
		if !varies {
			steady = append(steady, join)
		}
	})
	return steady
}

func readsWorkTable(root Node) (found bool) {
	walk(root, func(n Node) { found = found || slices.ContainsFunc(sharedBy(n), isWorkTable) })
	return found
}

// isWorkTable reports whether s is the work table of a recursion, or is computed from one.
func isWorkTable(s *Shared) bool {
	if s.fromWork == nil {
		s.fromWork = new(s.Node == nil || readsWorkTable(s.Node))
	}
	return *s.fromWork
}
