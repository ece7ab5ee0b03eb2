package builtin

import (
	"slices"
	"strings"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/value"
)

// tableModule works on dicts of "align", "header" and "rows".
func tableModule() []entry {
	change := func(name, params, help string, edit func(call, *table)) entry {
		return entry{name, params, help, orNone(func(c call) any {
			t := c.tableFrom(c.dict(0))
			edit(c, t)
			return t.dict(c.Env)
		})}
	}
	return []entry{
		{"tables", "nodes", "The tables among the nodes.", tables},
		{"filter_tables", "tables, f", "The tables for which f(header, rows) is true.", func(c call) any {
			return filtered(c.array(0), func(v any) bool {
				t := c.with(v).dict(0)
				return value.Truthy(c.function(1).Apply(t, t.Get("header"), t.Get("rows")))
			})
		}},
		change("set_align", "table, aligns", "The table with its columns aligned left, center, right or none.", func(c call, t *table) {
			t.aligns = c.array(1)
		}),
		change("add_row", "table, cells", "The table with one more row.", func(c call, t *table) {
			if len(c.array(1)) != len(t.header) {
				c.fail("the table has %d columns, but the row has %d cells", len(t.header), len(c.array(1)))
			}
			t.rows = append(t.rows, c.args[1])
		}),
		change("add_column", "table, cells", "The table with one more column, whose first cell is its header.", addColumn),
		change("remove_row", "table, index", "The table without a row, counted from 0 below the header.", func(c call, t *table) {
			t.rows = without(t.rows, c.integer(1))
		}),
		change("remove_column", "table, index", "The table without a column.", func(c call, t *table) {
			t.header, t.aligns = without(t.header, c.integer(1)), without(t.aligns, c.integer(1))
			t.rows = mapped(t.rows, func(row any) any { return without(asArray(row), c.integer(1)) })
		}),
		change("map_rows", "table, f", "The table with f of each row.", func(c call, t *table) { t.rows = mapped(t.rows, c.callback(1)) }),
		change("filter_rows", "table, f", "The table with the rows for which f is true.", func(c call, t *table) {
			t.rows = filtered(t.rows, c.predicate(1))
		}),
		change("sort_rows", "table, column = None", "The table sorted by the text of a column, or of whole rows.", func(c call, t *table) {
			t.rows = c.sortedBy(t.rows, mapped(t.rows, func(row any) any {
				if c.given(1) {
					return c.Text(at(asArray(row), c.integer(1)))
				}
				return c.texts(row)
			}))
		}),
		change("pivot_longer", `table, columns, names_to = "name", values_to = "value"`, "The table with a row for each cell of some columns.", pivotLonger),
		change("pivot_wider", "table, names_from, values_from", "The table with a column for each text in one column.", pivotWider),
		{"to_markdown", "table", "The table's nodes.", orNone(func(c call) any { return c.tableFrom(c.dict(0)).nodes(c.Env) })},
		{"to_csv", `table, delimiter = ","`, "The table as CSV.", orNone(func(c call) any {
			t := c.tableFrom(c.dict(0))
			return c.writeCSV(mapped(append(value.Array{t.header}, t.rows...), c.texts), c.textOr(1, ","))
		})},
		{"to_array", "table", "A dict for each row, with the header's texts as keys.", orNone(func(c call) any {
			t := c.tableFrom(c.dict(0))
			return c.records(c.texts(t.header).(value.Array), mapped(t.rows, c.texts))
		})},
	}
}

// table is a table's dict taken apart. Cells may be any values.
type table struct{ aligns, header, rows value.Array }

func (e *Env) tableFrom(d *value.Dict) *table {
	t := &table{header: asArray(d.Get("header")), rows: slices.Clip(asArray(d.Get("rows")))}
	if delimiters, ok := d.Get("align").(*mdnode.Node); ok {
		t.aligns = e.splitAt(delimiters.Value, ",")
	}
	return t
}

func (t *table) delimiterRow(e *Env) *mdnode.Node {
	aligns := make(value.Array, len(t.header))
	copy(aligns, t.aligns)
	return e.delimiterRow(aligns)
}

func (t *table) dict(e *Env) *value.Dict {
	e.ChargeEach(len(t.rows), value.SlotSize*(len(t.header)+2))
	return value.NewDict("type", value.Symbol("table"), "align", t.delimiterRow(e), "header", t.header, "rows", t.rows)
}

