package sql

import (
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

// change is what UPDATE and DELETE have in common.
type change struct {
	verb        string
	with        *ast.WithClause
	from        *ast.TableRefsClause
	table       *ast.TableName
	assignments []*ast.Assignment
	where       ast.ExprNode
	order       *ast.OrderByClause
	limit       *ast.Limit
}

func (b *binder) update(tree *ast.UpdateStmt) *Command {
	b.refuse(tree.IgnoreErr, "IGNORE")
	return b.change(change{verb: "UPDATE", with: tree.With, from: tree.TableRefs, assignments: tree.List, where: tree.Where, order: tree.Order, limit: tree.Limit})
}

func (b *binder) delete(tree *ast.DeleteStmt) *Command {
	b.refuse(tree.IgnoreErr, "IGNORE")
	b.refuse(tree.IsMultiTable, "DELETE from several tables")
	return b.change(change{verb: "DELETE", with: tree.With, from: tree.TableRefs, where: tree.Where, order: tree.Order, limit: tree.Limit})
}

func (b *binder) change(c change) *Command {
	if only, ok := c.from.TableRefs.Left.(*ast.TableSource); ok && c.from.TableRefs.Right == nil {
		c.table, _ = only.Source.(*ast.TableName)
	}
	if c.table == nil {
		b.fail(b.atName(c.verb), "%s takes one table; reach others with a subquery", c.verb)
	}
	if b.writesBack(c.table, c.verb) {
		return b.changeBlocks(c)
	}
	entry := b.userTable(c.table)
	columns := entry.Table.Schema().Columns
	var places []int
	rows := b.changedRows(c, []string{catalog.RowID}, func(name string) catalog.Column {
		places = append(places, b.columnPlace(name, columns))
		return columns[places[len(places)-1]]
	})
	command := b.changing(!entry.Temporary, func(change *catalog.Change, rows []*vec.Vector) error {
		ids := rows[0].Ints[:rows[0].Len]
		if c.verb == "UPDATE" {
			return change.Update(entry.Name, ids, places, rows[1:])
		}
		return change.Delete(entry.Name, ids)
	})
	command.Query, command.Action = &rows.Relation, c.action(entry.Name)
	return command
}

func (c *change) action(target string) string {
	return map[string]string{"UPDATE": "Update ", "DELETE": "Delete from "}[c.verb] + target
}

// changedRows returns, for each row that a statement selects, some of its columns and then the values of its assignments.
func (b *binder) changedRows(c change, keys []string, target func(name string) catalog.Column) result {
	// The table is bound outside the WITH clause, which must not hide it.
	from := b.from(c.from.TableRefs, nil, &scope{})
	s := b.newSite(from, b.with(c.with, &scope{}), "WHERE")
	node := from.node
	if c.where != nil {
		node = s.filter(node, c.where)
	}
	if c.order != nil {
		s.clause = "ORDER BY of " + c.verb
		keys := s.orderBy(c.order.Items)
		node = &plan.Sort{Input: s.applySteps(node), Keys: keys}
	}
	node = b.limit(node, c.limit)
	s.clause = "SET"
	values := collect(keys, func(name string) (key *plan.Expr) {
		// The last is meant, since a table may have a column of its own with the name of the hidden one.
		for _, c := range from.columns {
			if c.name == name {
				key = plan.Ref(c.column)
			}
		}
		return key
	})
	names := slices.Clone(keys)
	for _, assignment := range c.assignments {
		name := assignment.Column.Name.O
		if table := assignment.Column.Table.O; table != "" && len(from.named(table, keys[0])) == 0 {
			b.fail(b.atName(table), "unknown table %s", table)
		}
		if slices.ContainsFunc(names[len(keys):], func(other string) bool { return strings.EqualFold(other, name) }) {
			b.fail(b.at(assignment.Expr), "column %s is set twice", name)
		}
		column := target(name)
		values, names = append(values, s.assigned(assignment.Expr, column)), append(names, name)
	}
	return project(s.applySteps(node), values, names)
}

// assigned binds the value that an expression, or the word DEFAULT, gives a column.
func (s *site) assigned(tree ast.ExprNode, column catalog.Column) *plan.Expr {
	if keyword, ok := tree.(*ast.DefaultExpr); ok && keyword.Name == nil {
		return s.defaultOf(column)
	}
	return s.assign(s.expr(tree), column, s.at(tree))
}
