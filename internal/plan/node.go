package plan

import (
	"slices"

	"mqdb/exec/function"
	"mqdb/internal/table"
)

// Node is a relational operator.
type Node interface {
	// Columns returns the outputs, in the order in which batches hold them.
	Columns() []*Column
	// inputs and exprs return the places of the node's children and of its own
	// expressions, for rules that treat all nodes alike.
	inputs() []*Node
	exprs() []**Expr
}

// Relation is some columns of a node, in an order that rules leave alone.
type Relation struct {
	Node    Node
	Columns []*Column
}

// Shared is a query that runs once, however many nodes or expressions read it.
// The work table of a [Recursion] is one with no Node.
type Shared struct {
	Name string
	Relation
	optimized bool
	estimate  float64
	fromWork  *bool
}

// Item names the value of an expression. One that only passes a column on keeps that column.
type Item struct {
	Column *Column
	Expr   *Expr
}

// NewItem returns an item for e: its own column if it is one, or else a new one.
func NewItem(e *Expr) Item {
	if e.Kind == KindColumn {
		return Item{Column: e.Column, Expr: e}
	}
	return Item{Column: &Column{Name: brief(e), Type: e.Type}, Expr: e}
}

// PassOn returns items for columns as they are.
func PassOn(columns []*Column) []Item {
	return collect(columns, func(column *Column) Item { return NewItem(Ref(column)) })
}

// Fresh returns new columns that are like the given ones.
func Fresh(columns []*Column) []*Column {
	return collect(columns, func(column *Column) *Column {
		clone := *column
		return &clone
	})
}

// Scan reads a table. Out[i] is the table's column Positions[i].
type Scan struct {
	Table     table.Table
	Out       []*Column
	Positions []int
	// Conditions are answered by the table's indexes.
	Conditions []Condition
	// Chosen is the index that a [table.Chooser] has named for them.
	Chosen string
}

// Condition is a [table.Condition] whose values are fixed expressions.
type Condition struct {
	Position int
	Op       table.Op
	Values   []*Expr
}

// Values is rows written out in the query.
type Values struct {
	Out  []*Column
	Rows [][]*Expr
}

// Reuse reads the result of a shared query. Out matches the query's columns one to one.
type Reuse struct {
	Shared *Shared
	Out    []*Column
}

// Filter keeps the rows for which every condition is true.
type Filter struct {
	Input      Node
	Conditions []*Expr
}

// Project computes items.
type Project struct {
	Input Node
	Items []Item
}

// Expand gives each row once for every row that a table function makes of it, with the function's outputs.
type Expand struct {
	Input    Node
	Name     string
	Overload function.Overload
	Args     []*Expr
	Out      []*Column
}

// Aggregate gives a row for each distinct value of the keys, in the order in
// which they first occur. With no keys it gives exactly one row.
type Aggregate struct {
	Input Node
	Keys  []Item
	Calls []*AggregateCall
}

// AggregateCall is one aggregate function of an [Aggregate] or a [Window].
type AggregateCall struct {
	Column   *Column
	Overload function.Overload
	Args     []*Expr
	Distinct bool
	// Filter, unless nil, says which rows count.
	Filter *Expr
	Order  []SortKey
}

// SameArguments reports whether two calls are sure to fold the same values in the same order.
func (c *AggregateCall) SameArguments(other *AggregateCall) bool {
	return c.Distinct == other.Distinct && slices.EqualFunc(c.Args, other.Args, (*Expr).Equal) &&
		slices.EqualFunc(c.Order, other.Order, SortKey.Equal) &&
		(c.Filter == other.Filter || c.Filter != nil && other.Filter != nil && c.Filter.Equal(other.Filter))
}

// SortKey is one level of an order. Its expression is [Sortable].
type SortKey struct {
	Expr       *Expr
	Descending bool
	NullsLast  bool
}

// Equal reports whether two keys are sure to give the same order.
func (k SortKey) Equal(other SortKey) bool {
	return k.Descending == other.Descending && k.NullsLast == other.NullsLast && k.Expr.Equal(other.Expr)
}

