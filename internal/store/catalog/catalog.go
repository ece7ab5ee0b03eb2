// Package catalog names what a statement can see: the store's own tables, and
// users' tables, views and indexes.
//
// A [Catalog] never changes. Each change returns a new one that shares what it
// can with the old, so a reader keeps one state with no lock, and a failed
// change leaves nothing behind. Changes are made one at a time, each to the
// newest catalog.
package catalog

import (
	"maps"
	"slices"
	"strings"

	"mqdb/internal/table"
)

// Catalog is one state of all tables and views. Names ignore case.
type Catalog struct{ entries map[string]Entry }

// Entry is a table or a view.
type Entry struct {
	Name string
	// Exactly one of these is set.
	Builtin table.Table
	Table   *Table
	View    *View
	// Temporary entries are never to be saved.
	Temporary bool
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

// New returns a catalog of built-in tables.
func New(builtins ...table.Table) *Catalog {
	c := &Catalog{entries: map[string]Entry{}}
	for _, t := range builtins {
		c.entries[t.Name()] = Entry{Name: t.Name(), Builtin: t}
	}
	return c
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

// With returns the catalog with an entry in place of any of its name.
func (c *Catalog) With(entry Entry) *Catalog {
	next := &Catalog{entries: maps.Clone(c.entries)}
	next.entries[strings.ToLower(entry.Name)] = entry
	return next
}

// Without returns the catalog without a user's table or view.
func (c *Catalog) Without(name string) *Catalog {
	next := &Catalog{entries: maps.Clone(c.entries)}
	delete(next.entries, strings.ToLower(name))
	return next
}

// IndexOwner returns the table that has the index of a name.
func (c *Catalog) IndexOwner(name string) (Entry, bool) {
	for _, entry := range c.entries {
		if entry.Table != nil && slices.ContainsFunc(entry.Table.indexes, named(name)) {
			return entry, true
		}
	}
	return Entry{}, false
}
