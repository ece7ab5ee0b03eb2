package syntax

import "strings"

const (
	maxQualifiedName = 255
	maxModuleNesting = 8
)

// keyword parses an expression that starts with a reserved word.
func (p *parser) keyword() Expr {
	t := p.advance()
	switch at := t.at; t.text {
	case "true", "false":
		return &Literal{at, t.text == "true"}
	case "None":
		return &Literal{at, nil}
	case "self":
		return &Self{at}
	case "nodes":
		return &Nodes{at}
	case "do":
		return p.scope(p.closedSteps)
	case "fn":
		return p.function(at, "")
	case "def":
		return &Def{p.function(at, p.declare(p.name()))}
	case "let", "var":
		pattern := p.pattern()
		p.expect("=")
		return &Let{at, pattern, p.expression(), t.text == "var"}
	case "if":
		return p.conditional(at)
	case "unless":
		return &If{At: at, Condition: negation(p.condition()), Then: p.branch()}
	case "while":
		return &While{at, p.condition(), p.scope(p.body)}
	case "until":
		return &While{at, negation(p.condition()), p.scope(p.body)}
	case "loop":
		return &While{At: at, Body: p.scope(p.body)}
	case "foreach":
		return p.foreach(at)
	case "break":
		if p.accept(":") {
			return &Break{at, p.expression()}
		}
		return &Break{At: at}
	case "continue":
		return &Continue{at}
	case "try":
		return p.try(at)
	case "match":
		return p.match(at)
	case "module":
		return p.module(at)
	case "import":
		module := p.plainText()
		if p.accept("as") {
			return &Import{at, module, p.name()}
		}
		return &Import{at, module, module}
	case "include":
		return &Import{At: at, Module: p.plainText()}
	}
	p.fail(t.at, "syntax error: expected an expression, but found %q", t.text)
	return nil
}

func negation(e Expr) Expr { return &Operator{At(e.Offset()), "not", []Expr{e}} }

func (p *parser) condition() Expr {
	p.expect("(")
	condition := p.pipeline()
	p.expect(")")
	return condition
}

// branch parses one expression after an optional colon. A pipe ends it.
func (p *parser) branch() Expr {
	p.accept(":")
	return p.expression()
}

func (p *parser) conditional(at At) Expr {
	defer p.restoreDepth(p.depth)
	p.deepen()
	e := &If{At: at, Condition: p.condition(), Then: p.branch()}
	if p.is("elif") {
		e.Else = p.conditional(p.advance().at)
	} else if p.accept("else") {
		e.Else = p.branch()
	}
	return e
}

func (p *parser) function(at At, name string) *Function {
	f := &Function{At: at, Name: name}
	f.Body = p.scope(func() []Expr {
		p.expect("(")
		p.list(")", func() { p.parameter(f) })
		return p.body()
	})
	return f
}

func (p *parser) parameter(f *Function) {
	at := p.token.at
	if f.Variadic {
		p.fail(at, "no parameter can follow one with *")
	}
	f.Variadic = p.accept("*")
	param := Param{Name: p.declare(p.name())}
	switch {
	case f.Variadic:
	case p.accept("="):
		param.Default = p.expression()
	case len(f.Params) > 0 && f.Params[len(f.Params)-1].Default != nil:
		p.fail(at, "a parameter after one with a default needs a default too")
	}
	f.Params = append(f.Params, param)
}

func (p *parser) foreach(at At) Expr {
	p.expect("(")
	e := &Foreach{At: at, Name: p.name()}
	p.expect(",")
	e.In = p.pipeline()
	p.expect(")")
	e.Body = p.scope(func() []Expr {
		p.declare(e.Name)
		return p.body()
	})
	return e
}

func (p *parser) try(at At) Expr {
	e := &Try{At: at, Body: p.branch()}
	if p.accept("catch") {
		e.Catch = p.scope(func() []Expr {
			if p.accept("(") {
				e.Binder = p.declare(p.name())
				p.expect(")")
			}
			return []Expr{p.branch()}
		})
	}
	return e
}

func (p *parser) module(at At) Expr {
	e := &Module{At: at, Name: p.name()}
	e.Body = p.scope(p.body)
	for _, member := range e.Body.Declared {
		// Each member is declared again in every module around it.
		if name := p.declare(e.Name + "::" + member); len(name) > maxQualifiedName || strings.Count(name, "::") > maxModuleNesting {
			p.fail(at, "a member's name is over the limit of %d bytes or %d modules", maxQualifiedName, maxModuleNesting)
		}
	}
	return e
}

func (p *parser) match(at At) Expr {
	e := &Match{At: at, Subject: p.condition()}
	if !p.accept(":") {
		p.accept("do")
	}
	for p.accept("|") {
		var arm Arm
		arm.Body = p.scope(func() []Expr {
			if arm.Pattern = p.pattern(); p.accept("if") {
				arm.Guard = p.condition()
			}
			p.expect(":")
			return []Expr{p.expression()}
		})
		e.Arms = append(e.Arms, arm)
	}
	if !p.accept("end") && !p.accept(";") {
		p.unexpected("| or end")
	}
	return e
}
