package dialect

import "strings"

// join rewrites a FROM clause so that every join has a condition. A comma is
// then a join like any other, as in SQLite, and all of them nest to the left.
// FULL JOIN travels as STRAIGHT_JOIN, whose form with no condition is NATURAL.
func (p *pass) join() bool {
	t := p.peek(0)
	if t.is("from") {
		p.clause = inFrom
		p.keep(1)
		return p.tableFactor()
	}
	if p.clause != inFrom {
		return false
	}
	switch n := p.joinLength(); {
	case p.endsFrom(p.next):
		p.closeJoin()
		p.clause = elsewhere
		return false
	case t.is("on", "using"):
		p.joined = token{}
		return p.keep(1)
	case n == 0:
		return false
	default:
		p.closeJoin()
		switch words := p.in[p.next : p.next+n]; {
		case t.is(","):
			p.replace(1, t.words("JOIN"))
		case find(words, "full") >= 0:
			p.replace(n, t.words("STRAIGHT_JOIN"))
		case t.is("natural") && words[1].is("inner"):
			p.replace(n, t, words[n-1])
		default:
			p.keep(n)
		}
		if !t.is("natural") {
			p.joined = t
		}
		return p.tableFactor()
	}
}

// joinLength returns the number of tokens in the join operator that comes next, if one does.
func (p *pass) joinLength() int {
	if p.peek(0).is(",") {
		return 1
	}
	for n := 0; n < 4 && (p.peek(n).in(joinWords) || p.peek(n).is("outer")); n++ {
		if p.peek(n).is("join") {
			return n + 1
		}
	}
	return 0
}

func (p *pass) closeJoin() {
	if p.joined.kind != end && p.peek(-1).end > p.joined.end && !p.peek(-1).is("join") {
		p.replace(0, p.joined.words("ON TRUE"))
	}
	p.joined = token{}
}

// tableFactor rewrites the table that comes next, and its alias.
func (p *pass) tableFactor() bool {
	if p.peek(0).is("lateral") && p.peek(1).kind != end {
		if p.peek(2).kind != group {
			p.fail(p.peek(0), "LATERAL subqueries are not implemented")
		}
		// A table function sees the tables before it in any case.
		p.next++
	}
	switch t := p.peek(0); {
	case t.isQuery():
		p.plain()
	case t.kind == group:
		p.replace(1, t.around(p.listIn(inFrom, t.inner)...))
	case t.isName() && p.peek(1).kind == group:
		call := t.call(Table, p.quote(t), p.peek(1).around(p.list(p.peek(1).inner)...))
		p.replace(2, t.around(t.words("SELECT"), call[0], call[1]))
	case t.kind == text:
		p.fail(t, "a file is read with a function: write read_csv('%s'), read_json or read_arrow", abridge(t.text))
	case t.isName() && !p.peek(1).is("."):
		if t.in(operators) || t.in(afterFrom) {
			return true
		}
		p.replace(1, p.quote(t))
	default:
		return true
	}
	return p.aliasWithColumns()
}

// aliasWithColumns turns "t (a, b)" into one name.
func (p *pass) aliasWithColumns() bool {
	n := 0
	if p.peek(0).is("as") {
		n++
	}
	alias, columns := p.peek(n), p.peek(n+1)
	if !alias.isName() || columns.kind != group || alias.in(operators) || alias.in(afterFrom) || p.beginsQualify(p.next+n) {
		return true
	}
	return p.replace(n+2, alias.as(name, p.spelling(alias)+Marker+p.joinNames(columns)))
}

// joinNames returns the names in brackets as the parts of one name.
func (r *rewriter) joinNames(list token) string {
	var names []string
	for i, t := range list.inner {
		if i%2 == 0 && t.isName() {
			names = append(names, r.spelling(t))
		} else if i%2 == 0 || !t.is(",") {
			r.fail(t, "syntax error: expected a list of column names")
		}
	}
	if len(list.inner)%2 == 0 {
		r.fail(list, "syntax error: expected a list of column names")
	}
	return strings.Join(names, Marker)
}
