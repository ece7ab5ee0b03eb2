package sql

import (
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/sql/dialect"
)

func (b *binder) drop(tree *ast.DropTableStmt) *Command {
	kind := "table"
	if tree.IsView {
		kind = "view"
	}
	left, saves := b.Catalog, false
	for _, name := range tree.Tables {
		if old, found := b.Catalog.Lookup(b.ownName(name)); (!found || old.Builtin != nil && !old.Reserved) && tree.IfExists {
			continue
		}
		entry := b.entry(name, nil)
		switch {
		case entry.Builtin != nil:
			b.fail(b.atName(entry.Name), "%s is a built-in table, and cannot be dropped", entry.Name)
		case entry.Kind() != kind:
			b.fail(b.atName(entry.Name), "%s is a %s: write DROP %s", entry.Name, entry.Kind(), strings.ToUpper(entry.Kind()))
		case tree.TemporaryKeyword != ast.TemporaryNone && !entry.Temporary:
			b.fail(b.atName(entry.Name), "%s is not temporary", entry.Name)
		}
		left, saves = left.Without(entry.Name), saves || !entry.Temporary
	}
	return leaving(left, saves)
}

func (b *binder) dropIndex(tree *ast.DropIndexStmt) *Command {
	b.refuse(tree.LockAlg != nil || tree.IsHypo, "INDEX with options")
	owner, found := b.Catalog.IndexOwner(tree.IndexName)
	if tree.Table.Name.O != dialect.Marker {
		found = found && b.userTable(tree.Table).Table == owner.Table
	}
	switch {
	case found:
		owner.Table = owner.Table.WithoutIndex(tree.IndexName)
		return b.storing(owner)
	case !tree.IfExists:
		b.fail(b.atName(tree.IndexName), "unknown index %s", tree.IndexName)
	}
	return leaving(b.Catalog, false)
}
