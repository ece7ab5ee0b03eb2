package dialect

import (
	"math"
	"strconv"
	"strings"
)

// Literal is a value in a row of an INSERT that has nothing but literals and parameters.
type Literal struct {
	Kind LiteralKind
	// Offset is its place in the user's text.
	Offset int32
	// Text holds a string or the digits of a Fraction. Int holds an integer, or a Fraction's sign.
	Int  int64
	Text string
}

// LiteralKind says what a [Literal] is.
type LiteralKind uint8

// The kinds of literal.
const (
	Null LiteralKind = iota
	True
	False
	Integer
	Fraction
	String
	Parameter
)

// takeRows keeps from the parser the rows of an INSERT but its first, if all of those are plain.
// Loading data is mostly such rows, and the parser would take longer over them than all the rest.
func (r *rewriter) takeRows(tokens []token) []token {
	first := find(tokens, "values") + 1
	if first == 0 || (len(tokens)-first)%2 == 0 || find(tokens[:first], "select", "with") >= 0 {
		return tokens
	}
	width := (len(tokens[first].inner) + 1) / 2
	rows, cells := make([][]Literal, 0, (len(tokens)-first)/2), make([]Literal, 0, (len(tokens)-first)/2*width)
	var parameters []int
	for i := first + 1; i < len(tokens); i += 2 {
		start, rest := len(cells), tokens[i+1].inner
		if !tokens[i].is(",") || len(rest) == 0 {
			return tokens
		}
		for more := true; more; {
			cell, n := literalAt(rest)
			if more = at(rest, n).is(","); n == 0 || !more && n < len(rest) {
				return tokens
			}
			if cell.Kind == Parameter {
				parameters = append(parameters, int(cell.Offset))
			}
			cells, rest = append(cells, cell), rest[min(n+1, len(rest)):]
		}
		rows = append(rows, cells[start:len(cells):len(cells)])
	}
	r.MoreRows, r.Parameters = rows, append(r.Parameters, parameters...)
	return tokens[:first+1]
}

// literalAt returns the literal that a list starts with, and its number of tokens, or 0 if there is none.
func literalAt(list []token) (cell Literal, n int) {
	t := at(list, 0)
	cell.Offset, n = t.start, 1
	sign := int64(1)
	if t.is("-") && at(list, 1).kind == number {
		t, sign, n = list[1], -1, 2
	}
	switch {
	case t.kind == text:
		cell.Kind, cell.Text = String, t.text
	case t.kind == number && !strings.ContainsAny(t.text, ".eX"):
		value, err := strconv.ParseUint(t.text, 10, 64)
		if cell.Kind, cell.Int = Integer, sign*int64(value); err != nil || value > math.MaxInt64 {
			return cell, 0
		}
	case t.kind == number && !strings.ContainsAny(t.text, "eX"):
		cell.Kind, cell.Text, cell.Int = Fraction, t.text, sign
	case t.is("null"):
	case t.is("true"):
		cell.Kind = True
	case t.is("false"):
		cell.Kind = False
	case t.is("?"):
		cell.Kind = Parameter
	default:
		return cell, 0
	}
	return cell, n
}
