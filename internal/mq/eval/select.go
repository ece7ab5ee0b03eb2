package eval

import (
	"mqdb/internal/mdnode"
	"mqdb/internal/mq/builtin"
	"mqdb/internal/mq/syntax"
	"mqdb/internal/mq/value"
)

// isAttribute tells .footnote.text from .footnote .text, which has the one name that is both.
func isAttribute(e *syntax.Select) bool {
	return builtin.IsAttribute(e.Name) && (builtin.LookupSelector(e.Name) == nil || e.Of != nil && !e.Descends)
}

func (c *compiler) subject(of syntax.Expr) code {
	if of == nil {
		return passOn
	}
	return c.compile(of)
}

func (c *compiler) selection(e *syntax.Select) code {
	of, selector := c.subject(e.Of), builtin.LookupSelector(e.Name)
	switch {
	case e.Name == ".":
		return func(f *frame, self value.Value) value.Value { return f.Descendants(of(f, self)) }
	case isAttribute(e) && e.Args == nil:
		return func(f *frame, self value.Value) value.Value { return f.Attribute(of(f, self), e.Name) }
	case selector == nil:
		c.fail(e, "unknown selector .%s%s", e.Name, hint("."+e.Name, builtin.SelectorNames()))
	case e.Args != nil && !selector.TakesArguments():
		c.fail(e, "the selector .%s takes no arguments", e.Name)
	}
	args := c.compileAll(e.Args)
	return func(f *frame, self value.Value) value.Value {
		v := of(f, self)
		if e.Descends && v != nil {
			v = f.Descendants(v)
		}
		base := f.push(args, self)
		v = f.Select(selector, v, f.stack[base:])
		f.pop(base)
		if found, ok := v.(value.Array); ok && e.Descends {
			if found = builtin.Compact(found); len(found) == 0 {
				return nil
			}
			return found
		}
		return v
	}
}

func (c *compiler) property(e *syntax.Property) code {
	of := c.subject(e.Of)
	member := func(v value.Value) value.Value {
		if dict, ok := v.(*value.Dict); ok {
			return dict.Get(e.Key)
		}
		return nil
	}
	return func(f *frame, self value.Value) value.Value { return f.Spread(of(f, self), member) }
}

func (c *compiler) update(e *syntax.Update) code {
	if !builtin.IsAttribute(e.Target.Name) {
		c.fail(e.Target, "|= needs an attribute on its left, such as .code.lang")
	}
	of, compute := c.subject(e.Target.Of), c.compile(e.Value)
	return func(f *frame, self value.Value) value.Value {
		return f.Spread(of(f, self), func(v value.Value) value.Value {
			n, ok := v.(*mdnode.Node)
			if !ok {
				return nil
			}
			changed := compute(f, n)
			f.at = e.Offset()
			return f.SetAttribute(n, e.Target.Name, changed)
		})
	}
}
