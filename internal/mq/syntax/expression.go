package syntax

import (
	"slices"
	"strconv"
	"strings"
)

// binary returns how tightly an operator binds, or 0, and the builtin that it stands for.
func binary(operator string) (power int, builtin string) {
	for level, operators := range [...][]string{
		{"||", ""},
		{"&&", ""},
		{"==", "eq", "!=", "ne", "<", "lt", "<=", "lte", ">", "gt", ">=", "gte", "=~", "is_regex_match", "!~", "is_not_regex_match"},
		{"+", "add", "-", "sub", "<<", "shift_left", ">>", "shift_right"},
		{"*", "mul", "/", "div", "%", "mod", "//", "floor_div"},
		{"..", "range", "@", "convert", "??", ""},
	} {
		for pair := range slices.Chunk(operators, 2) {
			if pair[0] == operator {
				return level + 1, pair[1]
			}
		}
	}
	return 0, ""
}

func (p *parser) expression() Expr {
	defer p.restoreDepth(p.depth)
	p.deepen()
	left := p.operation(1)
	at := p.token.at
	switch {
	case p.accept("as"):
		return &Let{At: at, Pattern: &Name{at, p.declare(p.name())}, Value: left}
	case p.accept("|="):
		if target, ok := left.(*Select); ok {
			return &Update{at, target, p.expression()}
		}
		p.fail(at, "|= needs an attribute on its left, such as .code.lang")
	case p.accept("="):
		return p.assignment(at, left, "")
	case slices.ContainsFunc([]string{"+=", "-=", "*=", "/=", "%=", "//="}, p.is):
		_, builtin := binary(strings.TrimSuffix(p.advance().text, "="))
		return p.assignment(at, left, builtin)
	}
	return left
}

func (p *parser) assignment(at At, target Expr, builtin string) Expr {
	var path []Expr
	for {
		if index, ok := target.(*Operator); ok && index.Builtin == "get" {
			target, path = index.Args[0], slices.Insert(path, 0, index.Args[1])
		} else if name, ok := target.(*Name); ok {
			return &Assign{name.At, name.Name, path, builtin, p.expression()}
		} else {
			p.fail(at, "only a variable, or an element of one, can be assigned to")
		}
	}
}

// operation parses operators that bind at least as tightly as least.
func (p *parser) operation(least int) Expr {
	defer p.restoreDepth(p.depth)
	left := p.unary()
	for p.token.kind == mark {
		power, builtin := binary(p.token.text)
		if power < least {
			break
		}
		p.deepen()
		operator := p.advance()
		if right := p.operation(power + 1); builtin == "" {
			left = &Logic{operator.at, operator.text, left, right}
		} else {
			left = &Operator{operator.at, builtin, []Expr{left, right}}
		}
	}
	return left
}

func (p *parser) unary() Expr {
	defer p.restoreDepth(p.depth)
	at, builtin := p.token.at, "not"
	if p.accept("-") {
		builtin = "negate"
	} else if !p.accept("!") {
		return p.suffixes(p.primary())
	}
	p.deepen()
	return &Operator{at, builtin, []Expr{p.unary()}}
}

func (p *parser) suffixes(e Expr) Expr {
	for {
		_, isName := e.(*Name)
		_, isSelector := e.(*Select)
		switch at, touches := p.token.at, !p.token.spaced; {
		case p.is("(") && (touches || isName && !p.token.onNewLine):
			e = &Call{At(e.Offset()), e, p.arguments()}
		case p.is("[") && touches:
			e = p.index(e)
		case p.token.kind == selector && (touches || isSelector):
			e = p.selector(e)
		case p.is(".") && touches:
			e = p.dot(e)
		case p.accept("?"):
			e = &Try{At: at, Body: e}
		default:
			return e
		}
		p.deepen()
	}
}

func (p *parser) arguments() (args []Expr) {
	p.expect("(")
	p.list(")", func() { args = append(args, p.pipeline()) })
	return args
}

// index parses [key] and [start:end].
func (p *parser) index(of Expr) Expr {
	at := p.advance().at
	var start, end Expr = &Literal{at, 0.0}, &Literal{at, nil}
	if rest := p.source[p.next:]; !p.is(":") || strings.HasPrefix(rest[nameLength(rest):], "]") && nameLength(rest) > 0 {
		if start = p.pipeline(); p.accept("]") {
			return &Operator{at, "get", []Expr{of, start}}
		}
	}
	if !p.accept(":") {
		p.unexpected("]")
	}
	if !p.is("]") {
		end = p.pipeline()
	}
	p.expect("]")
	return &Operator{at, "slice", []Expr{of, start, end}}
}

func (p *parser) selector(of Expr) Expr {
	t := p.advance()
	s := &Select{At: t.at, Of: of, Name: t.text[1:], Descends: of != nil && t.spaced}
	if s.Name == "code_lang" {
		s.Name = "code"
		return &Select{At: t.at, Of: s, Name: "lang"}
	}
	if p.is("(") && !p.token.spaced {
		s.Args = p.arguments()
	}
	return s
}

// dot parses self, ."key", .[index] and .[row][column].
func (p *parser) dot(of Expr) Expr {
	at := p.advance().at
	if p.token.kind == quote && !p.token.spaced {
		return &Property{at, of, p.plainText()}
	}
	s := &Select{At: at, Of: of}
	for len(s.Args) < 2 && !p.token.spaced && p.accept("[") {
		var index Expr
		if !p.is("]") {
			index = p.pipeline()
		}
		p.expect("]")
		s.Name, s.Args = s.Name+"[]", append(s.Args, index)
	}
	if s.Name != "" {
		return s
	}
	if of != nil {
		p.unexpected("a name after the dot")
	}
	return &Self{at}
}

func (p *parser) primary() Expr {
	at := p.token.at
	switch {
	case p.token.kind == number:
		// A number past the range of a double is infinite.
		n, _ := strconv.ParseFloat(p.advance().text, 64)
		return &Literal{at, n}
	case p.token.kind == quote:
		return p.text()
	case p.token.kind == selector:
		return p.selector(nil)
	case p.token.kind == word && isKeyword(p.token.text):
		return p.keyword()
	case p.token.kind == word:
		return &Name{at, p.advance().text}
	case p.is("."):
		return p.dot(nil)
	case p.accept(".."):
		return &Select{At: at, Name: "."}
	case p.accept("->"):
		return p.function(at, "")
	case p.accept(":"):
		return &Symbol{at, p.key()}
	case p.accept("("):
		inner := p.pipeline()
		p.expect(")")
		return inner
	case p.accept("["):
		return &Array{at, p.items("]", func() Item { return Item{Value: p.pipeline()} })}
	case p.accept("{"):
		return &Dict{at, p.items("}", func() Item {
			p.accept(":")
			key := p.key()
			p.expect(":")
			return Item{Key: key, Value: p.pipeline()}
		})}
	case p.is("$"):
		p.fail(at, "programs cannot read the environment")
	}
	p.unexpected("an expression")
	return nil
}

// key parses a word or a string.
func (p *parser) key() string {
	if p.token.kind == word {
		return p.advance().text
	}
	return p.plainText()
}

func (p *parser) items(closer string, item func() Item) (items []Item) {
	p.list(closer, func() {
		if p.accept("...") {
			items = append(items, Item{Value: p.expression(), Spread: true})
		} else {
			items = append(items, item())
		}
	})
	return items
}
