package dialect

import "slices"

// selectOption begins a SELECT list, and turns the parts of a SELECT that TiDB lacks into items of that list.
func (p *pass) selectOption() bool {
	switch t, after := p.peek(0), p.peek(1); {
	case t.is("select"):
		p.clause, p.inserting = elsewhere, false
		switch keys := p.peek(3); {
		case after.is("distinct") && p.peek(2).is("on") && keys.kind == group:
			p.replace(4, slices.Concat([]token{t}, after.call(DistinctOn, p.list(keys.inner)...), []token{after.words(",")})...)
		case after.is("distinct", "all"):
			p.keep(2)
		default:
			p.keep(1)
		}
		p.items = len(p.out)
		p.recordItems()
		return true
	case t.is("exclude") && p.peek(-1).is("*") && p.peek(-2).isBeforeStar() && (after.kind == group || after.isName()):
		names := after.inner
		if after.kind != group {
			names = []token{after}
		}
		return p.replace(2, t.words(",")) && p.replace(0, t.call(Exclude, p.list(names)...)...)
	case p.items > 0 && p.beginsQualify(p.next):
		stop := p.next + 2
		for stop < len(p.in) && (at(p.in, stop-1).is(".") || !p.endsFrom(stop)) {
			stop++
		}
		item := append(t.call(Qualify, p.list(p.in[p.next+1:stop])...), t.words(","))
		p.out, p.next = slices.Insert(p.out, p.items, item...), stop
		return true
	case t.is("union", "intersect", "except", "limit"), t.is("order") && after.is("by"):
		p.items = 0
		return false
	default:
		return false
	}
}

// isBeforeStar reports whether a * after t stands for columns, and does not multiply.
func (t token) isBeforeStar() bool { return t.is("select", "distinct", "all", ",", ".") }

// beginsQualify tells the clause, which comes between two operands, from a name.
func (p *pass) beginsQualify(i int) bool {
	if !at(p.in, i).is("qualify") {
		return false
	}
	before, after := at(p.in, i-1), at(p.in, i+1)
	groupsByAll := before.is("all") && at(p.in, i-2).is("by")
	if before.kind == end || before.kind == symbol && !before.is("?") || before.in(operators) && !groupsByAll {
		return false
	}
	return after.is("not", "case", "exists", "?", "-") ||
		after.kind != end && after.kind != symbol && !after.in(operators) && !after.in(afterFrom) && !after.in(joinWords)
}
