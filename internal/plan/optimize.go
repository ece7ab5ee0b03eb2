package plan

// Optimize rewrites a bound query, in place, into the form that the executor runs.
func Optimize(query *Relation) {
	prune := func(n Node) Node { return pruneColumns(n, setOf(query.Columns)) }
	rules := []func(Node) Node{pushFilters, chooseIndexes, orderJoins, chooseJoinMethods, keepTopRows, prune}
	if hasDependentJoin(query.Node) {
		// Decorrelation stores the outer query's rows, so they are first made few and narrow.
		rules = append([]func(Node) Node{pushFilters, prune, decorrelate}, rules...)
	}
	for _, rule := range rules {
		query.Node = rule(query.Node)
	}
	walk(query.Node, func(n Node) {
		for _, shared := range sharedBy(n) {
			shared.optimize()
		}
	})
}

func (s *Shared) optimize() {
	if !s.optimized && s.Node != nil {
		s.optimized = true
		Optimize(&s.Relation)
	}
}

func hasDependentJoin(root Node) (found bool) {
	walk(root, func(n Node) {
		join, ok := n.(*Join)
		found = found || ok && join.Dependent
	})
	return found
}
