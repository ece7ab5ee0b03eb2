package dialect

import (
	"slices"
	"strings"
)

// operator rewrites the operators and literals that TiDB lacks.
func (p *pass) operator() bool {
	t, after := p.peek(0), p.peek(1)
	pipes := t.words("||")
	switch {
	case t.is("==", ":=", "=>"):
		return p.replace(1, t.words("="))
	case t.is("->", "->>"):
		return p.replace(1, slices.Concat([]token{pipes}, t.call(Arrow), []token{pipes})...)
	case t.is("::"):
		n := typeLength(p.in[p.next+1:])
		p.replace(0, pipes)
		return p.replace(1+n, t.call(Cast, p.typeName(t, p.in[p.next+1:p.next+1+n]))...)
	case t.is("escape") && (after.kind == text || after.is("?")):
		return p.replace(2, pipes) && p.replace(0, t.call(Escape, after)...)
	case t.is("glob") && after.kind != end && !after.is(",") && !after.in(operators) && p.followsLeftSide():
		return p.replace(1, slices.Concat([]token{t.words("LIKE")}, t.call(Glob), []token{pipes})...)
	case t.is("collate") && after.is("nocase"):
		return p.replace(2, pipes) && p.replace(0, t.call(NoCase)...)
	case t.is("collate") && after.is("binary"):
		// It names the way that text is compared in any case.
		return p.replace(2)
	case t.is("collate"):
		p.fail(t, "COLLATE is not implemented, other than NOCASE and BINARY")
		return true
	case t.is("is"):
		return p.is()
	case t.is("isnull", "notnull") && p.afterOperand() && after.kind != group:
		return p.replace(1, t.words("IS "+strings.TrimSuffix(strings.TrimPrefix(t.text, "is"), "null")+" NULL"))
	case t.is("in") && after.kind == group && len(after.inner) == 0:
		return p.replace(2, t, after.around(after.call(Nothing)...))
	case t.is("date", "datetime", "timestamp") && after.kind == text:
		return p.replace(2, t.call(Cast, after, t.words(","), t.as(text, t.text))...)
	case t.is("interval"):
		return p.interval()
	default:
		return false
	}
}

// followsLeftSide reports whether an operand, and perhaps NOT, come before the next token.
func (p *pass) followsLeftSide() bool {
	if !p.peek(-1).is("not") {
		return p.afterOperand()
	}
	p.next--
	defer func() { p.next++ }()
	return p.afterOperand()
}

// is rewrites IS [NOT] DISTINCT FROM, and SQLite's IS [NOT] with any right side.
func (p *pass) is() bool {
	t, n, differs := p.peek(0), 1, false
	if p.peek(n).is("not") {
		n, differs = n+1, true
	}
	switch {
	case p.peek(n).is("null", "true", "false", "unknown"):
		return p.keep(n + 1)
	case p.peek(n).is("distinct") && p.peek(n+1).is("from"):
		n, differs = n+2, !differs
	}
	if differs {
		p.replace(0, t.words("<=>"))
		p.replace(0, t.call(Differs)...)
	}
	return p.replace(n, t.words("<=>"))
}

// intervalLength returns the number of tokens of the INTERVAL that comes next, up to its unit, or 0.
func (p *pass) intervalLength() int {
	const longest = 8
	for n := 2; n < longest && !p.peek(n-1).is(",") && !p.peek(n-1).in(operators); n++ {
		if p.peek(n).in(timeUnits) && !p.peek(n-1).is(".") {
			return n + 1
		}
	}
	return 0
}

func (p *pass) interval() bool {
	t, n := p.peek(0), p.intervalLength()
	var amount []token
	var unit string
	switch words := strings.Fields(p.peek(1).text); {
	case n > 0 && p.peek(n).is("preceding", "following"):
		return p.keep(n-1) && p.replace(1, p.peek(0).words(strings.TrimSuffix(p.peek(0).text, "s")))
	case n > 0:
		amount, unit = p.list(p.in[p.next+1:p.next+n-1]), p.peek(n-1).text
	case p.peek(1).kind == text && len(words) == 2:
		n, amount, unit = 2, []token{p.peek(1).as(text, words[0])}, strings.ToLower(words[1])
	case p.peek(1).kind == text:
		p.fail(t, "an interval is one amount and its unit, as in INTERVAL 3 DAY")
		return true
	default:
		return false
	}
	return p.replace(n, t.call(Interval, append(amount, t.words(","), t.as(text, strings.TrimSuffix(unit, "s")))...)...)
}

// typeLength returns the number of tokens in the type that a list begins with.
func typeLength(list []token) int {
	if at(list, 0).kind != word {
		return 0
	}
	n := 1
	if at(list, n).is("precision", "varying") || list[0].is("signed") && at(list, n).is("int", "integer") {
		n++
	}
	if at(list, n).kind == group {
		n++
	}
	if at(list, n).is("with", "without") && at(list, n+1).is("time") && at(list, n+2).is("zone") {
		n += 3
	}
	return n
}

// typeName returns a type as a string such as 'varchar(20)', for the binder to read.
func (r *rewriter) typeName(after token, list []token) token {
	if len(list) == 0 || typeLength(list) != len(list) {
		r.fail(after, "syntax error: expected a type after this")
		return after
	}
	var words []string
	size := ""
	for _, t := range list {
		if t.kind != group {
			words = append(words, t.text)
			continue
		}
		for _, part := range t.inner {
			size += part.text
		}
		size = "(" + size + ")"
	}
	return list[0].as(text, strings.Join(words, " ")+size)
}
