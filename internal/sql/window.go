package sql

import (
	"slices"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/exec/function"
	"mqdb/internal/plan"
	"mqdb/internal/vec"
)

// windowCall binds a call with OVER, which the token pass has put inside a call of first_value.
func (s *site) windowCall(tree *ast.WindowFuncExpr) *plan.Expr {
	inner, ok := tree.Args[0].(*ast.FuncCallExpr)
	if !ok {
		s.fail(s.at(tree), "syntax error: OVER must follow a call")
	}
	c := s.takeApart(inner)
	f := s.lookUp(c)
	switch {
	case f.Family != function.Aggregates && f.Family != function.Windows:
		s.fail(c.at, "%s is not a window function or an aggregate, and takes no OVER", c.name)
	case s.inWindow:
		s.fail(c.at, "window functions cannot be nested; compute the inner one in a subquery")
	case s.clause != selectClause && s.clause != orderClause && s.clause != qualifyClause:
		s.fail(c.at, "a window function cannot be used in %s; filter with QUALIFY, or compute it in a subquery", s.clause)
	case len(c.order) > 0:
		s.fail(c.at, "ORDER BY is not implemented inside the brackets of a window function")
	case (c.filter != nil || c.distinct) && f.Family == function.Windows:
		s.fail(c.at, "%s is not an aggregate, and takes no DISTINCT or FILTER", c.name)
	}
	s.inWindow = true
	defer func() { s.inWindow = false }()
	spec := s.windowSpec(tree.Spec, c.at, len(s.windows))
	window := &plan.Window{}
	if spec.PartitionBy != nil {
		window.Partition = collect(spec.PartitionBy.Items, func(by *ast.ByItem) *plan.Expr { return s.collated(by.Expr) })
	}
	if spec.OrderBy != nil {
		window.Order = collect(spec.OrderBy.Items, func(by *ast.ByItem) plan.SortKey { return s.sortKey(by.Expr) })
	}
	bound := &plan.WindowCall{AggregateCall: *s.aggregateArguments(f, c), Frame: s.frame(spec.Frame, window.Order, c.at)}
	if c.distinct && !bound.Frame.Start.Unbounded {
		s.fail(c.at, "DISTINCT is not implemented in a frame that does not start at UNBOUNDED PRECEDING")
	}
	window = s.windowStep(window)
	window.Calls = append(window.Calls, bound)
	return plan.Ref(bound.Column)
}

// windowStep returns the step that sorts as wanted, adding it unless one has been added since the last subquery.
func (s *site) windowStep(wanted *plan.Window) *plan.Window {
	for _, step := range slices.Backward(s.steps) {
		window, ok := step.(*plan.Window)
		if !ok {
			break
		}
		if slices.EqualFunc(window.Partition, wanted.Partition, (*plan.Expr).Equal) && slices.EqualFunc(window.Order, wanted.Order, plan.SortKey.Equal) {
			return window
		}
	}
	s.steps = append(s.steps, wanted)
	return wanted
}

// windowSpec fills in a window from the one that it names, which is among the first few of the WINDOW clause.
func (s *site) windowSpec(spec ast.WindowSpec, at position, visible int) ast.WindowSpec {
	name := spec.Ref
	if spec.OnlyAlias {
		name = spec.Name
	}
	if name.O == "" {
		return spec
	}
	i := slices.IndexFunc(s.windows[:visible], func(named ast.WindowSpec) bool { return named.Name.L == name.L })
	if i < 0 {
		known := collect(s.windows[:visible], func(named ast.WindowSpec) string { return named.Name.O })
		s.fail(at, "unknown window %s%s", name.O, didYouMean(name.O, known))
	}
	base := s.windowSpec(s.windows[i], at, i)
	if spec.PartitionBy != nil || spec.OrderBy != nil && base.OrderBy != nil || !spec.OnlyAlias && base.Frame != nil {
		s.fail(at, "a window may only add ORDER BY and a frame to %s, and only where that has none", name.O)
	}
	if spec.OrderBy != nil {
		base.OrderBy = spec.OrderBy
	}
	if spec.Frame != nil {
		base.Frame = spec.Frame
	}
	return base
}

func (s *site) frame(tree *ast.FrameClause, order []plan.SortKey, at position) plan.Frame {
	if tree == nil {
		return plan.Frame{Range: true, Start: plan.Bound{Unbounded: true}}
	}
	s.refuse(tree.Type == ast.Groups, "GROUPS")
	start, end := tree.Extent.Start, tree.Extent.End
	rank := map[ast.BoundType]int{ast.Preceding: 0, ast.CurrentRow: 1, ast.Following: 2}
	if rank[start.Type] > rank[end.Type] || start.UnBounded && start.Type == ast.Following || end.UnBounded && end.Type == ast.Preceding {
		s.fail(at, "the frame ends before it starts")
	}
	frame := plan.Frame{Range: tree.Type == ast.Ranges}
	frame.Start, frame.End = s.frameBound(start, frame.Range, order, at), s.frameBound(end, frame.Range, order, at)
	return frame
}

func (s *site) frameBound(tree ast.FrameBound, byValue bool, order []plan.SortKey, at position) plan.Bound {
	if tree.UnBounded || tree.Type == ast.CurrentRow {
		return plan.Bound{Unbounded: tree.UnBounded}
	}
	amount := s.cast(s.expr(tree.Expr), vec.Float, at)
	offset := amount.Value.Float
	switch {
	case amount.Kind != plan.KindConstant || amount.Value.Null || offset < 0:
		s.fail(at, "a frame's offset must be a constant that is not negative")
	case !byValue && (offset != float64(int64(offset)) || tree.Unit != ast.TimeUnitInvalid):
		s.fail(at, "an offset in ROWS must be a whole number")
	case byValue && (len(order) != 1 || order[0].Expr.Type.IsText() && !order[0].Expr.Type.IsDecimal()):
		s.fail(at, "RANGE with an offset needs one ORDER BY key that is a number or a time")
	case byValue:
		offset *= s.rangeUnit(tree.Unit, order[0].Expr.Type, at)
	}
	if tree.Type == ast.Preceding {
		offset = -offset
	}
	return plan.Bound{Offset: offset}
}

// rangeUnit returns the size of a unit of a RANGE offset, in the values that a key is held in.
func (s *site) rangeUnit(unit ast.TimeUnitType, key vec.Type, at position) float64 {
	const microsPerDay = 24 * 60 * 60 * 1e6
	if unit == ast.TimeUnitInvalid && (key == vec.Date || !key.IsTemporal()) {
		return 1
	}
	length, err := unit.Duration()
	if err != nil || !key.IsTemporal() {
		s.fail(at, "RANGE over a time takes an INTERVAL in weeks or less, and over a number a number")
	}
	if key == vec.Date {
		return float64(length.Microseconds()) / microsPerDay
	}
	return float64(length.Microseconds())
}
