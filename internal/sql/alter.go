package sql

import (
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

func (b *binder) alter(tree *ast.AlterTableStmt) *Command {
	entry := b.userTable(tree.Table)
	return b.changing(!entry.Temporary, func(c *catalog.Change, _ []*vec.Vector) error {
		name := entry.Name
		for _, spec := range tree.Specs {
			if spec.Tp == ast.AlterTableRenameTable {
				name = b.rename(c, name, spec.NewTable)
				continue
			}
			a := &alteration{definition: b.redefinition(c.Catalog, c.Table(name)), change: c, old: c.Table(name).Schema().Columns}
			a.apply(spec)
			a.finish()
			if err := c.Redefine(name, a.Schema, a.conversion()); err != nil {
				return err
			}
		}
		return nil
	})
}

func (b *binder) renameTables(tree *ast.RenameTableStmt) *Command {
	// A later name may be one that the statement gives, and then it is as lasting as an earlier one.
	saves := slices.ContainsFunc(tree.TableToTables, func(pair *ast.TableToTable) bool {
		entry, found := b.Catalog.Lookup(b.ownName(pair.OldTable))
		return found && !entry.Temporary
	})
	return b.changing(saves, func(c *catalog.Change, _ []*vec.Vector) error {
		for _, pair := range tree.TableToTables {
			b.Catalog = c.Catalog
			b.rename(c, b.userTable(pair.OldTable).Name, pair.NewTable)
		}
		return nil
	})
}

func (b *binder) rename(c *catalog.Change, from string, to *ast.TableName) string {
	name := b.ownName(to)
	if old, found := c.Lookup(name); found && (old.Builtin == nil || old.Reserved) && !strings.EqualFold(from, name) {
		b.taken(old)
	}
	c.Rename(from, name)
	return name
}

// alteration is one change of an ALTER TABLE.
type alteration struct {
	*definition
	change *catalog.Change
	old    []catalog.Column
	// origins, unless nil, says that the rows must be written anew: each column from the old one at a place, or with -1 from its default.
	origins []int
}

func (a *alteration) apply(spec *ast.AlterTableSpec) {
	a.refuse(spec.Position != nil && spec.Position.Tp != ast.ColumnPositionNone, "FIRST or AFTER")
	switch spec.Tp {
	case ast.AlterTableAddColumns:
		a.refuse(len(spec.NewColumns) != 1 || len(spec.NewConstraints) > 0, "ADD of a list in brackets")
		if column := spec.NewColumns[0]; !spec.IfNotExists || a.Place(column.Name.Name.O) < 0 {
			a.add(column)
		}
	case ast.AlterTableDropColumn:
		if name := spec.OldColumnName.Name.O; !spec.IfExists || a.Place(name) >= 0 {
			a.dropColumn(a.columnPlace(name, a.Columns))
		}
	case ast.AlterTableModifyColumn, ast.AlterTableChangeColumn:
		old := spec.NewColumns[0].Name
		if spec.OldColumnName != nil {
			old = spec.OldColumnName
		}
		if !spec.IfExists || a.Place(old.Name.O) >= 0 {
			a.modify(a.columnPlace(old.Name.O, a.Columns), spec.NewColumns[0])
		}
	case ast.AlterTableRenameColumn:
		a.renameColumn(a.columnPlace(spec.OldColumnName.Name.O, a.Columns), spec.NewColumnName.Name.O)
	case ast.AlterTableAddConstraint:
		if !spec.Constraint.IfNotExists || !a.hasConstraint(spec.Constraint.Name) {
			a.addConstraint(spec.Constraint)
		}
	case ast.AlterTableDropPrimaryKey:
		a.dropConstraint(primaryName, false)
	case ast.AlterTableDropIndex, ast.AlterTableDropForeignKey:
		a.dropConstraint(spec.Name, spec.IfExists)
	case ast.AlterTableDropCheck:
		a.dropConstraint(spec.Constraint.Name, false)
	default:
		a.fail(position(a.rewritten.Start), "this form of ALTER TABLE is not implemented")
	}
}

// add writes no row if the default is a constant.
func (a *alteration) add(tree *ast.ColumnDef) {
	a.addColumn(tree)
	place := len(a.Columns) - 1
	column := &a.Columns[place]
	if column.Serial || slices.Contains(a.PrimaryKey(), place) {
		a.fail(a.atName(column.Name), "a PRIMARY KEY or AUTO_INCREMENT column cannot be added to a table")
	}
	if value := a.defaultOf(*column); value.Kind == plan.KindConstant {
		column.Fill = value.Value
	} else {
		a.origins = append(places(place), -1)
	}
}

func places(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}

func (a *alteration) dropColumn(place int) {
	name := a.Columns[place].Name
	refuse := func(format string, args ...any) {
		a.fail(a.atName(name), "column %s cannot be dropped: "+format, append([]any{name}, args...)...)
	}
	shift := func(columns []int, kind, owner string) {
		for i, column := range columns {
			if columns[i] -= int(vec.Bit(column > place)); column == place {
				refuse("drop the %s %s first", kind, owner)
			}
		}
	}
	if len(a.Columns) == 1 {
		refuse("it is the only one")
	} else if slices.Contains(a.PrimaryKey(), place) {
		refuse("it is in the PRIMARY KEY")
	}
	for _, x := range a.Indexes {
		shift(x.Columns, "index", x.Name)
	}
	for _, key := range a.ForeignKeys {
		shift(key.Columns, "foreign key", key.Name)
	}
	a.Checks = slices.DeleteFunc(a.Checks, func(check catalog.Check) bool {
		used := collect(dialect.NamesIn(check.Condition), a.Place)
		if slices.Contains(used, place) && slices.ContainsFunc(used, func(other int) bool { return other >= 0 && other != place }) {
			refuse("drop the constraint %s first", check.Name)
		}
		return slices.Contains(used, place)
	})
	a.origins, a.Columns = slices.Delete(places(len(a.Columns)), place, place+1), slices.Delete(a.Columns, place, place+1)
}

// modify gives a column a whole new definition. Without UNIQUE it loses the index that an earlier one made.
func (a *alteration) modify(place int, tree *ast.ColumnDef) {
	a.renameColumn(place, tree.Name.Name.O)
	if !slices.ContainsFunc(tree.Options, func(option *ast.ColumnOption) bool { return option.Tp == ast.ColumnOptionUniqKey }) {
		a.Indexes = slices.DeleteFunc(a.Indexes, func(x catalog.Index) bool {
			return strings.HasPrefix(x.Name, uniqueStem) && slices.Equal(x.Columns, []int{place})
		})
	}
	was := a.Columns[place]
	a.declareColumn(place, tree)
	if is := &a.Columns[place]; is.Type.Held == was.Type.Held && (is.Type.Name == was.Type.Name || is.Type.Held != vec.JSON && is.Type.Held != vec.Float) {
		is.Fill = was.Fill
	} else {
		a.origins = places(len(a.Columns))
	}
}

func (a *alteration) renameColumn(place int, to string) {
	from := a.Columns[place].Name
	if !strings.EqualFold(from, to) {
		a.requireNewColumn(to)
	}
	a.Columns[place].Name = to
	for i := range a.Checks {
		a.Checks[i].Condition = dialect.RenameIn(a.Checks[i].Condition, from, dialect.Quote(to))
	}
	follow := func(key *catalog.ForeignKey) {
		if at := slices.Index(key.ParentColumns, from); at >= 0 && strings.EqualFold(key.Parent, a.table) {
			key.ParentColumns[at] = to
		}
	}
	for i := range a.ForeignKeys {
		follow(&a.ForeignKeys[i])
	}
	a.change.EditReferences(a.table, follow)
}

// dropConstraint drops an index, a CHECK or a foreign key. A name that starts with the marker lists the last's columns.
func (d *definition) dropConstraint(name string, ifExists bool) {
	if columns, listed := strings.CutPrefix(name, dialect.Marker); listed {
		wanted := d.columnPlaces(strings.Split(columns, dialect.Marker), d.Columns)
		at := slices.IndexFunc(d.ForeignKeys, func(key catalog.ForeignKey) bool { return slices.Equal(key.Columns, wanted) })
		if at < 0 {
			d.fail(d.atName("foreign"), "%s has no foreign key on (%s)", d.table, strings.Join(d.Names(wanted), ", "))
		}
		name = d.ForeignKeys[at].Name
	}
	if !d.hasConstraint(name) && !ifExists {
		d.fail(d.atName(name), "%s has no index or constraint named %s", d.table, name)
	}
	d.Indexes = slices.DeleteFunc(d.Indexes, func(x catalog.Index) bool { return strings.EqualFold(x.Name, name) })
	d.Checks = slices.DeleteFunc(d.Checks, func(c catalog.Check) bool { return strings.EqualFold(c.Name, name) })
	d.ForeignKeys = slices.DeleteFunc(d.ForeignKeys, func(key catalog.ForeignKey) bool { return strings.EqualFold(key.Name, name) })
}

// conversion returns the way from old rows to new ones, or nil if they can stay.
func (a *alteration) conversion() func([]*vec.Vector) ([]*vec.Vector, error) {
	if a.origins == nil {
		return nil
	}
	return func(rows []*vec.Vector) ([]*vec.Vector, error) {
		s := a.newSite(rowsNamed(a.old, rows, a.table), nil, "ALTER")
		values := make([]*plan.Expr, len(a.origins))
		for i, origin := range a.origins {
			if origin < 0 {
				values[i] = a.defaultOf(a.Columns[i])
			} else {
				values[i] = a.assign(plan.Ref(s.from.columns[origin].column), a.Columns[i], a.atName(a.Columns[i].Name))
			}
		}
		return s.compute(values...)
	}
}

func (b *binder) analyze(operands []ast.ExprNode) *Command {
	entries := slices.DeleteFunc(b.Catalog.Entries(), func(e catalog.Entry) bool { return e.Table == nil || len(operands) > 0 })
	for _, operand := range operands {
		// The figures of a built-in table are always exact.
		if name := b.tableNamed(operand); b.entry(name, nil).Builtin == nil {
			entries = append(entries, b.userTable(name))
		}
	}
	saves := slices.ContainsFunc(entries, func(e catalog.Entry) bool { return !e.Temporary })
	return b.changing(saves, func(c *catalog.Change, _ []*vec.Vector) (err error) {
		for i := 0; err == nil && i < len(entries); i++ {
			err = c.Analyze(entries[i].Name)
		}
		return err
	})
}

// tableNamed returns the table that is an operand of a statement which the token pass has made a call.
func (b *binder) tableNamed(operand ast.ExprNode) *ast.TableName {
	name, ok := operand.(*ast.ColumnNameExpr)
	if !ok {
		b.fail(b.at(operand), "syntax error: expected the name of a table")
	}
	return &ast.TableName{Schema: name.Name.Table, Name: name.Name.Name}
}
