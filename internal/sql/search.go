package sql

import (
	"slices"
	"strings"
	"sync"

	"github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/opcode"

	"mqdb/exec/function"
	"mqdb/internal/fulltext"
	"mqdb/internal/plan"
	"mqdb/internal/store/catalog"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// searchable is a table that has a term index on a column.
type searchable interface {
	table.Table
	// Searches reports whether the column at a place has one.
	Searches(column int) bool
	// WithScore returns the table with one more column, which holds each row's score and has an index on being above a value.
	WithScore(column int, q *fulltext.Query) (table.Table, *fulltext.Scorer, error)
}

// searchCall binds match(text, words) or score(text, words).
func (s *site) searchCall(c call) *plan.Expr {
	s.requireArguments(c, 2, 2)
	if c.name == "score" {
		return s.score(s.expr(c.args[0]), s.expr(c.args[1]), fulltext.Natural, c.at)
	}
	return s.isPositive(s.score(s.expr(c.args[0]), s.expr(c.args[1]), fulltext.All, c.at), c.at)
}

func (b *binder) isPositive(score *plan.Expr, at position) *plan.Expr {
	return b.compare(opcode.GT, score, plan.Constant(vec.FloatValue(0)), at)
}

// matchAgainst binds MATCH (column) AGAINST (query), which the token pass has made a call.
func (s *site) matchAgainst(args []ast.ExprNode, at position) *plan.Expr {
	mode := fulltext.Natural
	if len(args) != 3 {
		s.fail(at, "MATCH takes one column; join several with concat_ws(' ', ...)")
	} else if name, ok := args[2].(*literal); ok && name.GetString() == "boolean" {
		mode = fulltext.Boolean
	}
	return s.score(s.expr(args[0]), s.expr(args[1]), mode, at)
}

// score returns the relevance of a text: a column of its table if that has an index for it, and otherwise a call.
func (s *site) score(text, query *plan.Expr, mode fulltext.Mode, at position) *plan.Expr {
	text, query = s.cast(text, vec.Text, at), s.cast(query, vec.Text, at)
	var scan *plan.Scan
	if text.Kind == plan.KindColumn && s.from.node != nil {
		scan = plan.ScanOf(s.from.node, text.Column)
	}
	if column := s.scoreColumn(scan, text.Column, query, mode, at); column != nil {
		return plan.Ref(column)
	}
	rank := s.rankingAmong(scan, text.Column)
	var scorers sync.Map
	kernel := function.Search(func(words string) (*fulltext.Scorer, error) {
		words = strings.Clone(words)
		once, _ := scorers.LoadOrStore(words, sync.OnceValues(func() (*fulltext.Scorer, error) {
			q := fulltext.Parse(words, mode)
			if mode == fulltext.All {
				// Only whether it matches will be asked.
				return q.Scorer(fulltext.Statistics{}), nil
			}
			return rank(q)
		}))
		return once.(func() (*fulltext.Scorer, error))()
	})
	return plan.Apply(scoreNames[mode], vec.Float, kernel, text, query)
}

var scoreNames = [...]string{fulltext.All: "score of all", fulltext.Natural: "score", fulltext.Boolean: "boolean score"}

// scoreColumn adds a score to a scan, if it has the index and the present clause sees its rows.
func (s *site) scoreColumn(scan *plan.Scan, text *plan.Column, query *plan.Expr, mode fulltext.Mode, at position) *plan.Column {
	grouped := s.clause == groupClause || s.inResult() && s.grouping != nil && (s.grouping.all || len(s.grouping.node.Keys) > 0)
	if scan == nil || grouped || query.Kind != plan.KindConstant || query.Value.Null || !passesOn(s.from.node, scan) {
		return nil
	}
	indexed, ok := scan.Table.(searchable)
	place := slices.Index(scan.Out, text)
	if !ok || !indexed.Searches(place) {
		return nil
	}
	name := plan.NewItem(plan.Apply(scoreNames[mode], vec.Float, nil, plan.Ref(text), query)).Column.Name
	key := scoreKey{scan, query.Value.Text, mode}
	if s.scores[key] == nil {
		scored, _, err := indexed.WithScore(place, fulltext.Parse(query.Value.Text, mode))
		s.check(at, err)
		column := &plan.Column{Name: name, Type: vec.Float}
		scan.Table, scan.Out, scan.Positions = scored, append(scan.Out, column), append(scan.Positions, len(scan.Out))
		if s.scores == nil {
			s.scores = map[scoreKey]*plan.Column{}
		}
		s.scores[key] = column
	}
	if !s.from.has(s.scores[key]) {
		// No name finds it, but GROUP BY must know that it is one of the input's.
		s.from.columns = append(s.from.columns, namedColumn{column: s.scores[key], hidden: true, merged: true})
	}
	return s.scores[key]
}

type scoreKey struct {
	scan  *plan.Scan
	query string
	mode  fulltext.Mode
}

// passesOn reports whether a column that is added to a scan becomes one of a node's.
func passesOn(n plan.Node, scan *plan.Scan) bool {
	switch n := n.(type) {
	case *plan.Join:
		return passesOn(n.Left, scan) || n.Kind.PairsRows() && passesOn(n.Right, scan)
	case *plan.Filter:
		return passesOn(n.Input, scan)
	case *plan.Expand:
		return passesOn(n.Input, scan)
	default:
		return n == plan.Node(scan)
	}
}

// rankingAmong returns the way to score a column: among its own values if it is a user's, and otherwise among the blocks.
func (b *binder) rankingAmong(scan *plan.Scan, text *plan.Column) func(*fulltext.Query) (*fulltext.Scorer, error) {
	entry, _ := b.Catalog.Lookup("blocks")
	among, _ := entry.Builtin.(searchable)
	place := -1
	if scan != nil {
		place = slices.Index(scan.Out, text)
		if own, ok := scan.Table.(*catalog.Table); ok && !own.Searches(place) {
			return func(q *fulltext.Query) (*fulltext.Scorer, error) { return measure(own, place, q) }
		} else if indexed, ok := scan.Table.(searchable); ok {
			among = indexed
		}
	}
	return func(q *fulltext.Query) (*fulltext.Scorer, error) {
		_, scorer, err := among.WithScore(place, q)
		return scorer, err
	}
}

// measure reads a whole column for its statistics.
func measure(t table.Table, column int, q *fulltext.Query) (*fulltext.Scorer, error) {
	among, matcher := fulltext.Statistics{Having: make([]int64, len(q.Terms))}, q.NewMatcher(nil)
	err := table.Each(t, []int{column}, nil, func(columns []*vec.Vector) error {
		for _, row := range columns[0].NotNull(nil) {
			among.Add(matcher, columns[0].Text(int(row)))
		}
		return nil
	})
	return q.Scorer(among), err
}
