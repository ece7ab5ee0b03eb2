package sql

import (
	"maps"
	"slices"
	"strconv"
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

// show binds a SHOW, whose one operand, if it has any, is the pattern of its LIKE.
func (b *binder) show(l *listing, operands []ast.ExprNode) *Command {
	r := l.result()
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

func listFunctions() *listing {
	l := &listing{names: []string{"name", "family", "usage", "description", "aliases"}, types: slices.Repeat([]vec.Type{vec.Text}, 5)}
	for _, f := range function.Documented() {
		l.add(collect([]string{f.Name, f.Family, f.Usage, f.Help, strings.Join(f.Aliases, ", ")}, optional)...)
	}
	return l
}

func (b *binder) listStats(all bool) *listing {
	names, values, err := b.Stats(all)
	b.check(position(b.rewritten.Start), err)
	// JSON is the type that shows both whole numbers and fractions as they are.
	l := &listing{names: []string{"stat", "value"}, types: []vec.Type{vec.Text, vec.JSON}}
	for i, name := range names {
		l.add(vec.TextValue(name), vec.Value{Type: vec.JSON, Text: strconv.FormatFloat(values[i], 'f', -1, 64)})
	}
	return l
}
