package jsontext

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
)

// condition is the test of a filter, in which $ is root and @ is current.
type condition func(root, current string) bool

// operand gives one side of a comparison, or "" if a path leads nowhere.
type operand func(root, current string) string

// filterParser keeps the first error, after which there is nothing left to read.
type filterParser struct {
	rest  string
	depth int
	err   error
}

// parseFilter reads what follows "[?".
func parseFilter(s string) (step, string, error) {
	p := &filterParser{rest: s}
	test := p.either()
	p.expect("]")
	return step{kind: filter, test: test}, p.rest, p.err
}

func (p *filterParser) fail(err error) { p.rest, p.err = "", cmp.Or(p.err, err) }

func (p *filterParser) take(symbol string) (found bool) {
	p.rest, found = strings.CutPrefix(strings.TrimLeft(p.rest, " "), symbol)
	return found
}

func (p *filterParser) expect(symbol string) {
	if !p.take(symbol) {
		p.fail(errors.New("a filter lacks a " + symbol))
	}
}

func (p *filterParser) either() condition {
	return p.run("||", true, func() condition { return p.run("&&", false, p.term) })
}

// run reads parts joined by an operator, whose result is decisive as soon as one part's is.
func (p *filterParser) run(operator string, decisive bool, part func() condition) condition {
	parts := []condition{part()}
	for p.take(operator) {
		parts = append(parts, part())
	}
	return func(root, current string) bool {
		return decisive == slices.ContainsFunc(parts, func(test condition) bool { return test(root, current) == decisive })
	}
}

func (p *filterParser) term() condition {
	if p.depth++; p.depth > maxDepth {
		p.fail(errors.New("a filter is nested more than 1000 deep"))
		return nil
	}
	defer func() { p.depth-- }()
	if p.take("!") {
		test := p.term()
		return func(root, current string) bool { return !test(root, current) }
	}
	if p.take("(") {
		defer p.expect(")")
		return p.either()
	}
	left := p.operand()
	for _, operator := range []string{"==", "!=", "<=", ">=", "<", ">"} {
		if p.take(operator) {
			right := p.operand()
			return func(root, current string) bool { return holds(operator, left(root, current), right(root, current)) }
		}
	}
	return func(root, current string) bool { return left(root, current) != "" }
}

// operandEnds are the bytes that end a bare key or a literal in a filter.
const operandEnds = " =!<>&|()]"

func (p *filterParser) operand() operand {
	if p.take("@") {
		path := p.path()
		return func(_, current string) string { return path.Find(current) }
	}
	if p.take("$") {
		path := p.path()
		return func(root, _ string) string { return path.Find(root) }
	}
	var value string
	if strings.IndexAny(p.rest, `"'`) == 0 {
		quoted, rest, err := parseQuotedKey(p.rest)
		if value, p.rest = strings.TrimSuffix(quoted.key, ":"), rest; err != nil {
			p.fail(err)
		}
	} else {
		end := indexOrEnd(p.rest, operandEnds)
		literal, err := AppendCompact(nil, p.rest[:end])
		if value, p.rest = string(literal), p.rest[end:]; err != nil {
			p.fail(errors.New("a filter compares @ and $ paths, numbers, quoted text, true, false and null"))
		}
	}
	return func(string, string) string { return value }
}

func (p *filterParser) path() (path Path) {
	for strings.IndexAny(p.rest, ".[") == 0 {
		text := p.rest
		if text[0] == '.' && !strings.HasPrefix(text, `."`) {
			text = text[:1+indexOrEnd(text[1:], operandEnds+".[")]
		}
		several := errors.New("a path in a filter must lead to one value")
		if strings.HasPrefix(p.rest, "[?") || strings.HasPrefix(p.rest, "..") {
			p.fail(several)
			break
		}
		next, rest, err := parseStep(text)
		if p.rest = p.rest[len(text)-len(rest):]; err != nil || next.kind > byIndex {
			p.fail(cmp.Or(err, several))
		}
		path.steps = append(path.steps, next)
	}
	return path
}

func indexOrEnd(s, chars string) int {
	if at := strings.IndexAny(s, chars); at >= 0 {
		return at
	}
	return len(s)
}

// holds compares two values. Only numbers and strings have an order, and nothing holds of a missing value.
func holds(operator, x, y string) bool {
	if x == "" || y == "" {
		return false
	}
	var order int
	switch isNumber := func(s string) bool { return s[0] == '-' || s[0]-'0' <= 9 }; {
	case x[0] == '"' && y[0] == '"':
		order = bytes.Compare(AppendBare(nil, x), AppendBare(nil, y))
	case isNumber(x) && isNumber(y):
		f, _ := strconv.ParseFloat(x, 64)
		g, _ := strconv.ParseFloat(y, 64)
		order = cmp.Compare(f, g)
	default:
		return operator == "==" && x == y || operator == "!=" && x != y
	}
	if operator == "!=" {
		return order != 0
	}
	return strings.IndexByte(operator, "<=>"[order+1]) >= 0
}
