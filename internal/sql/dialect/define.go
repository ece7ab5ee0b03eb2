package dialect

import (
	"slices"
	"strings"
)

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
		p.replace(1, columns.around(eachPart(columns.inner, r.tableElement)...))
		r.refuse(tokens[p.next:], "after a table's columns", "strict", "without")
	} else if object.is("index") {
		r.refuse(tokens, "in an index", "where")
		return append(p.out, r.constraints(tokens[p.next:])...)
	}
	return p.run()
}

// eachPart rewrites what lies between the commas of a list.
func eachPart(list []token, rewrite func([]token) []token) (out []token) {
	for {
		n := find(list, ",")
		if n < 0 {
			return append(out, rewrite(list)...)
		}
		out, list = append(append(out, rewrite(list[:n])...), list[n]), list[n+1:]
	}
}

// tableElement quotes a column's name, and carries its type, whatever it is, as the one member of an ENUM.
func (r *rewriter) tableElement(list []token) []token {
	first := at(list, 0)
	// A column may be called key, and its type may have a size.
	isIndex := first.is("key", "index") && (at(list, 1).kind == group || at(at(list, 2).inner, 0).isName())
	switch n := typeLength(list[min(1, len(list)):]); {
	case !first.isName(), isIndex, first.is("constraint", "primary", "unique", "foreign", "check", "fulltext"):
		return r.constraints(list)
	case n == 0 || list[1].in(columnOptions):
		r.fail(first, "column %s needs a type, such as INTEGER or TEXT", r.spelling(first))
		return nil
	default:
		column := []token{first.as(name, r.spelling(first)), list[1].words("ENUM"), list[1].around(r.typeName(first, list[1:1+n]))}
		return append(column, r.constraints(list[1+n:])...)
	}
}

var columnOptions = setOf("primary not null unique default check references constraint auto_increment autoincrement comment collate on first after")

// constraints rewrites a column's options, a constraint or an index. What the catalog keeps as SQL travels as a string.
func (r *rewriter) constraints(list []token) (out []token) {
	r.refuse(list, "in a definition", "collate", "generated", "as", "deferrable", "unsigned")
	for i := 0; i < len(list); i++ {
		switch t, before, after := list[i], at(list, i-1), at(list, i+1); {
		case t.is("default") && !before.is("set") && after.kind != end:
			n := 1
			for i+n+1 < len(list) && !list[i+n+1].in(columnOptions) {
				n++
			}
			out, i = append(out, t, r.asWritten(list[i+1:i+1+n], "DEFAULT")), i+n
		case t.is("check") && len(after.inner) > 0:
			out, i = append(out, t, after.around(r.asWritten(after.inner, "CHECK"))), i+1
		case t.is("options") && after.kind == group:
			out, i = append(out, t.words("COMMENT"), after.as(text, r.source[after.start+1:after.end-1])), i+1
		case t.is("autoincrement"):
			out = append(out, t.words("AUTO_INCREMENT"))
		case t.kind == group:
			if at := slices.IndexFunc(t.inner, func(t token) bool { return !t.isName() && !t.is(",") }); at >= 0 {
				r.fail(t.inner[at], "a key on an expression or a prefix is not implemented")
			}
			out = append(out, t.around(eachPart(t.inner, r.quoteFirst)...))
		case t.kind == word && !t.is("primary", "unique", "foreign", "check", "key", "index", "fulltext") && (before.is("constraint", "references", ".") || after.kind == group),
			t.kind == word && (before.is("references") || before.is("on") && after.kind == group):
			out = append(out, t.as(name, r.spelling(t)))
		default:
			out = append(out, t)
		}
	}
	return out
}

func (r *rewriter) quoteFirst(list []token) []token {
	if at(list, 0).kind != word {
		return list
	}
	return append([]token{list[0].as(name, r.spelling(list[0]))}, list[1:]...)
}

