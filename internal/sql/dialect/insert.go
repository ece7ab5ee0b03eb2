package dialect

import "slices"

// insert rewrites SQLite's ways to settle a conflict as MySQL's.
func (r *rewriter) insert(tokens []token) []token {
	first, tail := tokens[0], len(tokens)
	for i := range tokens {
		if tokens[i].is("on") && (at(tokens, i+1).is("duplicate") && at(tokens, i+2).is("key") || at(tokens, i+1).is("conflict")) {
			tail = i
			break
		}
	}
	p := &pass{rewriter: r, in: r.takeRows(tokens[:tail]), inserting: true}
	switch {
	case p.skip("insert", "or", "replace"):
		p.replace(0, first.words("REPLACE"))
	case p.skip("insert", "or", "ignore"):
		p.replace(0, first, first.words("IGNORE"))
	default:
		p.keep(1)
	}
	if n := len(p.in); at(p.in, n-2).is("default") && at(p.in, n-1).is("values") {
		p.in = append(slices.Clip(p.in[:n-2]), p.in[n-1], p.in[n-1].around())
	}
	out := p.run()
	if tail == len(tokens) {
		return out
	}
	p = &pass{rewriter: r, in: tokens[tail:]}
	if p.skip("on", "conflict") && p.peek(0).kind == group {
		r.ConflictKey = r.joinNames(p.peek(0))
		p.next++
	}
	switch {
	case p.skip("do", "nothing") && p.next == len(p.in):
		return slices.Insert(out, 1, first.words("IGNORE"))
	case p.skip("on", "duplicate", "key", "update"), p.skip("do", "update", "set"):
		return slices.Concat(out, []token{tokens[tail].words("ON DUPLICATE KEY UPDATE")}, r.list(proposedValues(p.in[p.next:])))
	default:
		r.fail(tokens[tail], "syntax error: the forms are ON DUPLICATE KEY UPDATE, and ON CONFLICT DO NOTHING or DO UPDATE SET")
		return nil
	}
}

// proposedValues writes MySQL's VALUES(c) as excluded.c.
func proposedValues(list []token) (out []token) {
	for i := 0; i < len(list); i++ {
		switch t, after := list[i], at(list, i+1); {
		case t.is("values") && len(after.inner) == 1 && after.inner[0].isName():
			out, i = append(out, t.as(name, Proposed), t.words("."), after.inner[0]), i+1
		case t.kind == group:
			out = append(out, t.around(proposedValues(t.inner)...))
		default:
			out = append(out, t)
		}
	}
	return out
}

// Proposed is the name of the row that an INSERT could not add.
const Proposed = "excluded"
