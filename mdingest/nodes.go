package mdingest

import (
	"mqdb/internal/mdnode"
	"mqdb/mdingest/internal/inline"
)

// InlineNodes parses one paragraph into the nodes of mqdb's own mq engine, whose
// types are internal. Programs use it through mq.
func InlineNodes(paragraph string, origin *mdnode.Origin, defined mdnode.Definitions) []*mdnode.Node {
	return inline.Nodes(paragraph, origin, defined)
}