// asWritten returns an expression's own text as a string.
func (r *rewriter) asWritten(expression []token, clause string) token {
	var refuse func([]token)
	refuse = func(list []token) {
		for _, t := range list {
			if refuse(t.inner); t.is("select", "?") {
				r.fail(t, "a %s cannot hold a subquery or a parameter", clause)
			}
		}
	}
	refuse(expression)
	return expression[0].as(text, r.source[expression[0].start:expression[len(expression)-1].end])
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

func (r *rewriter) alter(tokens []token) []token {
	head := len([]string{"ALTER", "TABLE", "name"})
	if at(tokens, head).is(".") {
		head += 2
	}
	if len(tokens) <= head || !tokens[1].is("table") {
		return tokens
	}
	return slices.Concat(tokens[:2], r.list(tokens[2:head]), eachPart(tokens[head:], r.alteration))
}

// alteration rewrites one of the changes of an ALTER TABLE.
func (r *rewriter) alteration(list []token) []token {
	if len(list) < 2 {
		return list
	}
	verb, n, last := list[0], 1, list[len(list)-1]
	if list[1].is("column") && len(list) > 2 {
		n++
	}
	for _, condition := range [][]string{{"if", "not", "exists"}, {"if", "exists"}} {
		if p := (&pass{in: list, next: n}); p.skip(condition...) {
			n = p.next
		}
	}
	head, rest := list[:n:n], list[n:]
	switch {
	case verb.is("alter"):
		r.fail(verb, "ALTER COLUMN is not implemented: write MODIFY, and the column's whole definition")
		return nil
	case verb.is("add", "modify"):
		return append(head, r.tableElement(rest)...)
	case verb.is("change") && len(rest) > 1:
		return slices.Concat(head, r.quoteFirst(rest[:1]), r.tableElement(rest[1:]))
	case verb.is("drop") && list[1].is("foreign") && last.kind == group:
		return append(slices.Clip(list[:len(list)-1]), last.as(name, Marker+r.joinNames(last)))
	case verb.is("rename") && len(rest) == 3 && rest[1].is("to"):
		return slices.Concat([]token{verb, verb.words("COLUMN")}, r.quoteFirst(rest[:2]), r.quoteFirst(rest[2:]))
	case verb.is("drop", "rename") && (!last.is("key") || !list[1].is("primary")):
		return append(slices.Clip(list[:len(list)-1]), r.quoteFirst(list[len(list)-1:])...)
	default:
		return list
	}
}

// RenameIn returns an expression with another name, which is given as SQL, for a column.
func RenameIn(expression, column, to string) string {
	var out strings.Builder
	done := 0
	eachColumn(expression, func(t token, written string) {
		if strings.EqualFold(written, column) {
			out.WriteString(expression[done:t.start] + to)
			done = int(t.end)
		}
	})
	return out.String() + expression[done:]
}

// NamesIn returns the words of an expression that may be columns.
func NamesIn(expression string) (names []string) {
	eachColumn(expression, func(_ token, written string) { names = append(names, written) })
	return names
}

func eachColumn(expression string, visit func(t token, written string)) {
	var walk func([]token)
	walk = func(list []token) {
		for i, t := range list {
			if walk(t.inner); t.isName() && at(list, i+1).kind != group && !at(list, i-1).is("as", "::") {
				visit(t, t.text)
			}
		}
	}
	// The text was read once before it was stored.
	tokens, _ := (&lexer{source: expression}).statement()
	walk(tokens)
}

// Quote returns a name as SQL, in quotes only if it needs them.
func Quote(written string) string {
	tokens, _ := (&lexer{source: written}).statement()
	if len(tokens) == 1 && tokens[0].kind == word && len(tokens[0].text) == len(written) &&
		!slices.ContainsFunc([]wordSet{operators, afterFrom, joinWords, columnOptions, statementWords}, tokens[0].in) {
		return written
	}
	return `"` + strings.ReplaceAll(written, `"`, `""`) + `"`
}

var statementWords = setOf("create drop alter table insert update delete foreign fulltext to asc desc true false end with recursive" +
	" outer use force ignore current_date current_time current_timestamp")
