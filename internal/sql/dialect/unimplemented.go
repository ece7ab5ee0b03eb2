package dialect

import "strings"

// refuse fails at the first of some words that a list has, which is a clause that other engines know.
func (r *rewriter) refuse(list []token, where string, words ...string) {
	if at := find(list, words...); at >= 0 {
		r.fail(list[at], "%s %s is not implemented", strings.ToUpper(list[at].text), where)
	}
}

// refuseCallOption fails if IGNORE NULLS, RESPECT NULLS or WITHIN GROUP begins at i.
func (r *rewriter) refuseCallOption(list []token, i int) {
	t, after := at(list, i), at(list, i+1)
	if t.is("ignore", "respect") && after.is("nulls") || t.is("within") && after.is("group") {
		r.fail(t, "%s is not implemented", strings.ToUpper(t.text+" "+after.text))
	}
}

// refuseInChange covers the clauses of an INSERT, UPDATE or DELETE that would otherwise pass for syntax errors.
func (r *rewriter) refuseInChange(tokens []token) {
	for i, t := range tokens {
		before, after := at(tokens, i-1), at(tokens, i+1)
		switch {
		case t.is("returning") && (after.is("*") || after.isName() && !after.in(operators)) && !before.in(operators) && !before.is(",", "="):
			r.fail(t, "RETURNING is not implemented: last_insert_id() gives a generated key")
		case t.is("from") && tokens[0].is("update") && !before.is("distinct"):
			r.fail(t, "UPDATE … FROM is not implemented: reach other tables with a subquery")
		case t.is("set") && after.kind == group:
			r.fail(t, "SET of a list of columns is not implemented")
		case t.is("do") && after.is("update"):
			r.refuse(tokens[i:], "after DO UPDATE", "where")
			return
		}
	}
}
