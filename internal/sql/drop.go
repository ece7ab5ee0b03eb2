package sql

import (
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/sql/dialect"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

func (b *binder) drop(tree *ast.DropTableStmt) *Command {
	kind := "table"
	if tree.IsView {
		kind = "view"
	}
	var names []string
	saves := false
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
		names, saves = append(names, entry.Name), saves || !entry.Temporary
	}
	return b.changing(saves, func(c *catalog.Change, _ []*vec.Vector) error { return c.Drop(names...) })
}

func (b *binder) dropIndex(tree *ast.DropIndexStmt) *Command {
	b.refuse(tree.LockAlg != nil || tree.IsHypo, "INDEX with options")
	owners := b.Catalog.IndexOwners(tree.IndexName)
	if tree.Table.Name.O != dialect.Marker {
		named := b.userTable(tree.Table)
		owners = slices.DeleteFunc(owners, func(owner catalog.Entry) bool { return owner.Name != named.Name })
	}
	switch {
	case len(owners) > 1:
		b.fail(b.atName(tree.IndexName), "several tables have an index %s: write DROP INDEX %[1]s ON %s", tree.IndexName, owners[0].Name)
	case len(owners) == 1:
		d := b.redefinition(b.Catalog, owners[0].Table)
		d.dropConstraint(tree.IndexName, false)
		return b.redefining(owners[0], d)
	case !tree.IfExists:
		b.fail(b.atName(tree.IndexName), "unknown index %s", tree.IndexName)
	}
	return b.unchanged()
}
