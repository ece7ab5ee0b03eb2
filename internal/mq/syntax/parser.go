package syntax

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	maxSource  = 16 << 20
	maxNesting = 1000
)

type parser struct {
	lexer
	// block is the innermost scope, which collects the names declared.
	block *Block
	depth int
}

// Parse returns a program's tree. A fault in the text is an [*Error].
func Parse(source string) (program *Block, err error) {
	if len(source) > maxSource {
		return nil, errors.New("the program is over the limit of 16 MiB")
	}
	if !utf8.ValidString(source) {
		return nil, errors.New("the program is not valid UTF-8")
	}
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *Error:
			program, err = nil, cause
		default:
			panic(cause)
		}
	}()
	p := &parser{lexer: lexer{source: source}}
	p.advance()
	program = p.scope(func() []Expr { return p.steps() })
	if p.accept(";"); p.token.kind != endOfText {
		p.unexpected("| or the end of the program")
	}
	return program, nil
}

func (p *parser) is(text string) bool { return p.token.text == text && p.token.kind != quote }

func (p *parser) accept(text string) bool {
	found := p.is(text)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected(text)
	}
}

func (p *parser) unexpected(wanted string) {
	found := strconv.Quote(p.token.text)
	switch p.token.kind {
	case endOfText:
		found = "the end of the program"
	case quote:
		found = "a string"
	}
	p.fail(p.token.at, "syntax error: expected %s, but found %s", wanted, found)
}

// deepen counts a level of the tree. Its caller puts p.depth back.
func (p *parser) deepen() {
	if p.depth++; p.depth > maxNesting {
		p.fail(p.token.at, "the program is nested deeper than the limit of %d", maxNesting)
	}
}

func (p *parser) restoreDepth(depth int) { p.depth = depth }

func isKeyword(text string) bool {
	return slices.Contains([]string{
		"def", "fn", "do", "end", "let", "var", "as", "if", "elif", "else", "unless", "while", "until", "loop", "foreach",
		"break", "continue", "match", "try", "catch", "module", "import", "include", "self", "nodes", "true", "false", "None",
	}, text)
}

func (p *parser) name() string {
	if p.token.kind != word || isKeyword(p.token.text) || strings.Contains(p.token.text, "::") {
		p.unexpected("a name")
	}
	return p.advance().text
}

func (p *parser) declare(name string) string {
	p.block.Declared = append(p.block.Declared, name)
	return name
}

// scope parses steps whose declarations are their own.
func (p *parser) scope(steps func() []Expr) *Block {
	outer, block := p.block, &Block{At: p.token.at}
	p.block = block
	block.Steps = steps()
	p.block = outer
	return block
}

// steps parses a pipeline. After a declaration the pipe may be left out.
func (p *parser) steps() []Expr {
	p.accept("|")
	for steps := []Expr(nil); ; {
		step := p.expression()
		steps = append(steps, step)
		if p.accept("|") {
			continue
		}
		closes := p.token.kind == endOfText || slices.ContainsFunc([]string{";", "end", ")", ",", "]", "}"}, p.is)
		switch step.(type) {
		case *Def, *Module, *Import:
		case *Let:
			closes = closes || !p.token.onNewLine
		default:
			closes = true
		}
		if closes {
			return steps
		}
	}
}

// pipeline parses steps that are used as one expression, such as an argument.
func (p *parser) pipeline() Expr {
	steps := p.steps()
	if len(steps) == 1 {
		return steps[0]
	}
	return &Pipe{At(steps[0].Offset()), steps}
}

// body parses the steps of a function, loop or module, with what opens and closes them.
func (p *parser) body() []Expr {
	if !p.accept(":") {
		p.accept("do")
	}
	return p.closedSteps()
}

func (p *parser) closedSteps() []Expr {
	steps := p.steps()
	if !p.accept(";") && !p.accept("end") && !p.is(")") && p.token.kind != endOfText {
		p.unexpected("|, ; or end")
	}
	return steps
}

// list parses items with commas between, up to and with closer.
func (p *parser) list(closer string, item func()) {
	for !p.accept(closer) {
		if item(); !p.accept(",") && !p.is(closer) {
			p.unexpected("a comma or " + closer)
		}
	}
}

// text parses a string of any form. The lexer is just past its opening quote.
func (p *parser) text() Expr {
	opening := p.token
	closer, form := opening.text[len(opening.text)-1], opening.text[0]
	var run []byte
	var parts []Expr
	for {
		switch rest := p.source[p.next:]; {
		case rest == "":
			p.fail(opening.at, "the string does not end")
		case rest[0] == closer:
			p.next++
			p.advance()
			switch form {
			case 's':
				return &Template{opening.at, append(parts, &Literal{opening.at, string(run)})}
			case 'b':
				return &Literal{opening.at, run}
			}
			return &Literal{opening.at, string(run)}
		case rest[0] == '\\':
			run = p.escape(run, form == 'b')
		case form == 'b' && rest[0] >= utf8.RuneSelf:
			p.fail(At(p.next), `a byte string holds only ASCII; write other bytes as \xNN`)
		case form == 's' && strings.HasPrefix(rest, "$$"):
			run, p.next = append(run, '$'), p.next+2
		case form == 's' && strings.HasPrefix(rest, "${"):
			p.next += 2
			p.advance()
			parts, run = append(parts, &Literal{opening.at, string(run)}, p.pipeline()), nil
			if !p.is("}") {
				p.unexpected("}")
			}
		default:
			run, p.next = append(run, rest[0]), p.next+1
		}
	}
}

// plainText parses a string that has no expressions in it.
func (p *parser) plainText() string {
	if p.token.kind != quote || len(p.token.text) > 1 {
		p.unexpected("a string")
	}
	return p.text().(*Literal).Value.(string)
}