func (t *table) nodes(e *Env) value.Array {
	nodes := value.Array{}
	for i, row := range append(value.Array{t.header}, t.rows...) {
		for column, v := range asArray(row) {
			nodes = append(nodes, e.cell(v, i, column))
		}
		if i == 0 {
			nodes = append(nodes, t.delimiterRow(e))
		}
	}
	return nodes
}

// texts returns the text of each cell of a row.
func (e *Env) texts(row value.Value) value.Value {
	return e.Keep(mapped(asArray(row), func(cell any) any { return e.Keep(e.Text(cell)) }))
}

func tables(c call) any {
	var found []*table
	var last *mdnode.Node
	for _, v := range c.allNodes() {
		n, _ := v.(*mdnode.Node)
		if isKind(v, mdnode.TableAlign) && last != nil {
			found[len(found)-1].aligns = value.ArrayOf(strings.Split(n.Value, ","))
			continue
		}
		if !isKind(v, mdnode.TableCell) {
			last = nil
			continue
		}
		if last == nil || n.Row < last.Row || n.Row == last.Row && n.Column <= last.Column {
			found, last = append(found, &table{}), n
		}
		switch t := found[len(found)-1]; {
		case n.Row != last.Row:
			t.rows = append(t.rows, value.Array{n})
		case len(t.rows) == 0:
			t.header = append(t.header, n)
		default:
			t.rows[len(t.rows)-1] = append(t.rows[len(t.rows)-1].(value.Array), n)
		}
		last = n
	}
	return mapped(found, func(t *table) any { return t.dict(c.Env) })
}

func addColumn(c call, t *table) {
	cells, rows := c.array(1), make(value.Array, len(t.rows))
	if len(cells) != len(t.rows)+1 {
		c.fail("the table has %d rows with its header, but the column has %d cells", len(t.rows)+1, len(cells))
	}
	c.ChargeEach(len(rows), value.SlotSize*len(t.header))
	for i, row := range t.rows {
		longer := make(value.Array, len(t.header), len(t.header)+1)
		copy(longer, asArray(row))
		rows[i] = append(longer, cells[i+1])
	}
	t.header, t.rows = slices.Concat(t.header, cells[:1]), rows
}

// column checks that a value is the index of one of the table's columns.
func (t *table) column(c call, v value.Value) int {
	if !c.has(t.header, v) {
		c.fail("the table has no column %.40s", c.String(v))
	}
	return int(v.(float64))
}

// others returns a row's cells that are in none of some columns.
func (t *table) others(e *Env, row value.Value, columns []int) (cells value.Array) {
	e.Charge(value.SlotSize * len(t.header))
	for i := range t.header {
		if !slices.Contains(columns, i) {
			cells = append(cells, at(asArray(row), i))
		}
	}
	return cells
}

func pivotLonger(c call, t *table) {
	columns := mapped(c.array(1), func(v any) int { return t.column(c, v) })
	long := table{header: append(t.others(c.Env, t.header, columns), c.textOr(2, "name"), c.textOr(3, "value"))}
	for _, row := range t.rows {
		for _, i := range columns {
			long.rows = append(long.rows, append(t.others(c.Env, row, columns), t.header[i], at(asArray(row), i)))
		}
	}
	*t = long
}

func pivotWider(c call, t *table) {
	columns := []int{t.column(c, c.args[1]), t.column(c, c.args[2])}
	nameOf := func(row any) string { return c.Text(at(asArray(row), columns[0])) }
	names := grouped(t.rows, nameOf).Keys()
	wide := table{header: append(t.others(c.Env, t.header, columns), value.ArrayOf(names)...)}
	for _, group := range grouped(t.rows, func(row any) string { return c.Identity(c.texts(t.others(c.Env, row, columns))) }).Values() {
		rows := group.(value.Array)
		cells, byName := t.others(c.Env, rows[0], columns), grouped(rows, nameOf)
		for _, name := range names {
			cells = append(cells, at(asArray(at(asArray(byName.Get(name)), 0)), columns[1]))
		}
		wide.rows = append(wide.rows, c.Keep(cells))
	}
	*t = wide
}
