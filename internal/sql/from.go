package sql

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
	"mqdb/internal/store/catalog"
	"mqdb/internal/table"
)

// from binds a FROM clause or a part of one. A table function sees the columns of before, unless that is nil.
func (b *binder) from(tree ast.ResultSetNode, before *source, outer *scope) *source {
	if join, ok := tree.(*ast.Join); ok {
		if join.Right == nil {
			return b.from(join.Left, before, outer)
		}
		return b.join(join, outer)
	}
	factor := tree.(*ast.TableSource)
	alias, names, _ := strings.Cut(factor.AsName.O, dialect.Marker)
	var s *source
	if name, ok := factor.Source.(*ast.TableName); ok {
		s = b.namedTable(name, outer)
		for i := range s.columns {
			s.columns[i].database = name.Schema.O
		}
	} else if call := tableFunction(factor.Source); call != nil {
		s = b.tableFunction(call, before, outer)
	} else {
		s = b.query(factor.Source, outer).as("")
	}
	for i := 0; alias != "" && i < len(s.columns); i++ {
		// The plan's own name for the column is what tells two uses of a table apart in EXPLAIN.
		c := &s.columns[i]
		c.table, c.column.Name = alias, alias+"."+c.name
	}
	if names != "" {
		given := strings.Split(names, dialect.Marker)
		if len(given) > len(s.columns) {
			b.fail(b.atName(alias), "%s has %s, but %d names are given", alias, count(len(s.columns), "column"), len(given))
		}
		for i, name := range given {
			s.columns[i].name = name
		}
	}
	return s
}

func (b *binder) namedTable(name *ast.TableName, outer *scope) *source {
	b.refuse(len(name.PartitionNames) > 0, "PARTITION")
	b.refuse(name.TableSample != nil, "TABLESAMPLE")
	b.refuse(name.AsOf != nil, "AS OF")
	if c := outer.cteNamed(name.Name.O); c != nil && name.Schema.O == "" {
		b.refuse(len(name.IndexHints) > 0, "INDEX hints on a WITH query")
		return b.readCTE(c).as(c.name)
	}
	entry := b.entry(name, outer)
	if len(name.IndexHints) > 0 {
		return scan(b.hinted(entry, name.IndexHints))
	}
	if builtin, hides := b.hiddenBy(entry, name); hides {
		// A view may be made of the built-in table whose name it takes.
		entry = builtin
	}
	if entry.View != nil {
		// A view's names are those of its own store.
		defer func(own *catalog.Catalog) { b.Catalog = own }(b.Catalog)
		b.Catalog = b.database(name)
		return b.view(entry).as(entry.Name)
	}
	return scan(entry.Rows())
}

// entry returns the table or view of a name, which must exist.
func (b *binder) entry(name *ast.TableName, outer *scope) catalog.Entry {
	database := b.database(name)
	entry, found := database.Lookup(name.Name.O)
	if !found {
		known := collect(database.Entries(), func(e catalog.Entry) string { return e.Name })
		for ; outer != nil; outer = outer.parent {
			if outer.cte != nil {
				known = append(known, outer.cte.name)
			}
		}
		b.fail(b.atName(name.Name.O), "unknown table %s%s", name.Name.O, didYouMean(name.Name.O, known))
	}
	return entry
}

// hiddenBy returns the built-in table that a view hides, while the view's own definition is being bound.
func (b *binder) hiddenBy(entry catalog.Entry, name *ast.TableName) (catalog.Entry, bool) {
	if entry.View == nil || !slices.Contains(b.views, entry.View) {
		return entry, false
	}
	return b.database(name).Builtins().Lookup(entry.Name)
}

func scan(t table.Table) *source {
	columns := t.Columns()
	node := &plan.Scan{Table: t, Out: make([]*plan.Column, len(columns)), Positions: make([]int, len(columns))}
	s := &source{node: node, columns: make([]namedColumn, len(columns))}
	for i, c := range columns {
		node.Out[i], node.Positions[i] = &plan.Column{Name: c.Name, Type: c.Type, Distinct: c.Distinct}, i
		s.columns[i] = namedColumn{table: t.Name(), name: c.Name, column: node.Out[i], hidden: c.Hidden}
	}
	return s
}

// view binds a view's definition. A fault in it is shown at the view's name.
func (b *binder) view(entry catalog.Entry) (r result) {
	if slices.Contains(b.views, entry.View) {
		b.fail(b.atName(entry.Name), "view %s is defined by itself", entry.Name)
	}
	defer b.descend(position(b.rewritten.Start))()
	for definition, err := range Parse(entry.View.Definition) {
		if err == nil {
			inner := &binder{Statement: definition, binding: b.binding}
			err = attempt(func() { r = inner.viewQuery(definition.tree, entry.View) })
		}
		if fault, ok := err.(*Error); ok { //nolint:errorlint // Only the view's own place is replaced.
			err = fault.Err
		}
		if err != nil && len(b.views) > 0 {
			panic(failure{err})
		} else if err != nil {
			b.check(b.atName(entry.Name), fmt.Errorf("in view %s: %w", entry.Name, err))
		}
	}
	return r
}

// viewQuery binds a definition, in which a use of self is a cycle.
func (b *binder) viewQuery(definition ast.StmtNode, self *catalog.View) result {
	tree, ok := definition.(*ast.CreateViewStmt)
	if !ok {
		b.fail(position(b.rewritten.Start), "its definition is not a query")
	}
	b.views = append(b.views, self)
	defer func() { b.views = b.views[:len(b.views)-1] }()
	return b.renamed(b.query(tree.Select, &scope{}), tree.ViewName.Name.O, collect(tree.Cols, func(n ast.CIStr) string { return n.O }))
}
