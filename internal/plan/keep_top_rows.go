package plan

// keepTopRows tells a sort under a limit how many rows are wanted, so that it need not store the rest.
func keepTopRows(root Node) Node {
	// Beyond this, sorting once is quicker than trimming over and over.
	const most = 100_000
	walk(root, func(n Node) {
		limit, ok := n.(*Limit)
		if !ok || limit.Count > most || limit.Offset > most {
			return
		}
		input := limit.Input
		for project, ok := input.(*Project); ok; project, ok = input.(*Project) {
			input = project.Input
		}
		if sort, ok := input.(*Sort); ok {
			sort.Top = limit.Offset + limit.Count
		}
	})
	return root
}
