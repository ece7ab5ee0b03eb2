package sql

import (
	"maps"
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/exec/function"
	"mqdb/internal/plan"
	"mqdb/internal/store/catalog"
	"mqdb/internal/vec"
)

// listing is the result of a SHOW or a DESC. Its first column is a name.
type listing struct {
	names []string
	types []vec.Type
	rows  [][]vec.Value
}

func (l *listing) add(row ...vec.Value) { l.rows = append(l.rows, row) }

func (l *listing) result() result {
	node := &plan.Values{Rows: collect(l.rows, func(row []vec.Value) []*plan.Expr { return collect(row, plan.Constant) })}
	for i, name := range l.names {
		node.Out = append(node.Out, &plan.Column{Name: name, Type: l.types[i]})
	}
	return result{Relation: plan.Relation{Node: node, Columns: node.Out}, names: l.names}
}

// optional returns a text that is NULL if it is empty.
func optional(text string) vec.Value { return vec.Value{Type: vec.Text, Text: text, Null: text == ""} }

var listings = map[string]func(*catalog.Catalog) *listing{"SHOW TABLES": listTables, "SHOW FUNCTIONS": listFunctions}

// show binds a SHOW, whose one operand, if it has any, is the pattern of its LIKE.
func (b *binder) show(list func(*catalog.Catalog) *listing, operands []ast.ExprNode) *Command {
	r := list(b.Catalog).result()
	for _, operand := range operands {
		pattern := b.newSite(&source{}, nil, "SHOW").expr(operand)
		like := b.apply(b.at(operand), "like", plan.Ref(r.Columns[0]), pattern, plan.Constant(vec.TextValue("")))
		r.Node = &plan.Filter{Input: r.Node, Conditions: []*plan.Expr{like}}
	}
	return r.command()
}

func listTables(c *catalog.Catalog) *listing {
	l := &listing{names: []string{"name", "kind", "rows"}, types: []vec.Type{vec.Text, vec.Text, vec.Int}}
	l.addTables("", c)
	for _, name := range slices.Sorted(maps.Keys(c.Attached())) {
		l.addTables(name+".", c.Attached()[name])
	}
	return l
}

func (l *listing) addTables(prefix string, c *catalog.Catalog) {
	for _, entry := range c.Entries() {
		kind, rows := entry.Kind(), vec.NullValue(vec.Int)
		if t := entry.Rows(); t != nil && (entry.Builtin == nil || entry.Reserved) {
			rows = vec.IntValue(t.Estimate(nil))
		}
		if entry.Temporary {
			kind = "temporary " + kind
		}
		l.add(vec.TextValue(prefix+entry.Name), vec.TextValue(kind), rows)
	}
}

func listFunctions(*catalog.Catalog) *listing {
	l := &listing{names: []string{"name", "family", "usage", "description", "aliases"}, types: slices.Repeat([]vec.Type{vec.Text}, 5)}
	for _, f := range function.Documented() {
		l.add(collect([]string{f.Name, f.Family, f.Usage, f.Help, strings.Join(f.Aliases, ", ")}, optional)...)
	}
	return l
}

func (b *binder) describe(tree *ast.ShowStmt) *Command {
	b.refuse(tree.Column != nil, "DESC of one column")
	l := &listing{
		names: []string{"name", "type", "nullable", "key", "default", "hidden"},
		types: []vec.Type{vec.Text, vec.Text, vec.Bool, vec.Text, vec.Text, vec.Bool},
	}
	if t := b.entry(tree.Table, nil).Table; t != nil {
		for i, column := range t.Definition() {
			fallback, _ := function.CastValue(column.Default, vec.Text)
			l.add(vec.TextValue(column.Name), vec.TextValue(column.Type.Name), vec.BoolValue(!column.NotNull),
				optional(keyKind(t, i)), fallback, vec.BoolValue(false))
		}
		return l.result().command()
	}
	for _, c := range b.namedTable(tree.Table, nil).columns {
		l.add(vec.TextValue(c.name), vec.TextValue(c.column.Type.String()), vec.BoolValue(true), optional(""), optional(""), vec.BoolValue(c.hidden))
	}
	return l.result().command()
}

// keyKind names the strongest index that a column is part of.
func keyKind(t *catalog.Table, column int) (kind string) {
	for _, index := range t.Indexes() {
		switch {
		case !slices.Contains(index.Columns, column):
		case index.Primary:
			return "primary"
		case index.Unique:
			kind = "unique"
		case kind == "":
			kind = "index"
		}
	}
	return kind
}
