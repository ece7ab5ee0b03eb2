package sql

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

// leaving returns a command whose outcome is already known.
func leaving(c *catalog.Catalog, saves bool) *Command {
	return &Command{Saves: saves, Apply: func([]*vec.Vector) (*catalog.Catalog, error) { return c, nil }}
}

// alreadyCreated reports whether IF NOT EXISTS leaves nothing to do, and fails if the name is taken.
func (b *binder) alreadyCreated(name *ast.TableName, kind string) bool {
	old, found := b.Catalog.Lookup(b.ownName(name))
	found = found && old.Builtin == nil
	switch {
	case old.Reserved:
		b.fail(b.atName(old.Name), "%s is a built-in table, and its name is reserved", old.Name)
	case found && !b.rewritten.IfNotExists && (!b.rewritten.OrReplace || old.Kind() != kind):
		b.fail(b.atName(old.Name), "%s %s already exists", old.Kind(), old.Name)
	}
	return found && b.rewritten.IfNotExists
}

// storing returns the command that puts an entry in the catalog.
func (b *binder) storing(entry catalog.Entry) *Command {
	return leaving(b.Catalog.With(entry), !entry.Temporary)
}

func (b *binder) createView(tree *ast.CreateViewStmt) *Command {
	if b.alreadyCreated(tree.ViewName, "view") {
		return leaving(b.Catalog, false)
	}
	if len(b.Params) > 0 {
		b.fail(position(b.rewritten.Parameters[0]), "a view cannot hold a parameter")
	}
	b.refuse(tree.CheckOption != ast.CheckOptionCascaded, "CHECK OPTION")
	old, _ := b.Catalog.Lookup(tree.ViewName.Name.O)
	b.viewQuery(tree, old.View)
	entry := catalog.Entry{Name: tree.ViewName.Name.O, View: &catalog.View{Definition: strings.Clone(b.rewritten.Written())}, Temporary: b.rewritten.Temporary}
	return b.storing(entry)
}

func (b *binder) createTable(tree *ast.CreateTableStmt) *Command {
	b.refuse(tree.ReferTable != nil, "LIKE in CREATE TABLE")
	b.refuse(tree.Partition != nil, "PARTITION")
	b.refuse(len(tree.Options) > 0 || tree.OnDuplicate != ast.OnDuplicateKeyHandlingError, "TABLE with options")
	b.refuse(tree.Select != nil && len(tree.Cols)+len(tree.Constraints) > 0, "AS SELECT after a list of columns")
	if b.alreadyCreated(tree.Table, "table") {
		return leaving(b.Catalog, false)
	}
	entry := catalog.Entry{Name: tree.Table.Name.O, Temporary: b.rewritten.Temporary}
	command := &Command{Saves: !entry.Temporary}
	var columns []catalog.Column
	var indexes []catalog.Index
	if tree.Select != nil {
		command.Query, columns = b.columnsOfQuery(tree.Select)
	} else {
		columns, indexes = b.tableElements(tree)
	}
	b.requireDistinctNames(entry.Name, columns)
	entry.Table = b.Catalog.NewTable(entry.Name, columns)
	for _, index := range indexes {
		// An empty table breaks no constraint.
		entry.Table, _ = entry.Table.WithIndex(index)
	}
	command.Apply = b.inserting(entry)
	return command
}

func (b *binder) requireDistinctNames(table string, columns []catalog.Column) {
	if len(columns) == 0 {
		b.fail(b.atName(table), "table %s needs a column", table)
	}
	seen := map[string]bool{}
	for _, column := range columns {
		if seen[strings.ToLower(column.Name)] {
			b.fail(b.atName(table), "table %s would have two columns named %s", table, column.Name)
		}
		seen[strings.ToLower(column.Name)] = true
	}
}

func (b *binder) columnsOfQuery(tree ast.Node) (*plan.Relation, []catalog.Column) {
	r := b.query(tree, &scope{})
	types := typesOf(r.Columns)
	columns := make([]catalog.Column, len(types))
	for i, t := range types {
		// Text holds whatever may be inserted later.
		if t == vec.Null {
			t, types[i] = vec.Text, vec.Text
		}
		columns[i] = catalog.Column{Name: r.names[i], Type: catalog.Type{Name: t.String(), Held: t}, Default: vec.NullValue(t)}
	}
	r = r.castTo(types)
	return &r.Relation, columns
}

func (b *binder) tableElements(tree *ast.CreateTableStmt) (columns []catalog.Column, indexes []catalog.Index) {
	for i, definition := range tree.Cols {
		column, keys := b.columnDefinition(definition, i)
		columns, indexes = append(columns, column), append(indexes, keys...)
	}
	for _, constraint := range tree.Constraints {
		b.refuse(constraint.Tp == ast.ConstraintCheck, "CHECK")
		b.refuse(constraint.Tp == ast.ConstraintForeignKey, "FOREIGN KEY")
		primary := constraint.Tp == ast.ConstraintPrimaryKey
		unique := slices.Contains([]ast.ConstraintType{ast.ConstraintUniq, ast.ConstraintUniqKey, ast.ConstraintUniqIndex}, constraint.Tp)
		b.refuse(!primary && !unique || constraint.Option != nil && !constraint.Option.IsEmpty(), "TABLE with this kind of index")
		indexes = append(indexes, catalog.Index{Columns: b.indexColumns(constraint.Keys, columns), Unique: true, Primary: primary})
	}
	hasKey := false
	for _, index := range indexes {
		if index.Primary && hasKey {
			b.fail(b.atName("primary"), "a table can have only one PRIMARY KEY")
		}
		hasKey = hasKey || index.Primary
		for _, column := range index.Columns {
			columns[column].NotNull = columns[column].NotNull || index.Primary
		}
	}
	return columns, indexes
}

