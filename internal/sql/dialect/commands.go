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
	switch {
	case t.is("explain"):
		return r.explain(tokens)
	case t.is("insert", "replace"):
		p := &pass{rewriter: r, in: tokens, inserting: true}
		p.keep(1)
		return p.run()
	case t.is("create"):
		return r.create(tokens)
	case t.is("drop"):
		return r.drop(tokens)
	case t.is("alter"):
		return r.alter(tokens)
	case t.is("desc", "describe") && len(tokens) == 2 && second.isName():
		return []token{t, second.as(name, r.spelling(second))}
	case t.is("begin", "commit", "rollback") && second.is("transaction"):
		return slices.Delete(tokens, 1, 2)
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
	for _, operand := range operands {
		if operand.kind == word {
			operand = operand.as(name, r.spelling(operand))
		}
		args = appendArgument(args, []token{operand})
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

func (r *rewriter) create(tokens []token) []token {
	p := &pass{rewriter: r, in: tokens}
	p.keep(1)
	r.OrReplace = p.skip("or", "replace")
	r.Temporary = p.skip("temp") || p.skip("temporary")
	if p.peek(0).is("unique", "fulltext") {
		p.keep(1)
	}
	object := p.peek(0)
	if !object.is("table", "view", "index") {
		return tokens
	}
	r.Verb = "CREATE " + strings.ToUpper(object.text)
	p.keep(1)
	r.IfNotExists = p.skip("if", "not", "exists")
	if p.peek(0).isName() {
		p.replace(1, p.quote(p.peek(0)))
	}
	if columns := p.peek(0); object.is("table") && columns.kind == group && !columns.isQuery() {
		p.replace(1, columns.around(r.tableElements(columns.inner)...))
	}
	if options := find(tokens, "options"); object.is("index") && options > 0 && at(tokens, options+1).kind == group {
		written := tokens[options+1]
		tokens[options] = tokens[options].words("COMMENT")
		tokens[options+1] = written.as(text, r.source[written.start+1:written.end-1])
	}
	return p.run()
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

// tableElements rewrites the columns and constraints of a CREATE TABLE.
func (r *rewriter) tableElements(list []token) (out []token) {
	for len(list) > 0 {
		n := find(list, ",")
		if n < 0 {
			return append(out, r.tableElement(list)...)
		}
		out, list = append(append(out, r.tableElement(list[:n])...), list[n]), list[n+1:]
	}
	return out
}

// tableElement quotes a column's name, and carries its type, whatever it is, as the one member of an ENUM.
func (r *rewriter) tableElement(list []token) []token {
	first := at(list, 0)
	switch n := typeLength(list[min(1, len(list)):]); {
	case !first.isName(), first.is("constraint", "primary", "unique", "foreign", "check", "fulltext"):
		return r.list(list)
	case n == 0 || list[1].is("primary", "not", "null", "unique", "default", "check", "references"):
		r.fail(first, "column %s needs a type, such as INTEGER or TEXT", r.spelling(first))
		return nil
	default:
		column := []token{first.as(name, r.spelling(first)), list[1].words("ENUM"), list[1].around(r.typeName(first, list[1:1+n]))}
		return append(column, r.list(list[1+n:])...)
	}
}

func (r *rewriter) drop(tokens []token) []token {
	p := &pass{rewriter: r, in: tokens}
	p.keep(min(2, len(tokens)))
	if p.peek(0).is("if") && p.peek(1).is("exists") {
		p.keep(2)
	}
	out := p.run()
	// TiDB wants an index's table, which its name alone already tells.
	if last := tokens[len(tokens)-1]; at(tokens, 1).is("index") && len(tokens) > 2 && find(tokens, "on") < 0 {
		out = append(out, last.words("ON"), last.as(name, Marker))
	}
	return out
}

// alter rewrites the column of an ADD, MODIFY or CHANGE, and a foreign key that is named by its columns.
func (r *rewriter) alter(tokens []token) []token {
	const head = 4 // ALTER TABLE name verb
	if len(tokens) <= head {
		return tokens
	}
	verb, n := tokens[head-1], head
	if tokens[n].is("column") {
		n++
	}
	switch last := tokens[len(tokens)-1]; {
	case verb.is("drop") && tokens[head].is("foreign") && last.kind == group:
		tokens[len(tokens)-1] = last.as(name, Marker+r.joinNames(last))
	case verb.is("change") && n < len(tokens):
		return append(tokens[:n+1:n+1], r.tableElement(tokens[n+1:])...)
	case verb.is("add", "modify"):
		return append(tokens[:n:n], r.tableElement(tokens[n:])...)
	}
	return tokens
}
