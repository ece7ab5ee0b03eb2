package dialect

import (
	"math"
	"strconv"
)

// queryClause follows the clauses of a query, and rewrites their own forms.
func (p *pass) queryClause() bool {
	t, after := p.peek(0), p.peek(1)
	switch {
	case t.is("values"):
		if p.clause = inValues; p.inserting {
			p.clause, p.inserting = elsewhere, false
		}
	case t.kind == group && p.clause == inValues && p.peek(-1).is("values", ","):
		return p.replace(1, t.words("ROW"), t.around(p.list(t.inner)...))
	case t.is("group", "order") && after.is("by"):
		if p.clause = elsewhere; t.is("order") {
			p.clause = inOrder
		}
		if p.keep(2); p.peek(0).is("all") {
			p.replace(1, p.peek(0).call(Everything)...)
		}
		return true
	case t.is("grouping") && after.is("sets") && p.peek(2).kind == group:
		p.fail(t, "GROUPING SETS is not implemented")
		return true
	case t.is("limit"), t.is("offset") && p.beginsOffset():
		return p.limit()
	case t.is("as") && after.is("materialized") && p.peek(2).isQuery():
		// The planner stores a CTE when it is read twice. The result is the same either way.
		return p.replace(2, t)
	case t.is("as") && after.is("not") && p.peek(2).is("materialized"):
		return p.replace(3, t)
	case p.clause == inOrder:
		return p.sortOption()
	}
	return false
}

// recordItems notes where each item of a SELECT list ends, since its text is its name.
func (p *pass) recordItems() {
	first := p.next
	for i := first; ; i++ {
		t := at(p.in, i)
		last := t.kind == end || p.endsItems(i)
		if (last || t.is(",")) && i > first {
			p.itemEnds[p.in[first].start], first = p.in[i-1].end, i+1
		}
		if last {
			return
		}
	}
}

func (p *pass) endsItems(i int) bool {
	t, before := p.in[i], at(p.in, i-1)
	switch {
	case before.is(".", "as"):
		return false
	case t.is("from"):
		return !before.is("distinct")
	default:
		return t.is("select") || p.endsFrom(i)
	}
}

// endsFrom reports whether the token at i begins a clause that follows FROM.
func (p *pass) endsFrom(i int) bool {
	t, after := at(p.in, i), at(p.in, i+1)
	switch {
	case t.is("offset"):
		return after.kind == number || after.is("?")
	case t.is("window"):
		return at(p.in, i+2).is("as")
	case t.is("lock"):
		return after.is("in")
	case t.is("on"):
		return after.is("duplicate")
	default:
		return t.in(afterFrom) || p.beginsQualify(i)
	}
}

func (p *pass) beginsOffset() bool { return p.endsFrom(p.next) }

// sortOption turns what follows a sort key into markers.
func (p *pass) sortOption() bool {
	t, after := p.peek(0), p.peek(1)
	marker := func(n int, function string) bool {
		return p.replace(n, t.words("OR")) && p.replace(0, t.call(function)...)
	}
	switch {
	case t.is("asc"):
		return (after.kind == end || after.kind == word || after.is(",")) && p.replace(1)
	case t.is("desc"):
		return marker(1, Descending)
	case t.is("nulls") && after.is("first"):
		return marker(2, NullsFirst)
	case t.is("nulls") && after.is("last"):
		return marker(2, NullsLast)
	default:
		return false
	}
}

// limit writes LIMIT and OFFSET, of which either may be missing or first, in the one order that TiDB takes.
func (p *pass) limit() bool {
	t := p.peek(0)
	p.clause = elsewhere
	count, offset := t.as(number, strconv.Itoa(math.MaxInt64)), t.as(number, "0")
	for _, keyword := range []string{"offset", "limit", "offset", "fetch"} {
		if !p.peek(0).is(keyword) || keyword == "offset" && offset.start != t.start {
			continue
		}
		switch value := p.peek(1); {
		case keyword == "fetch" && value.is("first", "next") && p.peek(4).is("only"):
			count, p.next = p.peek(2), p.next+5
		case keyword == "limit" && value.is("all"):
			p.next += 2
		case keyword == "limit" && value.is("-") && p.peek(2).kind == number:
			p.next += 3
		case !value.isWholeNumber() && !value.is("?"), p.peek(2).kind == symbol && !p.peek(2).is(","):
			p.fail(p.peek(0), "LIMIT and OFFSET take a whole number or a ?")
			return true
		case keyword == "offset":
			if offset, p.next = value, p.next+2; p.peek(0).is("row", "rows") {
				p.next++
			}
		case p.peek(2).is(","):
			return p.keep(2)
		default:
			count, p.next = value, p.next+2
		}
	}
	if offset.start == t.start {
		// UPDATE and DELETE take no OFFSET.
		return p.replace(0, t.words("LIMIT"), count)
	}
	return p.replace(0, t.words("LIMIT"), count, t.words("OFFSET"), offset)
}
