package plan

import "slices"

func collect[T, R any](list []T, f func(T) R) []R {
	out := make([]R, len(list))
	for i, element := range list {
		out[i] = f(element)
	}
	return out
}

func places[T, P any](list []T, place func(*T) P) []P {
	out := make([]P, len(list))
	for i := range list {
		out[i] = place(&list[i])
	}
	return out
}

func exprPlaces(exprs []*Expr) []**Expr { return places(exprs, func(e **Expr) **Expr { return e }) }
func itemPlaces(items []Item) []**Expr  { return places(items, func(i *Item) **Expr { return &i.Expr }) }
func keyPlaces(keys []SortKey) []**Expr {
	return places(keys, func(k *SortKey) **Expr { return &k.Expr })
}

func itemColumns(items []Item) []*Column {
	return collect(items, func(item Item) *Column { return item.Column })
}

// rewriteInputs replaces each child of n by what rule makes of it, and returns n.
func rewriteInputs(n Node, rule func(Node) Node) Node {
	for _, input := range n.inputs() {
		*input = rule(*input)
	}
	return n
}

// walk visits n and the nodes below it, parents first. It does not enter shared queries.
func walk(n Node, visit func(Node)) {
	visit(n)
	for _, input := range n.inputs() {
		walk(*input, visit)
	}
}

// ScanOf returns the scan below root that reads a column, or nil if none does.
func ScanOf(root Node, column *Column) (found *Scan) {
	walk(root, func(n Node) {
		if scan, ok := n.(*Scan); ok && slices.Contains(scan.Out, column) {
			found = scan
		}
	})
	return found
}

// RewriteExprs replaces each of the node's own expressions.
func RewriteExprs(n Node, rewrite func(*Expr) *Expr) {
	for _, e := range n.exprs() {
		*e = rewrite(*e)
	}
}

// RewriteAllExprs is [RewriteExprs] for a node and all those below it.
func RewriteAllExprs(root Node, rewrite func(*Expr) *Expr) {
	walk(root, func(n Node) { RewriteExprs(n, rewrite) })
}

// sharedBy returns the shared queries that the node itself reads.
func sharedBy(n Node) (all []*Shared) {
	if reuse, ok := n.(*Reuse); ok {
		return []*Shared{reuse.Shared}
	}
	for _, e := range n.exprs() {
		(*e).Any(func(part *Expr) bool {
			if part.Kind == KindSubquery {
				all = append(all, part.Subquery)
			}
			return false
		})
	}
	return all
}

// Readers returns the shared queries, at any depth below n, whose results depend on source.
func Readers(n Node, source *Shared) (readers []*Shared) {
	known := map[*Shared]bool{source: true}
	var search func(Node) bool
	search = func(root Node) (found bool) {
		walk(root, func(n Node) {
			for _, shared := range sharedBy(n) {
				if _, seen := known[shared]; !seen && shared.Node != nil {
					if known[shared] = search(shared.Node); known[shared] {
						readers = append(readers, shared)
					}
				}
				found = found || known[shared]
			}
		})
		return found
	}
	search(n)
	return readers
}

// OuterColumns returns the columns that n uses but that come from a query around it.
func OuterColumns(root Node) (outer []*Column) {
	known := columnSet{}
	walk(root, func(n Node) {
		for _, column := range introducedBy(n) {
			known[column] = true
		}
	})
	walk(root, func(n Node) {
		for _, e := range n.exprs() {
			(*e).EachColumn(func(column *Column) {
				if !known[column] {
					known[column], outer = true, append(outer, column)
				}
			})
		}
	})
	return outer
}

// introducedBy returns the columns that first exist in n. It may include others of its own.
func introducedBy(n Node) []*Column {
	switch n := n.(type) {
	case *Filter, *Sort, *Limit:
		return nil
	case *Join:
		return []*Column{n.Mark}
	default:
		return n.Columns()
	}
}

func filtered(input Node, conditions []*Expr) Node {
	if len(conditions) == 0 {
		return input
	}
	return &Filter{Input: input, Conditions: conditions}
}
