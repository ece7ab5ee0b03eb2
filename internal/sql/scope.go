package sql

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
)

// scope is the names that one level of a query can see.
type scope struct {
	parent *scope
	// A level is either a CTE or a SELECT, whose site is the clause that the binder is in.
	cte  *cte
	site *site
}

// source is rows, and the names by which a SELECT knows their columns.
type source struct {
	node    plan.Node
	columns []namedColumn
}

type namedColumn struct {
	database, table, name string
	column                *plan.Column
	// hidden columns answer only when named, and merged ones only with their table's name.
	hidden, merged bool
}

// named returns the columns that a name may mean, best first. Only the first is used.
func (s *source) named(table, name string) (matches []namedColumn) {
	var hidden []namedColumn
	for _, c := range s.columns {
		switch {
		case !strings.EqualFold(c.name, name), table == "" && c.merged, table != "" && !c.isOf(table):
		case c.hidden:
			hidden = append(hidden, c)
		default:
			matches = append(matches, c)
		}
	}
	if matches == nil {
		return hidden
	}
	return matches
}

func (s *source) has(column *plan.Column) bool {
	return slices.ContainsFunc(s.columns, func(c namedColumn) bool { return c.column == column })
}

func (s *source) tables() (names []string) {
	for _, c := range s.columns {
		if c.table != "" && !slices.Contains(names, c.table) {
			names = append(names, c.table)
		}
	}
	return names
}

// column resolves a name: among the FROM clause's columns, then the SELECT's aliases, then outwards.
func (s *site) column(e *ast.ColumnNameExpr) *plan.Expr {
	table, name := e.Name.Table.O, e.Name.Name.O
	table = s.qualified(e.Name.Schema, table)
	for level := s.scope; level != nil; level = level.parent {
		if level.site == nil {
			continue
		}
		if matches := level.site.from.named(table, name); len(matches) > 0 {
			if len(matches) > 1 && matches[0].column != matches[1].column {
				s.warn(ambiguity(name, matches[0].table))
			}
			return plan.Ref(matches[0].column)
		}
		// The other items of a SELECT list come last, after every table.
		if item := level.site.itemNamed(table, name); item != nil && level.site.clause != selectClause {
			return level.site.itemValue(item)
		}
	}
	if item := s.itemNamed(table, name); item != nil {
		return s.itemValue(item)
	}
	s.fail(s.at(e), "%s", s.unknownColumn(e))
	return nil
}

// qualified returns the name by which a table's columns are found. With its database, it names only that table.
func (b *binder) qualified(database ast.CIStr, table string) string {
	if database.O == "" {
		return table
	}
	b.database(&ast.TableName{Schema: database})
	return database.O + dialect.Marker + table
}

func (c namedColumn) isOf(table string) bool {
	if database, name, qualified := strings.Cut(table, dialect.Marker); qualified {
		return strings.EqualFold(cmp.Or(c.database, "main"), database) && strings.EqualFold(c.table, name)
	}
	return strings.EqualFold(c.table, table)
}

func ambiguity(name, table string) string {
	if table == "" {
		return fmt.Sprintf("several columns are named %s; the first was used", name)
	}
	return fmt.Sprintf("several tables have a column %s; %s.%[1]s was used", name, table)
}

func (s *site) unknownColumn(e *ast.ColumnNameExpr) string {
	table, name := e.Name.Table.O, e.Name.Name.O
	var tables, names []string
	for level := s.scope; level != nil; level = level.parent {
		if level.site == nil {
			continue
		}
		tables = append(tables, level.site.from.tables()...)
		for _, c := range level.site.from.columns {
			if table == "" || strings.EqualFold(table, c.table) {
				names = append(names, c.name)
			}
		}
		for _, item := range level.site.items {
			if table == "" && item.aliased && !item.binding {
				names = append(names, item.name)
			}
		}
	}
	hint := didYouMean(name, names)
	switch {
	case table != "" && len(tables) == 0:
		return fmt.Sprintf("unknown table %s: the query has no table with a name here", table)
	case table != "" && len(names) == 0:
		return fmt.Sprintf("unknown table %s%s", table, cmp.Or(didYouMean(table, tables), "; the query has "+strings.Join(tables, ", ")))
	case table != "":
		return fmt.Sprintf("%s has no column %s%s", table, name, hint)
	case s.source[s.at(e)] == '"':
		hint = ` ("double quotes" make a name, and text goes in 'single quotes')` + hint
	}
	return "unknown column " + name + hint
}
