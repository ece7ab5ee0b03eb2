package eval

import (
	"slices"
	"strings"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/builtin"
	"mqdb/internal/mq/syntax"
	"mqdb/internal/mq/value"
)

// matcher reports whether a value fits a pattern, and binds the pattern's names as it goes.
type matcher func(f *frame, v value.Value) bool

func (c *compiler) match(e *syntax.Match) code {
	type arm struct {
		scope       *scope
		fits        matcher
		guard, body code
	}
	subject, arms := c.compile(e.Subject), make([]arm, len(e.Arms))
	for i, written := range e.Arms {
		arms[i] = arm{c.open(written.Body), c.pattern(written.Pattern, false), constant(true), c.compile(written.Body.Steps[0])}
		if written.Guard != nil {
			arms[i].guard = c.compile(written.Guard)
		}
		c.close()
	}
	return func(f *frame, self value.Value) value.Value {
		v := subject(f, self)
		for _, a := range arms {
			if a.scope.enter(f); a.fits(f, v) && value.Truthy(a.guard(f, v)) {
				return a.body(f, v)
			}
		}
		return nil
	}
}

func (c *compiler) pattern(p syntax.Pattern, mutable bool) matcher {
	switch p := p.(type) {
	case *syntax.Literal:
		wanted := literal(p)
		return func(f *frame, v value.Value) bool { return f.Equal(wanted, v) }
	case *syntax.Symbol:
		return typePattern(p.Name)
	case *syntax.ArrayPattern:
		return c.arrayPattern(p, mutable)
	case *syntax.DictPattern:
		members := c.patterns(p.Values, mutable)
		return func(f *frame, v value.Value) bool {
			dict, fits := v.(*value.Dict)
			for i, key := range p.Keys {
				fits = fits && dict.Has(key) && members[i](f, dict.Get(key))
			}
			return fits
		}
	case *syntax.OrPattern:
		choices := c.patterns(p.Choices, mutable)
		return func(f *frame, v value.Value) bool {
			return slices.ContainsFunc(choices, func(fits matcher) bool { return fits(f, v) })
		}
	}
	name := p.(*syntax.Name).Name
	if c.scope.variables[name] == nil {
		return func(*frame, value.Value) bool { return true }
	}
	slot := c.declare(name, mutable)
	return func(f *frame, v value.Value) bool {
		f.bind(slot, v)
		return true
	}
}

func (c *compiler) patterns(patterns []syntax.Pattern, mutable bool) []matcher {
	matchers := make([]matcher, len(patterns))
	for i, p := range patterns {
		matchers[i] = c.pattern(p, mutable)
	}
	return matchers
}

func (c *compiler) arrayPattern(p *syntax.ArrayPattern, mutable bool) matcher {
	items := c.patterns(p.Items, mutable)
	rest := func(_ *frame, v value.Value) bool { return len(v.(value.Array)) == 0 }
	if p.Rest != nil {
		rest = c.pattern(p.Rest, mutable)
	}
	return func(f *frame, v value.Value) bool {
		array, fits := v.(value.Array)
		for i, item := range items {
			fits = fits && i < len(array) && item(f, array[i])
		}
		return fits && rest(f, array[len(items):])
	}
}

// typePattern matches the type or kind of node that a symbol names, and the symbol itself.
func typePattern(name string) matcher {
	selector := builtin.LookupSelector(name)
	return func(_ *frame, v value.Value) bool {
		if n, ok := v.(*mdnode.Node); ok && selector != nil {
			return selector.Matches(n)
		}
		return v == value.Symbol(name) || strings.ToLower(value.TypeName(v)) == name
	}
}