// Sort orders rows. Rows that tie keep their order.
type Sort struct {
	Input Node
	Keys  []SortKey
	// Top, unless zero, is how many of the first rows are wanted.
	Top int64
}

// Limit skips Offset rows and then gives at most Count.
type Limit struct {
	Input         Node
	Offset, Count int64
}

// Union gives the rows of each branch in turn.
type Union struct {
	Branches []Relation
	Out      []*Column
}

// Recursion gives the anchor's rows, and then the step's over and over. Each
// round's rows are the next one's work table, until a round has none.
type Recursion struct {
	Anchor, Step Relation
	Work         *Shared
	// Distinct drops every row that has been given before.
	Distinct bool
	Out      []*Column
}

func (n *Scan) Columns() []*Column      { return n.Out }
func (n *Values) Columns() []*Column    { return n.Out }
func (n *Reuse) Columns() []*Column     { return n.Out }
func (n *Filter) Columns() []*Column    { return n.Input.Columns() }
func (n *Project) Columns() []*Column   { return itemColumns(n.Items) }
func (n *Expand) Columns() []*Column    { return slices.Concat(n.Input.Columns(), n.Out) }
func (n *Sort) Columns() []*Column      { return n.Input.Columns() }
func (n *Limit) Columns() []*Column     { return n.Input.Columns() }
func (n *Union) Columns() []*Column     { return n.Out }
func (n *Recursion) Columns() []*Column { return n.Out }

func (n *Aggregate) Columns() []*Column {
	return append(itemColumns(n.Keys), collect(n.Calls, func(c *AggregateCall) *Column { return c.Column })...)
}

func (*Scan) inputs() []*Node        { return nil }
func (*Values) inputs() []*Node      { return nil }
func (*Reuse) inputs() []*Node       { return nil }
func (n *Filter) inputs() []*Node    { return []*Node{&n.Input} }
func (n *Project) inputs() []*Node   { return []*Node{&n.Input} }
func (n *Aggregate) inputs() []*Node { return []*Node{&n.Input} }
func (n *Expand) inputs() []*Node    { return []*Node{&n.Input} }
func (n *Sort) inputs() []*Node      { return []*Node{&n.Input} }
func (n *Limit) inputs() []*Node     { return []*Node{&n.Input} }
func (n *Recursion) inputs() []*Node { return []*Node{&n.Anchor.Node, &n.Step.Node} }

func (n *Union) inputs() []*Node {
	return places(n.Branches, func(branch *Relation) *Node { return &branch.Node })
}

func (*Reuse) exprs() []**Expr     { return nil }
func (*Limit) exprs() []**Expr     { return nil }
func (*Union) exprs() []**Expr     { return nil }
func (*Recursion) exprs() []**Expr { return nil }
func (n *Filter) exprs() []**Expr  { return exprPlaces(n.Conditions) }
func (n *Project) exprs() []**Expr { return itemPlaces(n.Items) }
func (n *Expand) exprs() []**Expr  { return exprPlaces(n.Args) }
func (n *Sort) exprs() []**Expr    { return keyPlaces(n.Keys) }

func (n *Scan) exprs() (all []**Expr) {
	for _, condition := range n.Conditions {
		all = append(all, exprPlaces(condition.Values)...)
	}
	return all
}

func (n *Values) exprs() (all []**Expr) {
	for _, row := range n.Rows {
		all = append(all, exprPlaces(row)...)
	}
	return all
}

func (n *Aggregate) exprs() []**Expr {
	all := itemPlaces(n.Keys)
	for _, call := range n.Calls {
		all = append(all, call.exprs()...)
	}
	return all
}

func (c *AggregateCall) exprs() []**Expr {
	all := slices.Concat(exprPlaces(c.Args), keyPlaces(c.Order))
	if c.Filter != nil {
		all = append(all, &c.Filter)
	}
	return all
}
