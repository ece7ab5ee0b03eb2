// Package catalog names what a statement can see: the store's own tables, and
// users' tables, views and indexes.
//
// A [Catalog] never changes. Each change returns a new one that shares what it
// can with the old, so a reader keeps one state with no lock, and a failed
// change leaves nothing behind. A [Change] makes them, and keeps the constraints.
package catalog

import (
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"mqdb/internal/store/lru"
	"mqdb/internal/table"
)

// Catalog is one state of all tables and views. Names ignore case.
type Catalog struct {
	entries map[string]Entry
	// builtins are those that a user's entry may hide.
	builtins map[string]Entry
	attached map[string]*Catalog
	cache    *lru.Cache
	// successors is what the last Save on top of this catalog left in each extent.
	successors *atomic.Pointer[owners]
}

// Entry is a table or a view.
type Entry struct {
	Name string
	// Exactly one of these is set.
	Builtin table.Table
	Table   *Table
	View    *View
	// Temporary entries are never to be saved.
	Temporary bool
	// Reserved says that no user's table can take a built-in one's name.
	Reserved bool
}

// View is a named query. It is bound anew at each use, so it follows the tables that it names.
type View struct {
	// Definition is the whole CREATE VIEW statement.
	Definition string
}

// Rows returns the entry's table, or nil for a view.
func (e Entry) Rows() table.Table {
	if e.Table != nil {
		return e.Table
	}
	return e.Builtin
}

// Kind returns "built-in", "table" or "view".
func (e Entry) Kind() string {
	switch {
	case e.Builtin != nil:
		return "built-in"
	case e.Table != nil:
		return "table"
	default:
		return "view"
	}
}

// New returns a catalog of built-in tables whose names are reserved.
func New(cache *lru.Cache, builtins ...table.Table) *Catalog {
	c := &Catalog{entries: map[string]Entry{}, cache: cache, successors: new(atomic.Pointer[owners])}
	for _, t := range builtins {
		c.entries[t.Name()] = Entry{Name: t.Name(), Builtin: t, Reserved: true}
	}
	return c
}

// WithBuiltins returns the catalog with built-in tables that a user's table or view of the same name hides.
func (c *Catalog) WithBuiltins(tables ...table.Table) *Catalog {
	next := c.clone()
	next.builtins = map[string]Entry{}
	for _, t := range tables {
		next.builtins[t.Name()] = Entry{Name: t.Name(), Builtin: t}
	}
	maps.Copy(next.entries, next.builtins)
	return next
}

// Builtins returns a catalog of the built-in tables alone, those that a user's entries hide too.
func (c *Catalog) Builtins() *Catalog {
	next := c.clone()
	maps.DeleteFunc(next.entries, func(_ string, e Entry) bool { return e.Builtin == nil })
	maps.Copy(next.entries, c.builtins)
	return next
}

// isTaken reports whether a new entry cannot have a name.
func (c *Catalog) isTaken(name string) bool {
	entry, found := c.Lookup(name)
	return found && (entry.Builtin == nil || entry.Reserved)
}

// Lookup returns the table or view of a name.
func (c *Catalog) Lookup(name string) (Entry, bool) {
	entry, found := c.entries[strings.ToLower(name)]
	return entry, found
}

// Entries returns every table and view, by name.
func (c *Catalog) Entries() []Entry {
	var entries []Entry
	for _, key := range slices.Sorted(maps.Keys(c.entries)) {
		entries = append(entries, c.entries[key])
	}
	return entries
}

func (c *Catalog) clone() *Catalog {
	next := *c
	next.entries = maps.Clone(c.entries)
	return &next
}

// With returns the catalog with entries in place of any of their names.
func (c *Catalog) With(entries ...Entry) *Catalog {
	if len(entries) == 0 {
		return c
	}
	next := c.clone()
	for _, entry := range entries {
		next.entries[strings.ToLower(entry.Name)] = entry
	}
	return next
}

// without returns the catalog without a user's table or view.
func (c *Catalog) without(name string) *Catalog {
	next := c.clone()
	delete(next.entries, strings.ToLower(name))
	if builtin, hidden := c.builtins[strings.ToLower(name)]; hidden {
		next.entries[builtin.Name] = builtin
	}
	return next
}

// ToSave returns what a store should hold once a change has made c of before.
// The saved entries that temporary ones were hiding are part of neither, and come from stored.
func (c *Catalog) ToSave(before, stored *Catalog) *Catalog {
	next := c.clone()
	for key, entry := range stored.entries {
		if now, exists := c.entries[key]; now.Temporary || (!exists || now.Builtin != nil) && before.entries[key].Temporary {
			next.entries[key] = entry
		}
	}
	return next
}

// Attaching returns the catalog with others beside it, by their names in lower case.
func (c *Catalog) Attaching(others map[string]*Catalog) *Catalog {
	next := *c
	next.attached = others
	return &next
}

// Attached returns the catalogs beside this one.
func (c *Catalog) Attached() map[string]*Catalog { return c.attached }

// IndexOwners returns the tables that have an index of a name.
func (c *Catalog) IndexOwners(name string) []Entry {
	return slices.DeleteFunc(c.Entries(), func(e Entry) bool { return e.Table == nil || e.Table.schema.IndexPlace(name) < 0 })
}
