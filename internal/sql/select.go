package sql

import (
	"slices"
	"strings"

	"github.com/pingcap/tidb/pkg/parser/ast"

	"mqdb/internal/plan"
	"mqdb/internal/sql/dialect"
)

// The clauses that may hold aggregates, as errors name them.
const (
	selectClause  = "SELECT"
	havingClause  = "HAVING"
	orderClause   = "ORDER BY"
	qualifyClause = "QUALIFY"
)

// site binds the expressions of one SELECT, all of them over the rows of its
// FROM clause. Those that are computed after grouping are rewritten at the end.
type site struct {
	*binder
	scope  *scope
	from   *source
	items  []*item
	clause string
	// steps are the windows and subquery joins that the expressions so far need
	// beneath them, in order. Their inputs are not set yet.
	steps []plan.Node
	// grouping is nil where there can be no aggregate.
	grouping *grouping
	windows  []ast.WindowSpec
	inWindow bool
	// distinctOn and qualify are the clauses that travel in the SELECT list.
	distinctOn, qualify []ast.ExprNode
	// places holds where each of the FROM clause's columns was last used outside an aggregate.
	places map[*plan.Column]position
}

func (b *binder) newSite(from *source, outer *scope, clause string) *site {
	s := &site{binder: b, from: from, clause: clause}
	s.scope = &scope{parent: outer, site: s}
	return s
}

// applySteps returns input with the steps so far on top of it.
func (s *site) applySteps(input plan.Node) plan.Node {
	input, s.steps = stack(input, s.steps), nil
	return input
}

func stack(input plan.Node, steps []plan.Node) plan.Node {
	for _, step := range steps {
		switch step := step.(type) {
		case *plan.Join:
			step.Left = input
		case *plan.Window:
			step.Input = input
		case *plan.Filter:
			step.Input = input
		}
		input = step
	}
	return input
}

func (b *binder) selectStatement(tree *ast.SelectStmt, outer *scope) result {
	b.refuse(tree.Kind != ast.SelectStmtKindSelect, "TABLE as a query")
	b.refuse(tree.SelectIntoOpt != nil, "INTO")
	b.refuse(tree.LockInfo != nil && tree.LockInfo.LockType != ast.SelectLockNone, "FOR UPDATE")
	from := &source{node: oneRow()}
	if tree.From != nil {
		from = b.from(tree.From.TableRefs, nil, outer)
	}
	s := b.newSite(from, outer, "WHERE")
	s.listItems(tree.Fields.Fields)
	node := from.node
	if tree.Where != nil {
		node = s.filter(node, tree.Where)
	}
	g := s.groupBy(tree.GroupBy)
	s.grouping, s.windows, s.places = g, tree.WindowSpecs, map[*plan.Column]position{}
	if tree.Having != nil {
		s.clause = havingClause
		having := &plan.Filter{Conditions: []*plan.Expr{s.condition(tree.Having.Expr)}}
		s.steps = append(s.steps, having)
	}
	s.clause = selectClause
	values := collect(s.items, s.itemValue)
	s.clause = orderClause
	var order []plan.SortKey
	if tree.OrderBy != nil {
		order = s.orderBy(tree.OrderBy.Items)
	}

	sortKeys := len(order)
	order = append(order, s.orderBy(collect(s.distinctOn, func(key ast.ExprNode) *ast.ByItem { return &ast.ByItem{Expr: key} }))...)
	// This comes last, so that the windows of the other clauses see the rows that it drops.
	s.clause = qualifyClause
	if conditions := collect(s.qualify, s.condition); len(conditions) > 0 {
		s.steps = append(s.steps, &plan.Filter{Conditions: conditions})
	}

	// The keys of ORDER BY and DISTINCT ON ride along as further columns.
	names := collect(s.items, func(it *item) string { return it.name })
	shown := len(values)
	keyPlaces := make([]int, len(order))
	for i, key := range order {
		s.Heap.Poll()
		keyPlaces[i] = slices.IndexFunc(values, func(value *plan.Expr) bool { return key.Expr.Equal(value) })
		if keyPlaces[i] < 0 {
			keyPlaces[i], values, names = len(values), append(values, key.Expr), append(names, plan.NewItem(key.Expr).Column.Name)
		}
	}
	if tree.GroupBy != nil || tree.Having != nil || len(g.node.Calls) > 0 {
		node = s.aggregate(node, values)
	}
	r := project(s.applySteps(node), values, names)
	for i := range order {
		order[i].Expr = plan.Ref(r.Columns[keyPlaces[i]])
	}
	order, distinctOn := order[:sortKeys], order[sortKeys:]
	if len(distinctOn) > 0 {
		r.Node = plan.FirstOfEach(r.Node, collect(distinctOn, func(key plan.SortKey) *plan.Column { return key.Expr.Column }), order)
	}
	sorted := r.Columns
	r.Columns, r.names = r.Columns[:shown:shown], names[:shown:shown]
	return b.finishSelect(tree, r, order, len(sorted) > shown)
}

// finishSelect applies DISTINCT, ORDER BY and LIMIT. If a key is not in the
// SELECT list, the sort comes first and each distinct row takes its first place.
func (b *binder) finishSelect(tree *ast.SelectStmt, r result, order []plan.SortKey, extraKeys bool) result {
	if tree.Distinct && !extraKeys {
		r = r.distinct()
	}
	if len(order) > 0 {
		r.Node = &plan.Sort{Input: r.Node, Keys: order}
	}
	if tree.Distinct && extraKeys {
		r = r.distinct()
	}
	r.Node = b.limit(r.Node, tree.Limit)
	return r
}

