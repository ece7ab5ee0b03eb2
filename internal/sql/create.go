package sql

import (
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

// alreadyCreated reports whether IF NOT EXISTS leaves nothing to do, and fails if the name is taken.
func (b *binder) alreadyCreated(name *ast.TableName, kind string) bool {
	old, found := b.Catalog.Lookup(b.ownName(name))
	found = found && old.Builtin == nil
	if old.Reserved || found && !b.rewritten.IfNotExists && (!b.rewritten.OrReplace || old.Kind() != kind) {
		b.taken(old)
	}
	return found && b.rewritten.IfNotExists
}

func (b *binder) taken(old catalog.Entry) {
	if old.Reserved {
		b.fail(b.atName(old.Name), "%s is a built-in table, and its name is reserved", old.Name)
	}
	b.fail(b.atName(old.Name), "%s %s already exists", old.Kind(), old.Name)
}

func (b *binder) createView(tree *ast.CreateViewStmt) *Command {
	if b.alreadyCreated(tree.ViewName, "view") {
		return b.unchanged()
	}
	if len(b.Params) > 0 {
		b.fail(position(b.rewritten.Parameters[0]), "a view cannot hold a parameter")
	}
	b.refuse(tree.CheckOption != ast.CheckOptionCascaded, "CHECK OPTION")
	old, _ := b.Catalog.Lookup(tree.ViewName.Name.O)
	b.viewQuery(tree, old.View)
	entry := catalog.Entry{Name: tree.ViewName.Name.O, View: &catalog.View{Definition: strings.Clone(b.rewritten.Written())}, Temporary: b.rewritten.Temporary}
	return b.changing(!entry.Temporary, func(c *catalog.Change, _ []*vec.Vector) error {
		c.Catalog = c.With(entry)
		return nil
	})
}

func (b *binder) createTable(tree *ast.CreateTableStmt) *Command {
	b.refuse(tree.ReferTable != nil, "LIKE in CREATE TABLE")
	b.refuse(tree.Partition != nil, "PARTITION")
	b.refuse(len(tree.Options) > 0 || tree.OnDuplicate != ast.OnDuplicateKeyHandlingError, "TABLE with options")
	b.refuse(tree.Select != nil && len(tree.Cols)+len(tree.Constraints) > 0, "AS SELECT after a list of columns")
	if b.alreadyCreated(tree.Table, "table") {
		return b.unchanged()
	}
	d := &definition{binder: b, catalog: b.Catalog, table: tree.Table.Name.O}
	var query *plan.Relation
	if tree.Select != nil {
		query = d.addColumnsOf(b.query(tree.Select, &scope{}))
	}
	for _, column := range tree.Cols {
		d.addColumn(column)
	}
	if len(d.Columns) == 0 {
		b.fail(b.atName(d.table), "table %s needs a column", d.table)
	}
	for _, constraint := range tree.Constraints {
		d.addConstraint(constraint)
	}
	d.finish()
	command := b.changing(!b.rewritten.Temporary, func(c *catalog.Change, rows []*vec.Vector) error {
		if err := c.Create(d.table, d.Schema, b.rewritten.Temporary); err != nil || rows == nil {
			return err
		}
		return c.Insert(d.table, rows)
	})
	command.Query = query
	return command
}

func (d *definition) addColumnsOf(r result) *plan.Relation {
	types := typesOf(r.Columns)
	for i, t := range types {
		// Text holds whatever may be inserted later.
		if t == vec.Null {
			types[i] = vec.Text
		}
		d.requireNewColumn(r.names[i])
		d.Columns = append(d.Columns, catalog.NewColumn(r.names[i], catalog.TypeOf(types[i])))
	}
	r = r.castTo(types)
	return &r.Relation
}

func (b *binder) createIndex(tree *ast.CreateIndexStmt) *Command {
	b.refuse(tree.LockAlg != nil, "INDEX with options")
	b.refuse(b.rewritten.OrReplace || b.rewritten.Temporary, "INDEX with TEMP or OR REPLACE")
	entry := b.userTable(tree.Table)
	if taken := len(b.Catalog.IndexOwners(tree.IndexName)) > 0; taken && b.rewritten.IfNotExists {
		return b.unchanged()
	} else if taken {
		b.fail(b.atName(tree.IndexName), "index %s already exists", tree.IndexName)
	}
	kind, known := map[ast.IndexKeyType]catalog.IndexKind{
		ast.IndexKeyTypeNone: catalog.Plain, ast.IndexKeyTypeUnique: catalog.Unique, ast.IndexKeyTypeFullText: catalog.Fulltext,
	}[tree.KeyType]
	b.refuse(!known, "INDEX of this kind")
	d := b.redefinition(b.Catalog, entry.Table)
	d.addIndex(tree.IndexName, kind, d.keyColumns(tree.IndexPartSpecifications), tree.IndexOption)
	d.requireSearchable()
	return b.redefining(entry, d)
}

func (b *binder) redefining(entry catalog.Entry, d *definition) *Command {
	return b.changing(!entry.Temporary, func(c *catalog.Change, _ []*vec.Vector) error { return c.Redefine(entry.Name, d.Schema, nil) })
}
