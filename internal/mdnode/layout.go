package mdnode

// group is a run of nodes that make one block: a paragraph, a table, or a single other node.
type group []*Node

// groups puts back the structure that flat nodes lack: paragraphs and tables
// become groups, and sub-items go inside their items.
//
// Loose nodes were picked from a document, so two inline nodes share a
// paragraph only if they were neighbours in one.
func groups(nodes []*Node, loose bool) (all []group) {
	nodes = nest(spread(nil, nodes))
	for start, end := 0, 1; start < len(nodes); start, end = end, end+1 {
		for end < len(nodes) && continues(nodes[end-1], nodes[end], loose) {
			end++
		}
		all = append(all, nodes[start:end])
	}
	return all
}

func spread(dst, nodes []*Node) []*Node {
	for _, n := range nodes {
		if n.Kind == Fragment {
			dst = spread(dst, n.Children())
		} else {
			dst = append(dst, n)
		}
	}
	return dst
}

func continues(before, n *Node, loose bool) bool {
	switch {
	case before.IsInline() && n.IsInline() && loose:
		return n.Origin != nil && before.Origin == n.Origin && before.Index+1 == n.Index
	case before.IsInline() && n.IsInline():
		return before.Origin == n.Origin || before.Origin == nil || n.Origin == nil
	case before.Kind == TableCell && n.Kind == TableCell:
		return n.Row > before.Row || n.Row == before.Row && n.Column > before.Column
	case before.Kind == TableAlign && n.Kind == TableCell:
		return n.Row > 0
	default:
		return isTablePart(before) && isTablePart(n) && (before.Kind != TableAlign || n.Kind != TableAlign)
	}
}

func isTablePart(n *Node) bool {
	return n.Kind == TableCell || n.Kind == TableAlign || n.Kind == TableRow
}

// nest moves the items that follow an item at a deeper level among its
// children, in place. A sub-item goes back to where it was written.
func nest(nodes []*Node) []*Node {
	kept := nodes[:0]
	for start, end := 0, 1; start < len(nodes); start, end = end, end+1 {
		n := nodes[start]
		for n.Kind == Item && end < len(nodes) && nodes[end].Kind == Item && nodes[end].Level > n.Level {
			end++
		}
		if end > start+1 {
			n = n.WithChildren(merge(n.Children(), nodes[start+1:end]))
		}
		kept = append(kept, n)
	}
	return kept
}

func merge(children, items []*Node) []*Node {
	merged := make([]*Node, 0, len(children)+len(items))
	for _, child := range children {
		for len(items) > 0 && items[0].Precedes(child) {
			merged, items = append(merged, items[0]), items[1:]
		}
		merged = append(merged, child)
	}
	return append(merged, items...)
}

// spaced reports whether a blank line belongs between two neighbouring groups.
func spaced(before, after group) bool {
	last, first := before[len(before)-1], after[0]
	if last.Origin != nil && first.Origin != nil && first.Origin.Span.StartLine > 0 {
		adjacent := first.Origin.Span.StartLine == last.Origin.Span.EndLine+1
		// What stood between two paragraphs, or kept a block apart, may have been left out.
		return !adjacent || first.IsInline() && !endsItself(last) || first.Kind == Code && first.Indented
	}
	if first.Kind == Item {
		interrupts := len(first.Children()) > 0 && (!first.Ordered || first.Start+first.Index == 1)
		return last.Kind != Item && (!last.IsInline() || first.Level == 0 || !interrupts)
	}
	return !last.Verbatim || !first.Verbatim
}

// endsItself reports whether a line of text right under n starts a paragraph.
func endsItself(n *Node) bool {
	const closed Kinds = 1<<Heading | 1<<Code | 1<<Math | 1<<YAML | 1<<TOML | 1<<Rule | 1<<Definition
	return closed.Has(n.Kind)
}