func (b *binder) columnDefinition(tree *ast.ColumnDef, place int) (column catalog.Column, indexes []catalog.Index) {
	column.Name = tree.Name.Name.O
	at := b.atName(column.Name)
	if len(tree.Tp.GetElems()) != 1 {
		b.fail(at, "syntax error in the definition of column %s", column.Name)
	}
	column.Type = b.declaredType(tree.Tp.GetElems()[0], at)
	column.Default = vec.NullValue(column.Type.Held)
	for _, option := range tree.Options {
		switch option.Tp {
		case ast.ColumnOptionNull:
		case ast.ColumnOptionNotNull:
			column.NotNull = true
		case ast.ColumnOptionPrimaryKey, ast.ColumnOptionUniqKey:
			indexes = append(indexes, catalog.Index{Columns: []int{place}, Unique: true, Primary: option.Tp == ast.ColumnOptionPrimaryKey})
		case ast.ColumnOptionDefaultValue:
			column.Default = b.defaultValue(option.Expr, column, at)
		default:
			b.refuse(option.Tp == ast.ColumnOptionAutoIncrement, "AUTO_INCREMENT")
			b.refuse(option.Tp == ast.ColumnOptionCheck, "CHECK")
			b.refuse(option.Tp == ast.ColumnOptionReference, "REFERENCES")
			b.fail(at, "an option of column %s is not implemented", column.Name)
		}
	}
	return column, indexes
}

func (b *binder) defaultValue(tree ast.ExprNode, column catalog.Column, at position) vec.Value {
	operand := tree
	if signed, ok := tree.(*ast.UnaryOperationExpr); ok {
		operand = signed.V
	}
	if _, ok := operand.(*literal); !ok {
		b.fail(at, "a DEFAULT that is not a literal is not implemented")
	}
	value := b.assign(b.newSite(&source{}, nil, "DEFAULT").expr(tree), column, at)
	if value.Kind != plan.KindConstant {
		b.fail(at, "the DEFAULT of column %s is not a valid %s", column.Name, column.Type.Name)
	}
	return value.Value
}

// indexColumns returns the places of an index's columns. Their direction makes no difference to a lookup.
func (b *binder) indexColumns(parts []*ast.IndexPartSpecification, columns []catalog.Column) []int {
	return collect(parts, func(part *ast.IndexPartSpecification) int {
		b.refuse(part.Column == nil || part.Length > 0, "INDEX on an expression or a prefix")
		return b.columnPlace(part.Column.Name.O, columns)
	})
}

func (b *binder) columnPlace(name string, columns []catalog.Column) int {
	place := slices.IndexFunc(columns, func(c catalog.Column) bool { return strings.EqualFold(c.Name, name) })
	if place < 0 {
		known := collect(columns, func(c catalog.Column) string { return c.Name })
		b.fail(b.atName(name), "unknown column %s%s", name, didYouMean(name, known))
	}
	return place
}

func (b *binder) createIndex(tree *ast.CreateIndexStmt) *Command {
	b.refuse(tree.KeyType == ast.IndexKeyTypeFullText, "FULLTEXT")
	b.refuse(tree.IndexOption != nil && !tree.IndexOption.IsEmpty() || tree.LockAlg != nil, "INDEX with options")
	b.refuse(b.rewritten.OrReplace || b.rewritten.Temporary, "INDEX with TEMP or OR REPLACE")
	entry := b.userTable(tree.Table)
	if _, taken := b.Catalog.IndexOwner(tree.IndexName); taken && b.rewritten.IfNotExists {
		return leaving(b.Catalog, false)
	} else if taken {
		b.fail(b.atName(tree.IndexName), "index %s already exists", tree.IndexName)
	}
	var err error
	entry.Table, err = entry.Table.WithIndex(catalog.Index{
		Name: tree.IndexName, Unique: tree.KeyType == ast.IndexKeyTypeUnique,
		Columns: b.indexColumns(tree.IndexPartSpecifications, entry.Table.Definition()),
	})
	b.check(b.atName(tree.IndexName), err)
	return b.storing(entry)
}

// userTable returns a table that can be changed.
func (b *binder) userTable(name *ast.TableName) catalog.Entry {
	b.ownName(name)
	entry := b.entry(name, nil)
	if entry.Table == nil {
		what := fmt.Sprintf("%s is a view", entry.Name)
		if entry.Builtin != nil {
			what = fmt.Sprintf("%s comes from the Markdown files", entry.Name)
		}
		b.fail(b.atName(entry.Name), "%s, and cannot be changed", what)
	}
	return entry
}
