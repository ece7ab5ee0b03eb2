package sql

import (
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

func (b *binder) insert(tree *ast.InsertStmt) *Command {
	name := tree.Table.TableRefs.Left.(*ast.TableSource).Source.(*ast.TableName)
	b.refuse(len(tree.PartitionNames) > 0, "PARTITION")
	if b.writesBack(name, "INSERT") {
		return b.insertBlocks(tree)
	}
	entry := b.userTable(name)
	rows := b.insertedRows(tree, entry.Name, entry.Table.Schema().Columns)
	conflict := b.conflict(tree, entry.Table)
	command := b.changing(!entry.Temporary, func(c *catalog.Change, rows []*vec.Vector) error {
		if conflict == nil {
			return c.Insert(entry.Name, rows)
		}
		return c.Upsert(entry.Name, rows, *conflict)
	})
	command.Query, command.Action = &rows.Relation, "Insert into "+entry.Name
	return command
}

// conflict returns what an INSERT does with a key that is taken, or nil if that is an error.
func (b *binder) conflict(tree *ast.InsertStmt, t *catalog.Table) *catalog.Conflict {
	if !tree.IsReplace && !tree.IgnoreErr && len(tree.OnDuplicate) == 0 {
		return nil
	}
	on, columns := &catalog.Conflict{Replace: tree.IsReplace}, t.Schema().Columns
	if key := b.rewritten.ConflictKey; key != "" {
		if on.Key = b.columnPlaces(strings.Split(key, dialect.Marker), columns); t.Schema().UniqueIndex(on.Key) == nil {
			b.fail(b.atName("conflict"), "%s has no PRIMARY KEY or UNIQUE on just these columns", t.Name())
		}
	}
	if len(tree.OnDuplicate) == 0 {
		return on
	}
	on.Places = b.columnPlaces(collect(tree.OnDuplicate, func(a *ast.Assignment) string { return a.Column.Name.O }), columns)
	bind := func(rows []*vec.Vector) (s *site, values []*plan.Expr) {
		s = b.newSite(rowsNamed(columns, rows, t.Name(), dialect.Proposed), nil, "SET")
		for i, assignment := range tree.OnDuplicate {
			values = append(values, s.assigned(assignment.Expr, columns[on.Places[i]]))
		}
		return s, values
	}
	// A fault is reported even if no row conflicts.
	bind(nil)
	on.Merge = func(old, proposed []*vec.Vector) ([]*vec.Vector, error) {
		s, values := bind(append(old[:len(old):len(old)], proposed...))
		return s.compute(values...)
	}
	return on
}

// insertedRows returns the rows of an INSERT, with all of a table's columns.
func (b *binder) insertedRows(tree *ast.InsertStmt, table string, columns []catalog.Column) result {
	in := &insertion{binder: b, table: table, columns: columns, defaults: make([]*plan.Expr, len(columns))}
	in.places = b.columnPlaces(collect(tree.Columns, func(c *ast.ColumnName) string { return c.Name.O }), columns)
	onlyDefaults := len(tree.Lists) > 0 && len(tree.Lists[0]) == 0
	for i := 0; len(tree.Columns) == 0 && !onlyDefaults && i < len(columns); i++ {
		in.places = append(in.places, i)
	}
	if tree.Select == nil {
		return in.values(tree.Lists)
	}
	return in.from(b.query(tree.Select, &scope{}))
}

// insertion is the table of an INSERT, and the places of the columns that it gives.
type insertion struct {
	*binder
	table   string
	columns []catalog.Column
	places  []int
	// defaults holds those that have been bound.
	defaults []*plan.Expr
}

func (in *insertion) from(given result) result {
	at := in.atName(in.table)
	row := in.row(len(given.Columns), at, func(i int, column catalog.Column) *plan.Expr {
		return in.assign(plan.Ref(given.Columns[i]), column, at)
	})
	return project(given.Node, row, make([]string, len(row)))
}

func (in *insertion) values(lists [][]ast.ExprNode) result {
	s := in.newSite(&source{node: oneRow()}, nil, "VALUES")
	rows := collect(lists, func(list []ast.ExprNode) []*plan.Expr {
		at := position(in.rewritten.Start)
		if len(list) > 0 {
			at = in.at(list[0])
		}
		return in.row(len(list), at, func(i int, column catalog.Column) *plan.Expr { return s.assigned(list[i], column) })
	})
	for _, cells := range in.rewritten.MoreRows {
		rows = append(rows, in.row(len(cells), position(cells[0].Offset), func(i int, column catalog.Column) *plan.Expr {
			at := position(cells[i].Offset)
			in.spend(at)
			return in.assign(in.plainLiteral(cells[i]), column, at)
		}))
	}
	return s.rowsOf(rows)
}

func (b *binder) plainLiteral(cell dialect.Literal) *plan.Expr {
	switch cell.Kind {
	case dialect.True, dialect.False:
		return plan.Constant(vec.BoolValue(cell.Kind == dialect.True))
	case dialect.Integer:
		return plan.Constant(vec.IntValue(cell.Int))
	case dialect.Fraction:
		if cell.Int < 0 {
			return b.apply(position(cell.Offset), "negate", plan.Number(cell.Text))
		}
		return plan.Number(cell.Text)
	case dialect.String:
		return plan.Constant(vec.TextValue(cell.Text))
	case dialect.Parameter:
		return plan.Constant(b.parameterAt(int(cell.Offset)))
	default:
		return plan.Constant(vec.NullValue(vec.Null))
	}
}

// row returns a whole row of the table, from n given values and the defaults.
func (in *insertion) row(n int, at position, given func(i int, column catalog.Column) *plan.Expr) []*plan.Expr {
	if n != len(in.places) {
		in.fail(at, "%s for %s of %s", count(n, "value"), count(len(in.places), "column"), in.table)
	}
	row := make([]*plan.Expr, len(in.columns))
	for i, place := range in.places {
		row[place] = given(i, in.columns[place])
	}
	for i := range row {
		if row[i] != nil {
			continue
		}
		if in.defaults[i] == nil {
			in.defaults[i] = in.defaultOf(in.columns[i])
		}
		row[i] = in.defaults[i]
	}
	return row
}
