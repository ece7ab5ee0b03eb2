package mdnode

import "strings"

// AddressNodes estimates the nodes that the bare addresses of a long paragraph will
// give, so that a budget can refuse them first. The parser bounds all other kinds itself.
func AddressNodes(paragraph string) int {
	// Each is a link, its text, and the text before it.
	const long, nodesEach = 64 << 10, 3
	if len(paragraph) < long {
		return 0
	}
	return nodesEach * (strings.Count(paragraph, "@") + strings.Count(paragraph, "www.") + strings.Count(paragraph, "://"))
}
