package plan

import (
	"math"
	"slices"

	"mqdb/internal/table"
)

// Guesses for what no statistic covers. They only rank plans.
const (
	conditionShare   = 0.3
	equalityShare    = 0.1
	rowsPerInterval  = 8
	rowsOfWorkTable  = 10
	rowsPerExpansion = 10
)

// estimateRows guesses how many rows n gives. It is at least 1.
func estimateRows(n Node) float64 { return min(max(guessRows(n), 1), math.MaxInt64) }

// IsLookup reports whether n is expected to read a row or two by an index, and to do nothing else that takes long.
func IsLookup(n Node) bool {
	if len(sharedBy(n)) > 0 {
		return false
	}
	switch n := n.(type) {
	case *Scan:
		return n.Chosen != "" && guessRows(n) <= 2
	case *Filter, *Project, *Limit:
		return IsLookup(*n.inputs()[0])
	default:
		return false
	}
}

func guessRows(n Node) float64 {
	switch n := n.(type) {
	case *Scan:
		return float64(n.Table.Estimate(collect(n.Conditions, Condition.known)))
	case *Values:
		return float64(len(n.Rows))
	case *Reuse:
		return n.Shared.rows()
	case *Filter:
		rows := estimateRows(n.Input)
		for _, condition := range n.Conditions {
			rows *= filterShare(condition)
		}
		return rows
	case *Aggregate:
		rows, groups := estimateRows(n.Input), 1.0
		for _, key := range n.Keys {
			groups *= distinctValues(key.Expr, rows)
		}
		return min(rows, groups)
	case *Expand:
		return estimateRows(n.Input) * rowsPerExpansion
	case *Limit:
		return min(estimateRows(n.Input), float64(n.Count))
	case *Join:
		return n.rows()
	default:
		rows := 0.0
		for _, input := range n.inputs() {
			rows += estimateRows(*input)
		}
		return rows
	}
}

func (s *Shared) rows() float64 {
	if s.Node == nil {
		return rowsOfWorkTable
	}
	if s.estimate == 0 {
		s.optimize()
		s.estimate = estimateRows(s.Node)
	}
	return s.estimate
}

func (n *Join) rows() float64 {
	if n.estimate == 0 {
		n.estimate = estimateRows(n.Left)
		switch n.Kind {
		case Semi, Anti:
			n.estimate *= conditionShare
		case Inner, Left, Right, Full:
			n.estimate = max(n.estimate, estimateRows(n.Right))
		}
	}
	return n.estimate
}

// known returns the condition with its values if they are all constants, and else with none.
func (c Condition) known() table.Condition {
	known := table.Condition{Column: c.Position, Op: c.Op}
	if !slices.ContainsFunc(c.Values, func(e *Expr) bool { return e.Kind != KindConstant || e.Value.Null }) {
		for _, e := range c.Values {
			known.Values = append(known.Values, e.Value)
		}
	}
	return known
}

func filterShare(e *Expr) float64 {
	if e.isCall("=") {
		return equalityShare
	}
	return conditionShare
}

// distinctValues guesses how many values e takes, given the rows it is drawn from.
func distinctValues(e *Expr, rows float64) float64 {
	distinct := 1.0
	e.EachColumn(func(column *Column) {
		if column.Distinct > 0 {
			distinct = max(distinct, float64(column.Distinct))
		} else {
			distinct = max(distinct, rows)
		}
	})
	return distinct
}

// joinShare guesses the share of all pairs that meet a condition, given the rows of the smaller side.
func joinShare(e *Expr, rows float64) float64 {
	switch {
	case e.isCall("=") || e.isCall("is"):
		return 1 / distinctValues(e, rows)
	case e.Kind == KindOr:
		share := 0.0
		for _, alternative := range e.Args {
			share += joinShare(alternative, rows)
		}
		return min(share, conditionShare)
	case e.isCall("under"):
		return min(rowsPerInterval/distinctValues(e, rows), conditionShare)
	default:
		return conditionShare
	}
}
