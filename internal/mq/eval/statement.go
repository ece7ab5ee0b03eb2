package eval

import (
	"maps"
	"slices"

	"mqdb/internal/mq/builtin"
	"mqdb/internal/mq/syntax"
	"mqdb/internal/mq/value"
)

// statement compiles the expressions that bind names or steer evaluation.
func (c *compiler) statement(e syntax.Expr) code {
	switch e := e.(type) {
	case *syntax.Let:
		return c.let(e)
	case *syntax.Def:
		slot, closure := c.declare(e.Name, false), c.closure(e.Function)
		return func(f *frame, self value.Value) value.Value {
			f.bind(slot, closure(f, self))
			return f.slots[slot]
		}
	case *syntax.Assign:
		return c.assign(e)
	case *syntax.Module:
		return c.module(e)
	case *syntax.Import:
		c.importModule(e)
		return passOn
	case *syntax.If:
		return c.conditional(e)
	case *syntax.While:
		return c.while(e)
	case *syntax.Foreach:
		return c.foreach(e)
	case *syntax.Break:
		if e.Value == nil {
			return c.jump(e, breaking, nil)
		}
		return c.jump(e, returning, e.Value)
	case *syntax.Continue:
		return c.jump(e, continuing, nil)
	case *syntax.Try:
		return c.try(e)
	default:
		return c.match(e.(*syntax.Match))
	}
}

func (c *compiler) let(e *syntax.Let) code {
	compute, fits := c.compile(e.Value), c.pattern(e.Pattern, e.Mutable)
	return func(f *frame, self value.Value) value.Value {
		if v := compute(f, self); !fits(f, v) {
			f.at = e.Pattern.Offset()
			value.Fail("the pattern does not fit this %s", value.TypeName(v))
		}
		return self
	}
}

func (c *compiler) assign(e *syntax.Assign) code {
	variables := c.resolve(e.Name)
	if variables == nil {
		return c.unknown(&syntax.Name{At: e.At, Name: e.Name}, "variable")
	}
	compute, path := c.compile(e.Value), c.compileAll(e.Path)
	getPath, combine, setPath := builtin.Lookup("get_path"), builtin.Lookup(e.Builtin), builtin.Lookup("set_path")
	return func(f *frame, self value.Value) value.Value {
		v := compute(f, self)
		base := f.push(path, self)
		f.at = e.Offset()
		holder, target := variables.find(f)
		switch {
		case holder == nil:
			value.Fail("%s is assigned to before it is bound", e.Name)
		case !target.mutable:
			value.Fail("%s cannot be assigned to: declare it with var", e.Name)
		}
		old, keys := holder.read(target.slot), f.stack[base:]
		if combine != nil {
			v = combine.Call(&f.Env, self, value.Array{getPath.Call(&f.Env, self, value.Array{old, keys}), v})
		}
		if len(keys) > 0 {
			v = setPath.Call(&f.Env, self, value.Array{old, keys, v})
		}
		f.pop(base)
		holder.bind(target.slot, v)
		return self
	}
}

// module runs a block, and then binds its variables outside under their qualified names.
func (c *compiler) module(e *syntax.Module) code {
	inner := c.open(e.Body)
	body := inner.around(c.steps(e.Body.Steps))
	c.close()
	var from, to []int
	for _, name := range slices.Sorted(maps.Keys(inner.variables)) {
		from, to = append(from, inner.variables[name].slot), append(to, c.declare(e.Name+"::"+name, false))
	}
	return func(f *frame, self value.Value) value.Value {
		body(f, self)
		for i, slot := range from {
			f.slots[to[i]] = f.slots[slot]
		}
		return self
	}
}

func (c *compiler) conditional(e *syntax.If) code {
	condition, then, otherwise := c.compile(e.Condition), c.compile(e.Then), c.compile(e.Else)
	return func(f *frame, self value.Value) value.Value {
		if value.Truthy(condition(f, self)) {
			return then(f, self)
		}
		return otherwise(f, self)
	}
}

func (c *compiler) try(e *syntax.Try) code {
	c.tries++
	body := c.compile(e.Body)
	c.tries--
	if e.Catch == nil {
		return func(f *frame, self value.Value) value.Value {
			v, _ := f.attempt(body, self)
			return v
		}
	}
	scope, binder := c.open(e.Catch), -1
	defer c.close()
	if e.Binder != "" {
		binder = c.declare(e.Binder, false)
	}
	catch := c.compile(e.Catch.Steps[0])
	return func(f *frame, self value.Value) value.Value {
		v, failure := f.attempt(body, self)
		if failure == nil {
			return v
		}
		if scope.enter(f); binder >= 0 {
			f.bind(binder, value.NewDict("message", f.Keep(failure.Message)))
		}
		return catch(f, self)
	}
}

func (f *frame) attempt(body code, self value.Value) (value.Value, *value.Failure) {
	depth, base := f.Depth, len(f.stack)
	v, cause := f.recovering(body, self)
	failure, caught := cause.(*value.Failure)
	if caught {
		f.Depth = depth
		f.pop(base)
	} else if cause != nil {
		// Panicking again from out here keeps a limit's way through many tries linear.
		panic(cause)
	}
	return v, failure
}

func (f *frame) recovering(body code, self value.Value) (v value.Value, cause any) {
	defer func() { cause = recover() }()
	return body(f, self), nil
}
