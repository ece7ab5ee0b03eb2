package plan

import (
	"strings"
	"unicode"

	"mqdb/exec/function"
	"mqdb/internal/vec"
)

// brief writes an expression as SQL for EXPLAIN, cut short if it is long.
func brief(e *Expr) string {
	var p printer
	p.expr(e, false)
	if p.full() {
		return strings.ToValidUTF8(p.String()[:longestPrinted], "") + "…"
	}
	return p.String()
}

// CallName writes a call of an aggregate, window or table function for EXPLAIN.
func CallName(name string, distinct bool, args []*Expr) string {
	list := briefList(args, ", ")
	if distinct {
		list = "DISTINCT " + list
	} else if name == "count" && len(args) == 0 {
		list = "*"
	}
	return name + "(" + list + ")"
}

const longestPrinted = 160

type printer struct{ strings.Builder }

func (p *printer) full() bool { return p.Len() > longestPrinted }

func (p *printer) expr(e *Expr, nested bool) {
	if p.full() {
		return
	}
	switch e.Kind {
	case KindColumn:
		p.WriteString(e.Column.Name)
	case KindConstant:
		p.WriteString(literal(e.Value))
	case KindSubquery:
		p.WriteString("(subquery)")
	case KindAnd:
		p.infix(e.Args, " AND ", nested)
	case KindOr:
		p.infix(e.Args, " OR ", nested)
	case KindCase:
		p.call("case", e.Args)
	case KindCoalesce:
		p.call("coalesce", e.Args)
	case KindCall:
		p.function(e, nested)
	}
}

func (p *printer) function(e *Expr, nested bool) {
	switch {
	case e.Name == "cast":
		p.call(strings.ToLower(e.Type.String()), e.Args)
	case e.Name == "in":
		p.expr(e.Args[0], true)
		p.call(" IN ", collect(e.List, Constant))
	case e.Name == "is null":
		p.expr(e.Args[0], true)
		p.WriteString(" IS NULL")
	case e.Name == "like", e.Name == "is", !unicode.IsLetter(rune(e.Name[0])):
		p.infix(e.Args[:2], " "+strings.ToUpper(e.Name)+" ", nested)
	default:
		p.call(strings.ReplaceAll(e.Name, " ", "_"), e.Args)
	}
}

func (p *printer) infix(args []*Expr, operator string, nested bool) {
	if nested {
		p.WriteByte('(')
		defer p.WriteByte(')')
	}
	p.list(args, operator, true)
}

func (p *printer) call(name string, args []*Expr) {
	p.WriteString(name + "(")
	p.list(args, ", ", false)
	p.WriteByte(')')
}

func (p *printer) list(args []*Expr, separator string, nested bool) {
	for i, arg := range args {
		if i > 0 {
			p.WriteString(separator)
		}
		p.expr(arg, nested)
	}
}

func literal(value vec.Value) string {
	if value.Null {
		return "NULL"
	}
	if value.Type.IsNumeric() || value.Type.IsDecimal() || value.Type == vec.Blob {
		return function.Quote(value)
	}
	text, _ := function.CastValue(value, vec.Text)
	return "'" + strings.ReplaceAll(strings.ToValidUTF8(text.Text, "?"), "'", "''") + "'"
}
