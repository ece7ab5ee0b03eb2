package plan

import (
	"cmp"
	"maps"
	"slices"
)

// orderJoins rebuilds each run of inner joins greedily: the two inputs whose
// join promises the fewest rows are joined first, until one is left. That takes
// quadratic time, where trying every order could not cope with dozens of tables.
func orderJoins(n Node) Node {
	join, ok := n.(*Join)
	if !ok || join.Kind != Inner {
		return rewriteInputs(n, orderJoins)
	}
	graph := &joinGraph{owner: map[*Column]int{}}
	graph.add(join)
	for range len(graph.parts) - 1 {
		graph.merge(graph.cheapestPair())
	}
	return graph.parts[0].node
}

// joinGraph is the inputs of a run of joins, and the conditions that are not yet applied.
type joinGraph struct {
	// parts has a nil node where one was merged into an earlier part.
	parts      []joinPart
	owner      map[*Column]int
	conditions []*Expr
}

type joinPart struct {
	node Node
	rows float64
}

type partPair [2]int

func (g *joinGraph) add(n Node) {
	if join, ok := n.(*Join); ok && join.Kind == Inner {
		g.add(join.Left)
		g.add(join.Right)
		g.conditions = append(g.conditions, join.On...)
		return
	}
	n = orderJoins(n)
	for _, column := range n.Columns() {
		g.owner[column] = len(g.parts)
	}
	g.parts = append(g.parts, joinPart{node: n, rows: estimateRows(n)})
}

// partsOf returns, in order, the parts that a condition uses.
func (g *joinGraph) partsOf(e *Expr) (parts []int) {
	e.EachColumn(func(column *Column) { parts = append(parts, g.owner[column]) })
	slices.Sort(parts)
	return slices.Compact(parts)
}

func (g *joinGraph) cheapestPair() (pair partPair, rows float64) {
	// Conditions on one pair mostly say the same thing twice (the same document,
	// and the next block), so only the strongest counts.
	sizes := map[partPair]float64{}
	for _, condition := range g.conditions {
		if parts := g.partsOf(condition); len(parts) == 2 {
			x, y := g.parts[parts[0]].rows, g.parts[parts[1]].rows
			size := x * y * joinShare(condition, min(x, y))
			if least, seen := sizes[partPair(parts)]; !seen || size < least {
				sizes[partPair(parts)] = size
			}
		}
	}
	if len(sizes) == 0 {
		pair = g.smallestParts()
		return pair, g.parts[pair[0]].rows * g.parts[pair[1]].rows
	}
	pair = slices.MinFunc(slices.Collect(maps.Keys(sizes)), func(p, q partPair) int {
		return cmp.Or(cmp.Compare(sizes[p], sizes[q]), slices.Compare(p[:], q[:]))
	})
	return pair, sizes[pair]
}

func (g *joinGraph) smallestParts() partPair {
	var live []int
	for i, part := range g.parts {
		if part.node != nil {
			live = append(live, i)
		}
	}
	slices.SortStableFunc(live, func(i, j int) int { return cmp.Compare(g.parts[i].rows, g.parts[j].rows) })
	return partPair{min(live[0], live[1]), max(live[0], live[1])}
}

func (g *joinGraph) merge(pair partPair, rows float64) {
	streamed, stored := g.parts[pair[0]], g.parts[pair[1]]
	for _, column := range stored.node.Columns() {
		g.owner[column] = pair[0]
	}
	if worthSwapping(streamed, stored) {
		streamed, stored = stored, streamed
	}
	join := &Join{Kind: Inner, Left: streamed.node, Right: stored.node, estimate: max(rows, 1)}
	join.On, g.conditions = partition(g.conditions, func(e *Expr) bool {
		return !slices.ContainsFunc(g.partsOf(e), func(part int) bool { return part != pair[0] })
	})
	g.parts[pair[0]], g.parts[pair[1]] = joinPart{node: join, rows: join.estimate}, joinPart{}
}

// worthSwapping reports whether a join should store its other side. Small joins
// stay as written, so that their rows come in the order that people expect.
func worthSwapping(streamed, stored joinPart) bool {
	// In a recursion, the side that is the same in every round is stored just once.
	if changes := readsWorkTable(stored.node); changes != readsWorkTable(streamed.node) {
		return changes
	}
	const small = 256
	return stored.rows > streamed.rows && stored.rows > small
}
