package sql

import (
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

// WriteBack is a change to the Markdown files. The command's Names are the columns
// that it gives, of which an UPDATE or DELETE has document_id and then id first.
type WriteBack struct{ Verb string }

// writable returns the columns that a verb may give to a built-in table, and the name of its block's id.
func writable(table, verb string) (columns []catalog.Column, id string, ok bool) {
	column := func(name string, t vec.Type) catalog.Column {
		return catalog.NewColumn(name, catalog.TypeOf(t))
	}
	columns = []catalog.Column{column("content", vec.Text), column("depth", vec.Int), column("lang", vec.Text)}
	switch {
	case table == "tasks":
		return []catalog.Column{column("checked", vec.Bool)}, "block_id", verb == "UPDATE"
	case verb == "INSERT":
		columns = append([]catalog.Column{column("document_id", vec.Int), column("block_type", vec.Text), column("after_pre", vec.Int)}, columns...)
	}
	return columns, "id", table == "blocks"
}

// writesBack reports whether a statement changes a table that can be written to its files.
func (b *binder) writesBack(name *ast.TableName, verb string) bool {
	b.ownName(name)
	entry := b.entry(name, nil)
	if entry.Builtin == nil {
		return false
	}
	_, _, ok := writable(entry.Name, verb)
	return ok
}

func (b *binder) insertBlocks(tree *ast.InsertStmt) *Command {
	b.refuse(tree.IsReplace, "REPLACE of blocks")
	b.refuse(tree.IgnoreErr, "IGNORE for blocks")
	b.refuse(len(tree.OnDuplicate) > 0, "ON DUPLICATE KEY UPDATE for blocks")
	columns, _, _ := writable("blocks", "INSERT")
	if len(tree.Columns) == 0 {
		b.fail(b.atName("blocks"), "INSERT INTO blocks needs a list of columns, from %s", namesOf(columns))
	}
	for _, name := range tree.Columns {
		b.writablePlace(name.Name.O, columns)
	}
	rows := b.insertedRows(tree, "blocks", columns)
	names := collect(columns, func(c catalog.Column) string { return c.Name })
	return &Command{Query: &rows.Relation, Names: names, WriteBack: &WriteBack{"INSERT"}, Action: "Insert into the files"}
}

func (b *binder) changeBlocks(c change) *Command {
	columns, id, _ := writable(strings.ToLower(c.table.Name.O), c.verb)
	names := []string{"document_id", "id"}
	rows := b.changedRows(c, []string{"document_id", id}, func(name string) catalog.Column {
		column := columns[b.writablePlace(name, columns)]
		names = append(names, column.Name)
		return column
	})
	return &Command{Query: &rows.Relation, Names: names, WriteBack: &WriteBack{c.verb}, Action: c.action("the files")}
}

func (b *binder) writablePlace(name string, columns []catalog.Column) int {
	place := slices.IndexFunc(columns, func(c catalog.Column) bool { return strings.EqualFold(c.Name, name) })
	if place < 0 {
		b.fail(b.atName(name), "%s cannot be written to a file; %s can", name, namesOf(columns))
	}
	return place
}

func namesOf(columns []catalog.Column) string {
	return strings.Join(collect(columns, func(c catalog.Column) string { return c.Name }), ", ")
}
