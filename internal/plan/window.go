package plan

import (
	"slices"

	"mqdb/exec/function"
	"mqdb/internal/vec"
)

// Window adds a column for each call, computed over the rows of one partition in order.
type Window struct {
	Input     Node
	Partition []*Expr
	Order     []SortKey
	Calls     []*WindowCall
}

// WindowCall is one window function.
type WindowCall struct {
	AggregateCall
	Frame Frame
}

// Frame is the rows around the current one that a window function sees.
type Frame struct {
	// Range measures offsets in values of the order's key, and takes rows that tie together.
	Range      bool
	Start, End Bound
}

// Bound is one end of a frame.
type Bound struct {
	Unbounded bool
	// Offset is negative before the current row.
	Offset float64
}

// NumberRows adds to a node each row's number, from 1, among the rows that agree with it on partition.
func NumberRows(input Node, partition []*Column) (*Window, *Column) {
	number := &Column{Name: "row_number()", Type: vec.Int}
	overload, _ := function.Lookup("row_number").Resolve(nil)
	call := &WindowCall{AggregateCall: AggregateCall{Column: number, Overload: overload}}
	return &Window{Input: input, Partition: collect(partition, Ref), Calls: []*WindowCall{call}}, number
}

// FirstOfEach keeps, of the rows that agree on some columns, the one that comes first in an order.
func FirstOfEach(input Node, columns []*Column, order []SortKey) Node {
	numbered, number := NumberRows(input, columns)
	numbered.Order = slices.Clone(order)
	return filtered(numbered, []*Expr{mustCall("=", Ref(number), Constant(vec.IntValue(1)))})
}

func (n *Window) Columns() []*Column {
	return slices.Concat(n.Input.Columns(), collect(n.Calls, func(c *WindowCall) *Column { return c.Column }))
}

func (n *Window) inputs() []*Node { return []*Node{&n.Input} }

func (n *Window) exprs() []**Expr {
	all := slices.Concat(exprPlaces(n.Partition), keyPlaces(n.Order))
	for _, call := range n.Calls {
		all = append(all, call.exprs()...)
	}
	return all
}
