package sql

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/store/catalog"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// Outcome is what a statement that writes has done.
type Outcome struct {
	Catalog *catalog.Catalog
	// FirstSerial is the first number that AUTO_INCREMENT gave, or 0.
	Affected, FirstSerial int64
}

// changing returns the command that makes a change, given the rows of its Query. The change may fail as the binder does.
func (b *binder) changing(saves bool, change func(c *catalog.Change, rows []*vec.Vector) error) *Command {
	return &Command{Saves: saves, Apply: func(rows []*vec.Vector) (outcome Outcome, err error) {
		c := &catalog.Change{Catalog: b.Catalog, Evaluate: b.evaluate, Interrupted: b.Interrupted}
		err = vec.Guard(func() error {
			return attempt(func() {
				err := change(c, rows)
				if err == nil {
					outcome.Catalog, err = c.Finish()
				}
				if _, placed := errors.AsType[*Error](err); placed || err != nil && b.Interrupted() != nil {
					panic(failure{err})
				}
				b.check(position(b.rewritten.Start), err)
			})
		})
		outcome.Affected, outcome.FirstSerial = c.Affected, c.FirstSerial
		return outcome, err
	}}
}

// unchanged is the command of a statement that has nothing to do.
func (b *binder) unchanged() *Command {
	return b.changing(false, func(*catalog.Change, []*vec.Vector) error { return nil })
}

// rowsNamed returns vectors as a table, whose columns are given in groups that each have a table's name.
func rowsNamed(columns []catalog.Column, vectors []*vec.Vector, tables ...string) *source {
	var described []table.Column
	for i := range len(columns) * len(tables) {
		column := columns[i%len(columns)]
		described = append(described, table.Column{Name: column.Name, Type: column.Type.Held})
	}
	var batches [][]*vec.Vector
	for first := 0; vectors != nil && first < vectors[0].Len; first += vec.BatchSize {
		batches = append(batches, vec.TakeAll(nil, vectors, vec.Sequence(nil, first, min(vec.BatchSize, vectors[0].Len-first))))
	}
	s := scan(table.InMemory(tables[0], described, batches))
	for i := range s.columns {
		// Only the first table's columns answer to their names alone.
		s.columns[i].table, s.columns[i].merged = tables[i/len(columns)], i >= len(columns)
	}
	return s
}

// compute returns the values of expressions that were bound at a site, for each of its rows.
func (s *site) compute(values ...*plan.Expr) ([]*vec.Vector, error) {
	return s.Collect(project(s.applySteps(s.from.node), values, make([]string, len(values))).Relation)
}

func (b *binder) evaluate(t *catalog.Table, condition string, rows []*vec.Vector) (*vec.Vector, error) {
	s := b.newSite(rowsNamed(t.Schema().Columns, rows, t.Name()), nil, "CHECK")
	values, err := s.compute(s.kept(condition, (*site).condition))
	if err != nil {
		return nil, err
	}
	return values[0], nil
}

// kept binds an expression that the catalog keeps as text. A fault in it is shown where it, or else the statement, starts.
func (s *site) kept(text string, bind func(*site, ast.ExprNode) *plan.Expr) (e *plan.Expr) {
	for statement, err := range Parse("SELECT (" + text + "\n)") {
		if err == nil {
			inner := (&binder{Statement: statement, binding: s.binding}).newSite(s.from, nil, s.clause)
			err = attempt(func() {
				tree, _ := statement.tree.(*ast.SelectStmt)
				if tree == nil || len(tree.Fields.Fields) != 1 || len(statement.rewritten.Parameters) > 0 {
					inner.fail(0, "it is not an expression")
				}
				e = bind(inner, tree.Fields.Fields[0].Expr)
			})
		}
		if fault, placed := errors.AsType[*Error](err); placed {
			err = fmt.Errorf("%s %s: %w", s.clause, text, fault.Err)
		}
		if err != nil {
			s.check(s.atName(s.clause), err)
		}
	}
	return e
}

// defaultOf binds the value of a column that is given none.
func (b *binder) defaultOf(column catalog.Column) *plan.Expr {
	if column.Default == "" {
		return plan.Constant(vec.NullValue(column.Type.Held))
	}
	return b.newSite(&source{}, nil, "DEFAULT").kept(column.Default, func(s *site, tree ast.ExprNode) *plan.Expr {
		return s.assign(s.expr(tree), column, s.at(tree))
	})
}

// userTable returns a table that can be changed.
func (b *binder) userTable(name *ast.TableName) catalog.Entry {
	b.ownName(name)
	entry := b.entry(name, nil)
	if entry.Table == nil {
		what := entry.Name + " is a view"
		if entry.Builtin != nil {
			what = entry.Name + " comes from the Markdown files"
		}
		if _, _, editable := writable(entry.Name, "UPDATE"); editable && entry.Builtin != nil {
			b.fail(b.atName(entry.Name), "%s, and %s does not apply to it", what, b.rewritten.Verb)
		}
		b.fail(b.atName(entry.Name), "%s, and cannot be changed", what)
	}
	return entry
}

func (b *binder) columnPlace(name string, columns []catalog.Column) int {
	place := (&catalog.Schema{Columns: columns}).Place(name)
	if place < 0 && strings.EqualFold(name, catalog.RowID) {
		b.fail(b.atName(name), "%s can only be read", catalog.RowID)
	} else if place < 0 {
		known := collect(columns, func(c catalog.Column) string { return c.Name })
		b.fail(b.atName(name), "unknown column %s%s", name, didYouMean(name, known))
	}
	return place
}

// columnPlaces is like columnPlace for a list, in which none may come twice.
func (b *binder) columnPlaces(names []string, columns []catalog.Column) (places []int) {
	for _, name := range names {
		place := b.columnPlace(name, columns)
		if slices.Contains(places, place) {
			b.fail(b.atName(name), "column %s is named twice", name)
		}
		places = append(places, place)
	}
	return places
}
