package sql

import (
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/exec/function"
	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// cte is a query that a WITH clause names.
type cte struct {
	name  string
	names []string
	// shared is nil while a query that may not read itself is being bound.
	shared *plan.Shared
	// rebind takes the place of shared if the query uses columns of one around it.
	rebind func() result

	// readers are the projections through which the query is read.
	readers []*plan.Project
	// repeated says that a reader is in a recursion that the query is outside of.
	repeated  bool
	recursion int
}

// with returns the scope inside a WITH clause.
func (b *binder) with(clause *ast.WithClause, outer *scope) *scope {
	if clause == nil {
		return outer
	}
	inner := outer
	for i, tree := range clause.CTEs {
		if slices.ContainsFunc(clause.CTEs[:i], func(other *ast.CommonTableExpression) bool { return other.Name.L == tree.Name.L }) {
			b.fail(b.atName(tree.Name.O), "WITH names %s twice", tree.Name.O)
		}
		before := inner
		bind := func() result { return b.cteBody(tree, clause.IsRecursive, before) }
		body := bind()
		c := &cte{name: tree.Name.O, names: body.names, recursion: b.recursions}
		if len(plan.OuterColumns(body.Node)) > 0 {
			c.rebind = bind
		} else {
			c.shared = &plan.Shared{Name: c.name, Relation: body.Relation}
			b.ctes = append(b.ctes, c)
		}
		inner = &scope{parent: inner, cte: c}
	}
	return inner
}

func (s *scope) cteNamed(name string) *cte {
	for ; s != nil; s = s.parent {
		if s.cte != nil && strings.EqualFold(s.cte.name, name) {
			return s.cte
		}
	}
	return nil
}

func (b *binder) readCTE(c *cte) result {
	if c.rebind != nil {
		return c.rebind()
	}
	if c.shared == nil {
		b.fail(b.atName(c.name), "%s reads itself, so it must have the form: first rows UNION [ALL] next rows", c.name)
	}
	reuse := &plan.Reuse{Shared: c.shared, Out: plan.Fresh(c.shared.Columns)}
	r := project(reuse, collect(reuse.Out, plan.Ref), c.names)
	c.readers = append(c.readers, r.Node.(*plan.Project))
	c.repeated = c.repeated || b.recursions > c.recursion
	return r
}

// inlineSingleUses puts a CTE that is read once in its reader's place, where it streams and filters can reach it.
func (b *binding) inlineSingleUses() {
	for _, c := range b.ctes {
		if len(c.readers) == 1 && !c.repeated {
			reader := c.readers[0]
			reader.Input = c.shared.Node
			for i, column := range c.shared.Columns {
				reader.Items[i].Expr = plan.Ref(column)
			}
		}
	}
}

func (b *binder) cteBody(tree *ast.CommonTableExpression, recursive bool, outer *scope) result {
	name := tree.Name.O
	rename := func(r result) result {
		return b.renamed(r, name, collect(tree.ColNameList, func(n ast.CIStr) string { return n.O }))
	}
	// As in SQLite, RECURSIVE may be left out, unless the name has another meaning.
	_, taken := b.Catalog.Lookup(name)
	if !recursive && (taken || outer.cteNamed(name) != nil) {
		return rename(b.query(tree.Query, outer))
	}
	self := &cte{name: name}
	inner := &scope{parent: outer, cte: self}
	union, isUnion := tree.Query.Query.(*ast.SetOprStmt)
	first := -1
	if isUnion {
		first = slices.IndexFunc(union.SelectList.Selects, func(branch ast.Node) bool { return mentions(branch, tree.Name.L) })
	}
	if first < 1 {
		return rename(b.query(tree.Query, inner))
	}
	if union.OrderBy != nil {
		b.fail(b.at(union.OrderBy.Items[0].Expr), "ORDER BY is not implemented inside a recursive query")
	}
	inner = b.with(union.With, inner)
	anchor := rename(b.setOperations(union.SelectList.Selects[:first], inner))
	r := b.recursion(self, anchor, union.SelectList.Selects[first:], inner)
	r.Node = b.limit(r.Node, union.Limit)
	return r
}

// recursion binds the steps over the anchor's types, widening those until they hold the steps' too.
func (b *binder) recursion(self *cte, anchor result, steps []ast.Node, inner *scope) result {
	operator := operatorBefore(steps[0])
	if operator != ast.Union && operator != ast.UnionAll || slices.ContainsFunc(steps, func(step ast.Node) bool { return operatorBefore(step) != operator }) {
		b.fail(b.atName(self.name), "the steps of a recursive query must all follow UNION, or all UNION ALL")
	}
	b.recursions++
	defer func() { b.recursions-- }()
	self.names = anchor.names
	for {
		self.shared = &plan.Shared{Name: self.name, Relation: plan.Relation{Columns: plan.Fresh(anchor.Columns)}}
		step := b.setOperations(steps, inner)
		b.requireWidth(step, len(anchor.Columns), operator)
		types := make([]vec.Type, len(anchor.Columns))
		for i, column := range step.Columns {
			types[i] = function.CommonType(anchor.Columns[i].Type, column.Type)
		}
		if !slices.Equal(types, typesOf(anchor.Columns)) {
			anchor = anchor.castTo(types)
			continue
		}
		node := &plan.Recursion{
			Anchor: anchor.Relation, Step: step.castTo(types).Relation, Work: self.shared,
			Distinct: operator == ast.Union, Out: plan.Fresh(anchor.Columns),
		}
		if len(plan.OuterColumns(node)) > 0 {
			b.fail(b.atName(self.name), "a recursive query that uses columns of the query around it is not implemented")
		}
		return result{Relation: plan.Relation{Node: node, Columns: node.Out}, names: anchor.names}
	}
}

// renamed gives a result's first columns the names that follow its own.
func (b *binder) renamed(r result, table string, names []string) result {
	if len(names) > len(r.names) {
		b.fail(b.atName(table), "%s has %s, but %d names are given", table, count(len(r.names), "column"), len(names))
	}
	r.names = slices.Concat(names, r.names[len(names):])
	return r
}

// mentions reports whether a syntax tree names a table.
func mentions(tree ast.Node, table string) bool {
	finder := tableFinder{name: table}
	tree.Accept(&finder)
	return finder.found
}

type tableFinder struct {
	name  string
	found bool
}

func (f *tableFinder) Enter(n ast.Node) (ast.Node, bool) {
	if table, ok := n.(*ast.TableName); ok && table.Name.L == f.name {
		f.found = true
	}
	return n, f.found
}

func (*tableFinder) Leave(n ast.Node) (ast.Node, bool) { return n, true }
