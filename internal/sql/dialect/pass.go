package dialect

import "slices"

// rewriter holds what the passes over one statement share.
type rewriter struct {
	*Statement
	err error
}

func (r *rewriter) fail(t token, format string, args ...any) {
	if r.err == nil {
		r.err = errorAt(t, format, args...)
	}
}

// pass rewrites the tokens of one pair of brackets, from left to right.
type pass struct {
	*rewriter
	in, out []token
	next    int
	clause  clause
	// inserting is set until the rows of an INSERT begin.
	inserting bool
	// joined is the JOIN whose condition has not come yet.
	joined token
	// items is where in out the latest SELECT list begins, or 0 where QUALIFY cannot follow.
	items int
}

// clause is the part of a query that a pass is in, as far as any rule cares.
type clause uint8

const (
	elsewhere clause = iota
	inFrom
	inOrder
	inValues
)

// list rewrites tokens that may be a query or expressions.
func (r *rewriter) list(tokens []token) []token { return r.listIn(elsewhere, tokens) }

func (r *rewriter) listIn(c clause, tokens []token) []token {
	p := &pass{rewriter: r, in: tokens, clause: c, out: make([]token, 0, len(tokens)+2)}
	if c == inFrom {
		p.tableFactor()
	}
	return p.run()
}

// run tries the rules in turn at each token. One that applies consumes what it has rewritten.
func (p *pass) run() []token {
	for p.next < len(p.in) && p.err == nil {
		if applied := p.qualifiedName() || p.join() || p.selectOption() || p.queryClause() || p.operator() || p.call(); !applied {
			p.plain()
		}
	}
	p.closeJoin()
	return p.out
}

// peek returns the token i places from the next one.
func (p *pass) peek(i int) token { return at(p.in, p.next+i) }

// replace consumes n tokens and writes others in their place. It reports true for a rule to return.
func (p *pass) replace(n int, tokens ...token) bool {
	p.next += n
	p.out = append(p.out, tokens...)
	return true
}

func (p *pass) keep(n int) bool { return p.replace(n, p.in[p.next:p.next+n]...) }

func (p *pass) quote(t token) token { return t.as(name, p.spelling(t)) }

// afterOperand reports whether the next token follows a whole operand, and so is an operator or an alias.
func (p *pass) afterOperand() bool {
	before := p.peek(-1)
	return before.kind != end && (before.kind != symbol || before.is("?")) && !before.in(operators)
}

func (p *pass) qualifiedName() bool {
	t := p.peek(0)
	return t.kind == word && (p.peek(-1).is(".") || p.peek(1).is(".")) && p.replace(1, p.quote(t))
}

func (p *pass) plain() {
	switch t := p.peek(0); {
	case t.kind == group:
		p.replace(1, t.around(p.list(t.inner)...))
	case t.kind == word && p.isNameHere(t):
		p.replace(1, p.quote(t))
	case t.kind == text && p.peek(-1).kind == text:
		// MySQL would join the two strings.
		p.replace(1, t.words("AS"), t)
	default:
		p.keep(1)
	}
}

// isNameHere reports whether a word that TiDB would take for a keyword is a name.
func (p *pass) isNameHere(t token) bool {
	before, after := p.peek(-1), p.peek(1)
	if before.is("as") {
		return !t.is("select", "with", "values")
	}
	switch t.text {
	case "key", "index":
		return !before.is("primary", "foreign", "unique", "duplicate", "force", "use", "ignore")
	case "row", "rows", "range", "groups":
		return !before.is("current") && !after.is("only") && !p.beginsFrame()
	case "match":
		return after.kind != group
	case "mod", "div", "xor":
		return !p.afterOperand()
	case "left", "right", "natural":
		return !after.in(joinWords) && !after.is("outer")
	case "partition":
		return !after.is("by")
	case "window":
		return !p.peek(2).is("as") || p.peek(3).kind != group
	case "column", "change", "if", "interval", "rename", "add", "cascade", "restrict":
		return !before.is("delete", "update") && (t.text != "interval" || p.intervalLength() == 0)
	default:
		// TiDB reads _name as a character set.
		return t.in(freeWords) || t.text[0] == '_' || t.text[0] >= 0x80
	}
}

func (p *pass) beginsFrame() bool {
	bound := p.next + 1
	if at(p.in, bound).is("between") {
		bound++
	}
	const longestBound = 5
	return slices.ContainsFunc(p.in[bound:min(bound+longestBound, len(p.in))], func(t token) bool {
		return t.is("preceding", "following", "current")
	}) && !p.peek(1).is("rows", "range", "groups", "asc", "desc", "order", ",")
}
