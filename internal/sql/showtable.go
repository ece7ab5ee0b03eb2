package sql

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/sql/dialect"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

func (b *binder) describe(tree *ast.ShowStmt) *Command {
	b.refuse(tree.Column != nil, "DESC of one column")
	l := &listing{
		names: []string{"name", "type", "nullable", "key", "default", "hidden"},
		types: []vec.Type{vec.Text, vec.Text, vec.Bool, vec.Text, vec.Text, vec.Bool},
	}
	if t := b.entry(tree.Table, nil).Table; t != nil {
		for i, column := range t.Schema().Columns {
			l.add(vec.TextValue(column.Name), vec.TextValue(column.Type.Name), vec.BoolValue(!column.NotNull),
				optional(keyKind(t.Schema(), i)), optional(column.Default), vec.BoolValue(false))
		}
		return l.result().command()
	}
	for _, c := range b.namedTable(tree.Table, nil).columns {
		l.add(vec.TextValue(c.name), vec.TextValue(c.column.Type.String()), vec.BoolValue(true), optional(""), optional(""), vec.BoolValue(c.hidden))
	}
	return l.result().command()
}

// keyKind names the strongest index that a column is part of.
func keyKind(s *catalog.Schema, column int) string {
	for _, kind := range []catalog.IndexKind{catalog.Primary, catalog.Unique, catalog.Plain, catalog.Fulltext} {
		if slices.ContainsFunc(s.Indexes, func(x catalog.Index) bool { return x.Kind == kind && slices.Contains(x.Columns, column) }) {
			return kindName(kind)
		}
	}
	return ""
}

func kindName(kind catalog.IndexKind) string {
	return strings.ToLower(strings.TrimSuffix(kind.String(), " KEY"))
}

func (b *binder) onlyTable(operands []ast.ExprNode) catalog.Entry {
	if len(operands) != 1 {
		b.fail(position(b.rewritten.Start), "syntax error: %s takes the name of a table", b.rewritten.Verb)
	}
	entry := b.entry(b.tableNamed(operands[0]), nil)
	if entry.Builtin != nil {
		b.fail(b.atName(entry.Name), "%s is built in: DESC %[1]s gives its columns", entry.Name)
	}
	return entry
}

func (b *binder) showIndexes(operands []ast.ExprNode) *Command {
	l := &listing{names: []string{"name", "kind", "columns", "distinct_keys"}, types: []vec.Type{vec.Text, vec.Text, vec.Text, vec.Int}}
	if t := b.onlyTable(operands).Table; t != nil {
		for _, x := range t.Schema().Indexes {
			l.add(vec.TextValue(x.Name), vec.TextValue(kindName(x.Kind)), vec.TextValue(strings.Join(t.Schema().Names(x.Columns), ", ")),
				vec.Value{Type: vec.Int, Int: x.Distinct(), Null: x.Distinct() == 0})
		}
	}
	return l.result().command()
}

func (b *binder) showCreate(operands []ast.ExprNode) *Command {
	l := &listing{names: []string{"name", "sql"}, types: []vec.Type{vec.Text, vec.Text}}
	if entry := b.onlyTable(operands); entry.View != nil {
		l.add(vec.TextValue(entry.Name), vec.TextValue(entry.View.Definition))
	} else {
		l.add(vec.TextValue(entry.Name), vec.TextValue(createStatement(entry)))
	}
	return l.result().command()
}

// createStatement returns the one statement that makes an empty table like an entry's, with its indexes.
func createStatement(entry catalog.Entry) string {
	s := entry.Table.Schema()
	list := func(names []string) string { return "(" + strings.Join(collect(names, dialect.Quote), ", ") + ")" }
	when := func(present bool, text string) string { return map[bool]string{true: text}[present] }
	lines := collect(s.Columns, func(c catalog.Column) string {
		return dialect.Quote(c.Name) + " " + c.Type.Name + when(c.NotNull, " NOT NULL") + when(c.Serial, " AUTO_INCREMENT") + when(c.Default != "", " DEFAULT "+c.Default)
	})
	for _, x := range s.Indexes {
		line := x.Kind.String() + when(x.Kind != catalog.Primary, " "+dialect.Quote(x.Name)) + " " + list(s.Names(x.Columns))
		lines = append(lines, line+when(x.Kind == catalog.Fulltext,
			fmt.Sprintf(" WITH PARSER ngram OPTIONS (stop_filter=%t, stop_df_ratio_ppm=%d)", x.StopFilter, x.StopRatio)))
	}
	for _, check := range s.Checks {
		lines = append(lines, fmt.Sprintf("CONSTRAINT %s CHECK (%s)", dialect.Quote(check.Name), check.Condition))
	}
	for _, key := range s.ForeignKeys {
		lines = append(lines, fmt.Sprintf("CONSTRAINT %s FOREIGN KEY %s REFERENCES %s %s ON DELETE %s ON UPDATE %s",
			dialect.Quote(key.Name), list(s.Names(key.Columns)), dialect.Quote(key.Parent), list(key.ParentColumns), key.OnDelete, key.OnUpdate))
	}
	return "CREATE " + when(entry.Temporary, "TEMP ") + "TABLE " + dialect.Quote(entry.Name) + " (\n  " + strings.Join(lines, ",\n  ") + "\n)"
}

// hinted returns a table as its index hints leave it.
func (b *binder) hinted(entry catalog.Entry, hints []*ast.IndexHint) *catalog.Table {
	if entry.Table == nil {
		b.fail(b.atName("index"), "index hints are for tables of your own")
	}
	all := collect(entry.Table.Schema().Indexes, func(x catalog.Index) string { return x.Name })
	var ignored, wanted []string
	narrowed, forced := false, false
	for _, hint := range hints {
		b.refuse(hint.HintScope != ast.HintForScan, "FOR in an index hint")
		names := collect(hint.IndexNames, func(name ast.CIStr) string {
			place := entry.Table.Schema().IndexPlace(name.O)
			if place < 0 {
				b.fail(b.atName(name.O), "%s has no index %s%s", entry.Name, name.O, didYouMean(name.O, all))
			}
			return all[place]
		})
		if hint.HintType == ast.HintIgnore {
			ignored = append(ignored, names...)
		} else {
			wanted, narrowed, forced = append(wanted, names...), true, forced || hint.HintType == ast.HintForce
		}
	}
	for _, name := range all {
		if narrowed && !slices.Contains(wanted, name) && (forced || name != primaryName) {
			ignored = append(ignored, name)
		}
	}
	return entry.Table.Hinted(ignored, forced)
}
