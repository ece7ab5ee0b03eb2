package syntax

// pattern parses a pattern, and declares the names that it binds.
func (p *parser) pattern() Pattern {
	defer p.restoreDepth(p.depth)
	p.deepen()
	first := p.singlePattern()
	if !p.is("||") {
		return first
	}
	choices := []Pattern{first}
	for p.accept("||") {
		choices = append(choices, p.singlePattern())
	}
	return &OrPattern{At(first.Offset()), choices}
}

func (p *parser) singlePattern() Pattern {
	switch at := p.token.at; {
	case p.accept("none"):
		return &Literal{at, nil}
	case p.token.kind == quote && p.token.text != `s"`, p.token.kind == number, p.is("true"), p.is("false"), p.is("None"), p.is(":"):
		return p.primary()
	case p.accept("-"):
		if p.token.kind != number {
			p.unexpected("a number")
		}
		return &Literal{at, -p.primary().(*Literal).Value.(float64)}
	case p.accept("["):
		return p.arrayPattern(at)
	case p.accept("{"):
		return p.dictPattern(at)
	case p.token.kind != word:
		p.unexpected("a pattern")
	}
	return &Name{p.token.at, p.declare(p.name())}
}

func (p *parser) arrayPattern(at At) Pattern {
	array := &ArrayPattern{At: at}
	p.list("]", func() {
		switch {
		case array.Rest != nil:
			p.unexpected("] after the rest of an array")
		case !p.accept(".."):
			array.Items = append(array.Items, p.pattern())
		case p.token.kind == word:
			array.Rest = &Name{at, p.declare(p.name())}
		default:
			array.Rest = &Name{at, "_"}
		}
	})
	return array
}

func (p *parser) dictPattern(at At) Pattern {
	dict := &DictPattern{At: at}
	p.list("}", func() {
		key := p.key()
		if dict.Keys = append(dict.Keys, key); p.accept(":") {
			dict.Values = append(dict.Values, p.pattern())
		} else {
			dict.Values = append(dict.Values, &Name{at, p.declare(key)})
		}
	})
	return dict
}