// item is one column of a SELECT list.
type item struct {
	name    string
	aliased bool
	at      position
	// tree is nil for a column of a *, and value until the item is bound.
	tree  ast.ExprNode
	value *plan.Expr
	// binding stops an alias from meaning itself.
	binding bool
}

func (s *site) listItems(fields []*ast.SelectField) {
	star := 0
	for _, field := range fields {
		at := position(s.rewritten.Origin(field.Offset))
		if field.WildCard != nil {
			star = len(s.items)
			s.expandStar(field.WildCard, at)
			continue
		}
		if s.takeClause(field, star, at) {
			continue
		}
		it := &item{name: field.AsName.O, aliased: field.AsName.O != "", at: at, tree: field.Expr}
		if column, bare := field.Expr.(*ast.ColumnNameExpr); bare && !it.aliased {
			it.name = column.Name.Name.O
		} else if !it.aliased {
			it.name = s.rewritten.Item(field.Offset)
		}
		s.items = append(s.items, it)
	}
}

// takeClause handles a field that stands for a clause, if this one does. The latest * begins at item star.
func (s *site) takeClause(field *ast.SelectField, star int, at position) bool {
	call, ok := field.Expr.(*ast.FuncCallExpr)
	if !ok || !slices.Contains([]string{dialect.DistinctOn, dialect.Qualify, dialect.Exclude}, call.FnName.L) {
		return false
	}
	switch name := call.FnName.L; {
	case len(call.Args) == 0, field.AsName.O != "", name == dialect.Qualify && len(call.Args)+len(s.qualify) > 1:
		s.fail(at, "syntax error in %s", strings.ToUpper(strings.TrimPrefix(name, dialect.Marker)))
	case name == dialect.DistinctOn:
		s.distinctOn = call.Args
	case name == dialect.Qualify:
		s.qualify = call.Args
	default:
		s.exclude(call.Args, star, at)
	}
	return true
}

func (s *site) exclude(names []ast.ExprNode, star int, at position) {
	for _, tree := range names {
		column, ok := tree.(*ast.ColumnNameExpr)
		if !ok {
			s.fail(s.at(tree), "EXCLUDE takes the names of columns")
		}
		matches, before := s.from.named(column.Name.Table.O, column.Name.Name.O), len(s.items)
		known := collect(s.items[star:], func(it *item) string { return it.name })
		s.items = append(s.items[:star], slices.DeleteFunc(s.items[star:], func(it *item) bool {
			return it.value != nil && slices.ContainsFunc(matches, func(c namedColumn) bool { return c.column == it.value.Column })
		})...)
		if name := column.Name.Name.O; len(s.items) == before {
			s.fail(s.at(tree), "the * has no column %s to exclude%s", name, didYouMean(name, known))
		}
	}
	if len(s.items) == 0 {
		s.fail(at, "EXCLUDE leaves no column")
	}
}

func (s *site) expandStar(star *ast.WildCardField, at position) {
	table, before := star.Table.O, len(s.items)
	for _, c := range s.from.columns {
		if !c.hidden && (table == "" && !c.merged || table != "" && strings.EqualFold(table, c.table)) {
			s.items = append(s.items, &item{name: c.name, at: at, value: plan.Ref(c.column)})
		}
	}
	switch {
	case star.Schema.O != "":
		s.fail(at, "unknown database %s", star.Schema.O)
	case len(s.items) > before:
	case table == "":
		s.fail(at, "SELECT * needs a FROM clause")
	default:
		s.fail(at, "unknown table %s%s", table, didYouMean(table, s.from.tables()))
	}
}

// itemNamed returns the item that a name is the alias of, if there is one.
func (s *site) itemNamed(table, name string) *item {
	for _, it := range s.items {
		if table == "" && it.aliased && !it.binding && strings.EqualFold(it.name, name) {
			return it
		}
	}
	return nil
}

// itemValue binds an item for the present clause. The value that GROUP BY or
// the SELECT list gives it is kept, so that a subquery or random() is one thing.
func (s *site) itemValue(it *item) *plan.Expr {
	if it.value != nil && (it.tree == nil || s.inResult() || s.clause == groupClause) {
		return it.value
	}
	it.binding = true
	value := s.expr(it.tree)
	it.binding = false
	if s.clause == selectClause || s.clause == groupClause {
		it.value = value
	}
	return value
}

// inResult reports whether the present clause is computed after grouping.
func (s *site) inResult() bool {
	return s.clause == selectClause || s.clause == havingClause || s.clause == orderClause || s.clause == qualifyClause
}

// itemAt returns the item that a key of GROUP BY or ORDER BY gives by its number, if it does.
func (s *site) itemAt(key ast.ExprNode) *item {
	number, ok := key.(*literal)
	if !ok {
		return nil
	}
	n, ok := number.value.(int64)
	if !ok {
		return nil
	}
	if n < 1 || n > int64(len(s.items)) {
		s.fail(s.at(key), "%s %d is out of range: the query has %s", s.clause, n, count(len(s.items), "column"))
	}
	return s.items[n-1]
}
