package sql

import (
	"slices"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

func (b *binder) insert(tree *ast.InsertStmt) *Command {
	name := tree.Table.TableRefs.Left.(*ast.TableSource).Source.(*ast.TableName)
	b.refuse(len(tree.PartitionNames) > 0, "PARTITION")
	if b.writesBack(name, "INSERT") {
		return b.insertBlocks(tree)
	}
	b.refuse(tree.IsReplace, "REPLACE")
	b.refuse(tree.IgnoreErr, "IGNORE")
	b.refuse(len(tree.OnDuplicate) > 0, "ON DUPLICATE KEY UPDATE")
	entry := b.userTable(name)
	rows := b.insertedRows(tree, entry.Name, entry.Table.Definition())
	return &Command{Query: &rows.Relation, Apply: b.inserting(entry), Saves: !entry.Temporary}
}

// insertedRows returns the rows of an INSERT, with all of a table's columns.
func (b *binder) insertedRows(tree *ast.InsertStmt, table string, columns []catalog.Column) result {
	target := insertion{binder: b, table: table, columns: columns}
	for _, name := range tree.Columns {
		place := b.columnPlace(name.Name.O, target.columns)
		if slices.Contains(target.places, place) {
			b.fail(b.atName(name.Name.O), "column %s is named twice", name.Name.O)
		}
		target.places = append(target.places, place)
	}
	for i := 0; len(tree.Columns) == 0 && i < len(target.columns); i++ {
		target.places = append(target.places, i)
	}
	if tree.Select == nil {
		return target.values(tree.Lists)
	}
	given, at := b.query(tree.Select, &scope{}), b.atName(table)
	row := target.row(len(given.Columns), at, func(i int) (*plan.Expr, position) { return plan.Ref(given.Columns[i]), at })
	return project(given.Node, row, make([]string, len(row)))
}

// inserting returns the change that adds rows, if there are any, to an entry's table and puts it in the catalog.
func (b *binder) inserting(entry catalog.Entry) func([]*vec.Vector) (*catalog.Catalog, error) {
	return func(rows []*vec.Vector) (_ *catalog.Catalog, err error) {
		if rows != nil {
			if entry.Table, err = entry.Table.Insert(rows); err != nil {
				return nil, err
			}
		}
		return b.Catalog.With(entry), nil
	}
}

// insertion is the table of an INSERT, and the places of the columns that it gives.
type insertion struct {
	*binder
	table   string
	columns []catalog.Column
	places  []int
}

func (in insertion) values(lists [][]ast.ExprNode) result {
	s := in.newSite(&source{node: oneRow()}, nil, "VALUES")
	return s.rowsOf(collect(lists, func(list []ast.ExprNode) []*plan.Expr {
		at := position(in.rewritten.Start)
		if len(list) > 0 {
			at = in.at(list[0])
		}
		return in.row(len(list), at, func(i int) (*plan.Expr, position) {
			if keyword, ok := list[i].(*ast.DefaultExpr); ok && keyword.Name == nil {
				return plan.Constant(in.columns[in.places[i]].Default), at
			}
			return s.expr(list[i]), in.at(list[i])
		})
	}))
}

// row returns a whole row of the table, from n given values and the defaults.
func (in insertion) row(n int, at position, given func(i int) (*plan.Expr, position)) []*plan.Expr {
	if n != len(in.places) {
		in.fail(at, "%s for %s of %s", count(n, "value"), count(len(in.places), "column"), in.table)
	}
	row := collect(in.columns, func(column catalog.Column) *plan.Expr { return plan.Constant(column.Default) })
	for i, place := range in.places {
		value, at := given(i)
		row[place] = in.assign(value, in.columns[place], at)
	}
	return row
}
