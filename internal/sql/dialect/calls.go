package dialect

import (
	"slices"
	"strings"
)

// call rewrites every call into TiDB's generic form, a quoted name and a plain
// list, so that no function is special to the grammar. A window is hung on
// first_value, which stands for whatever call it holds.
func (p *pass) call() bool {
	t, brackets := p.peek(0), p.peek(1)
	infix := t.is("mod") && p.afterOperand() || t.is("like", "regexp") && p.followsLeftSide()
	prefix := t.is("like", "regexp", "glob") && find(brackets.inner, ",") >= 0
	switch {
	case !t.isName() || brackets.kind != group || infix || t.in(operators) && !prefix:
		return false
	case t.is("match") && p.peek(2).is("against") && p.peek(3).kind == group:
		return p.against(t, brackets, p.peek(3))
	}
	p.next += 2
	function, args := p.arguments(t, brackets.inner)
	if filter := p.peek(1); p.peek(0).is("filter") && at(filter.inner, 0).is("where") {
		args = appendArgument(args, p.peek(0).call(Filter, p.list(filter.inner[1:])...))
		p.next += 2
	}
	// DuckDB has IGNORE NULLS inside the brackets, and the standard after them.
	p.refuseCallOption(brackets.inner, len(brackets.inner)-2)
	p.refuseCallOption(p.in, p.next)
	call := []token{t.as(name, function), brackets.around(args...)}
	if p.peek(0).is("over") {
		call = []token{t.words("FIRST_VALUE"), t.around(call...)}
	}
	return p.replace(0, call...)
}

// against rewrites MATCH … AGAINST, which the grammar does not let be compared.
func (p *pass) against(t, column, query token) bool {
	words, mode := query.inner, "natural"
	if in := find(words, "in", "with"); in >= 0 {
		var written []string
		for _, w := range words[in:] {
			written = append(written, w.text)
		}
		if mode = map[string]string{"in boolean mode": "boolean", "in natural language mode": "natural"}[strings.Join(written, " ")]; mode == "" {
			p.fail(words[in], "AGAINST takes IN BOOLEAN MODE or IN NATURAL LANGUAGE MODE, and no other is implemented")
		}
		words = words[:in]
	}
	comma := []token{t.words(",")}
	return p.replace(4, t.call(Against, slices.Concat(p.list(column.inner), comma, p.list(words), comma, []token{t.as(text, mode)})...)...)
}

func appendArgument(args, arg []token) []token {
	if len(args) > 0 {
		args = append(args, at(arg, 0).words(","))
	}
	return append(args, arg...)
}

// arguments returns the function that a call means, and its arguments as a plain list.
func (r *rewriter) arguments(t token, args []token) (string, []token) {
	comma := func(i int) {
		if i >= 0 {
			args[i] = args[i].words(",")
		}
	}
	switch from := find(args, "from"); {
	case t.is("cast", "try_cast"):
		as, cast := find(args, "as"), Cast
		if t.is("try_cast") {
			cast = TryCast
		}
		if as < 0 {
			r.fail(t, "syntax error: the form is CAST(value AS type)")
			return Cast, nil
		}
		return cast, append(r.list(args[:as]), args[as].words(","), r.typeName(args[as], args[as+1:]))
	case t.is("extract") && from == 1:
		args[0] = args[0].as(text, args[0].text)
		comma(from)
		return "date_part", r.list(args)
	case t.is("trim") && from >= 0:
		return r.trim(args[:from], args[from+1:])
	case t.is("substring", "substr") && from >= 0:
		comma(from)
		comma(find(args, "for"))
	case t.is("position") && find(args, ",") < 0:
		comma(find(args, "in"))
	}
	return r.spelling(t), r.aggregateArguments(args)
}

// trim rewrites TRIM([LEADING | TRAILING | BOTH] [characters] FROM text).
func (r *rewriter) trim(before, subject []token) (string, []token) {
	function := "trim"
	if side := at(before, 0); side.is("leading", "trailing", "both") {
		function = map[string]string{"leading": "ltrim", "trailing": "rtrim", "both": "trim"}[side.text]
		before = before[1:]
	}
	if len(before) == 0 {
		return function, r.list(subject)
	}
	return function, appendArgument(r.list(subject), r.list(before))
}

// aggregateArguments rewrites [DISTINCT | ALL] arguments [ORDER BY keys] [SEPARATOR text].
func (r *rewriter) aggregateArguments(args []token) (out []token) {
	first := at(args, 0)
	if len(args) == 1 && first.is("*") {
		return first.call(Everything)
	}
	if first.is("select", "with") {
		r.fail(first, "syntax error: a subquery needs brackets of its own")
	}
	if first.is("distinct", "all") && len(args) > 1 {
		args = args[1:]
	}
	var separator, order []token
	if last := len(args) - 1; at(args, last-1).is("separator") && args[last].kind == text {
		args, separator = args[:last-1], args[last:]
	}
	if by := find(args, "order"); by > 0 && at(args, by+1).is("by") {
		args, order = args[:by], args[by].call(Order, r.listIn(inOrder, args[by+2:])...)
	}
	out = r.list(args)
	for _, extra := range [][]token{separator, order} {
		if extra != nil {
			out = appendArgument(out, extra)
		}
	}
	if first.is("distinct") {
		out = slices.Concat(first.call(Distinct), []token{first.words(",")}, out)
	}
	return out
}
