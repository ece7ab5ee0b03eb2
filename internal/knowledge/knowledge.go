// Package knowledge derives from the blocks the tables that people ask of their
// notes: sections, links, tasks, tags, front matter, diagnostics, and the rows
// of Markdown tables.
//
// Nothing here is stored. Each table is computed from a snapshot's blocks as a
// query scans it, so it is right after any change, and on any store. Conditions
// on the columns that come from the blocks reach the blocks' indexes.
package knowledge

import (
	"sync"

	"mqdb/internal/store/lru"
	"mqdb/internal/survey"
	"mqdb/internal/table"
)

// Snapshot is one state of a store.
type Snapshot interface {
	Blocks() table.Table
	Documents() table.Table
	Survey() (*survey.Survey, error)
}

// source is a snapshot, and what has been worked out from it.
type source struct {
	Snapshot
	cache *lru.Cache
	// parsedLinks holds a slot for each batch of a whole scan of links, by its first block.
	parsedLinks sync.Map
	targets     lazy[*targets]
	pages       lazy[pages]
}

// Tables returns the tables of a snapshot. It reads nothing.
func Tables(snapshot Snapshot, cache *lru.Cache) []table.Table {
	s := &source{Snapshot: snapshot, cache: cache}
	return []table.Table{s.sections(), s.links(), s.tasks(), s.tags(), s.frontMatter(), diagnostics{s}}
}
