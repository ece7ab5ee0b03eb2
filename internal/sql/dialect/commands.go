package dialect

import (
	"slices"
	"strings"
)

// statement rewrites a whole statement, by its first words.
func (r *rewriter) statement(tokens []token) []token {
	t, second := tokens[0], at(tokens, 1)
	r.Verb = strings.ToUpper(t.text)
	if t.is("create", "drop", "alter", "show", "rename") && second.kind == word {
		r.Verb += " " + strings.ToUpper(second.text)
	}
	if t.is("insert", "replace", "update", "delete") {
		r.refuseInChange(tokens)
	}
	switch {
	case t.is("explain"):
		return r.explain(tokens)
	case t.is("insert", "replace"):
		return r.insert(tokens)
	case t.is("create"):
		return r.create(tokens)
	case t.is("drop"):
		return r.drop(tokens)
	case t.is("alter"):
		return r.alter(tokens)
	case t.is("desc", "describe") && len(tokens) == 2 && second.isName():
		return []token{t, second.as(name, r.spelling(second))}
	case t.is("begin", "start", "commit", "end", "rollback", "savepoint", "release", "set"):
		r.Control = true
		for _, operand := range tokens[1:] {
			r.Words = append(r.Words, r.spelling(operand))
		}
		return tokens
	case t.is("analyze"):
		return r.foreign(t, slices.DeleteFunc(tokens[1:], func(t token) bool { return t.is("table", ",") }))
	case t.is("show") && second.is("create") && at(tokens, 2).is("table", "view"):
		return r.foreign(t, tokens[3:])
	case t.is("show") && second.is("index", "indexes", "keys") && at(tokens, 2).is("from", "in"):
		r.Verb = "SHOW INDEXES"
		return r.foreign(t, tokens[3:])
	case t.is("rename") && second.is("table"):
		return append(tokens[:2:2], r.list(tokens[2:])...)
	case t.is("show") && second.is("functions", "tables") && (len(tokens) == 2 || tokens[2].is("like") && len(tokens) == 4):
		return r.foreign(t, tokens[min(3, len(tokens)):])
	case t.is("show") && second.is("database", "checkpoint") && at(tokens, 2).is("stats"):
		r.Verb += " STATS"
		return r.foreign(t, tokens[3:])
	case t.is("attach", "detach", "vacuum", "pragma"):
		return r.foreign(t, slices.DeleteFunc(tokens[1:], func(t token) bool { return t.is("database", "as", "=") }))
	case t.is("select", "with", "values", "update", "delete") || t.kind == group:
		return r.list(tokens)
	default:
		return tokens
	}
}

func (r *rewriter) foreign(t token, operands []token) []token {
	r.Foreign = true
	var args []token
	for i, operand := range operands {
		if operand.kind == word {
			operand = operand.as(name, r.spelling(operand))
		}
		if operand.is(".") || at(operands, i-1).is(".") {
			args = append(args, operand)
		} else {
			args = appendArgument(args, []token{operand})
		}
	}
	return append([]token{t.words("DO")}, t.call(Marker, args...)...)
}

func (r *rewriter) explain(tokens []token) []token {
	head := tokens[:1:1]
	switch rest := tokens[1:]; {
	case at(rest, 0).is("analyze"):
		head, tokens = tokens[:2:2], rest[1:]
	case at(rest, 0).is("query") && at(rest, 1).is("plan"):
		tokens = rest[2:]
	default:
		tokens = rest
	}
	if len(tokens) == 0 || tokens[0].is("explain") {
		return append(head, tokens...)
	}
	return append(head, r.statement(tokens)...)
}

// skip consumes the given words if they come next.
func (p *pass) skip(words ...string) bool {
	for i, w := range words {
		if !p.peek(i).is(w) {
			return false
		}
	}
	return p.replace(len(words))
}
