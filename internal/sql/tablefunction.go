package sql

import (
	"slices"

	"github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/opcode"

	"mqdb/exec/function"
	"mqdb/internal/datafile"
	"mqdb/internal/knowledge"
	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
	"mqdb/internal/vec"
)

// tableFunction returns the call that a subquery in FROM stands for, if it does.
func tableFunction(tree ast.ResultSetNode) *ast.FuncCallExpr {
	if query, ok := tree.(*ast.SelectStmt); ok && query.Fields != nil && len(query.Fields.Fields) == 1 {
		if args, ok := marked(query.Fields.Fields[0].Expr, dialect.Table); ok {
			return args[0].(*ast.FuncCallExpr)
		}
	}
	return nil
}

// tableFunction binds a call in FROM. One that expands rows reads a single empty row until a join gives it others.
func (b *binder) tableFunction(call *ast.FuncCallExpr, before *source, outer *scope) *source {
	name, at := call.FnName.L, b.at(call)
	if before == nil {
		before = &source{}
	}
	s := b.newSite(before, outer, "the arguments of "+name)
	switch {
	case slices.Contains(datafile.Functions(), name):
		return s.readFile(call)
	case name == "md_table":
		return s.markdownTable(call)
	case name == "read_parquet":
		b.fail(at, "reading Parquet is not implemented: save the file as Arrow or CSV, for read_arrow or read_csv")
	}
	f := function.Lookup(name)
	if f == nil || f.Family != function.Tables {
		b.fail(at, "unknown table function %s%s", call.FnName.O, didYouMean(name, functionNames(function.Tables)))
	}
	overload, args, err := plan.Resolve(f, collect(call.Args, s.expr))
	b.check(at, err)
	if len(s.steps) > 0 {
		b.fail(at, "IN and correlated subqueries are not implemented in %s", s.clause)
	}
	node := &plan.Expand{Input: oneRow(), Name: name, Overload: overload, Args: args}
	expanded := &source{node: node}
	for _, output := range overload.Outputs {
		column := &plan.Column{Name: output.Name, Type: output.Type}
		node.Out = append(node.Out, column)
		expanded.columns = append(expanded.columns, namedColumn{table: name, name: output.Name, column: column, hidden: output.Hidden})
	}
	return expanded
}

// markdownTable reads the tables now, since only they can tell their columns.
func (s *site) markdownTable(call *ast.FuncCallExpr) *source {
	var texts []string
	for _, arg := range call.Args {
		value := s.expr(arg)
		if value.Kind != plan.KindConstant || value.Type != vec.Text || value.Value.Null {
			s.fail(s.at(arg), "md_table takes constant texts, since it must know its columns before the query runs")
		}
		texts = append(texts, value.Value.Text)
	}
	var heading *string
	if len(texts) == 2 {
		heading = &texts[1]
	} else if len(texts) != 1 {
		s.fail(s.at(call), "the form is md_table(path_glob [, heading])")
	}
	blocks, _ := s.Catalog.Lookup("blocks")
	documents, _ := s.Catalog.Lookup("documents")
	t, err := knowledge.MarkdownTable(s.Heap, blocks.Builtin, documents.Builtin, texts[0], heading)
	s.check(s.at(call), err)
	return scan(t)
}

// readFile reads a data file now, since only the file can tell its columns.
func (s *site) readFile(call *ast.FuncCallExpr) *source {
	name := call.FnName.L
	constant := func(e ast.ExprNode) vec.Value {
		value := s.expr(e)
		if value.Kind != plan.KindConstant || value.Value.Null {
			s.fail(s.at(e), "%s takes constants, since it must know its file before the query runs", name)
		}
		return value.Value
	}
	if len(call.Args) == 0 {
		s.fail(s.at(call), "%s needs the path of a file", name)
	}
	path := constant(call.Args[0])
	if path.Type != vec.Text {
		s.fail(s.at(call.Args[0]), "%s needs the path of a file, in single quotes", name)
	}
	options := map[string]vec.Value{}
	for _, arg := range call.Args[1:] {
		var key *ast.ColumnNameExpr
		option, ok := arg.(*ast.BinaryOperationExpr)
		if ok {
			key, ok = option.L.(*ast.ColumnNameExpr)
		}
		if !ok || option.Op != opcode.EQ {
			s.fail(s.at(arg), "an option of %s has the form name = value", name)
		}
		if _, repeated := options[key.Name.Name.L]; repeated {
			s.fail(s.at(arg), "option %s is given twice", key.Name.Name.O)
		}
		options[key.Name.Name.L] = constant(option.R)
	}
	t, err := s.ReadFile(name, path.Text, options)
	s.check(s.at(call), err)
	file := scan(t)
	for i := range file.columns {
		file.columns[i].table = name
	}
	return file
}
