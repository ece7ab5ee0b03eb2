package eval

import (
	"cmp"
	"slices"

	"mqdb/internal/mq/builtin"
	"mqdb/internal/mq/syntax"
	"mqdb/internal/mq/value"
)

// nestingPerLevel makes a call of a function with very deep expressions count
// as several, so that the depth limit bounds the stack.
const nestingPerLevel = 50

// name compiles the value of a variable, or else of a builtin.
func (c *compiler) name(e *syntax.Name) code {
	variables, b := c.resolve(e.Name), c.builtin(e.Name)
	var otherwise code
	switch {
	case b != nil && b.Depends == builtin.OnFile:
		otherwise = invoke(e, b, nil)
	case b != nil:
		otherwise = func(f *frame, _ value.Value) value.Value { return b.Function(&f.Env) }
	case variables == nil:
		return c.unknown(e, "name")
	default:
		otherwise = failing(e, e.Name+" is used before it is bound")
	}
	return func(f *frame, self value.Value) value.Value {
		if holder, v := variables.find(f); holder != nil {
			return holder.read(v.slot)
		}
		return otherwise(f, self)
	}
}

// bareStep compiles a name that is a whole step, which calls a function that needs at most one argument.
func (c *compiler) bareStep(e *syntax.Name) code {
	if b := c.builtin(e.Name); b != nil && b.Required <= 1 && c.resolve(e.Name) == nil {
		return c.call(&syntax.Call{At: e.At, Callee: e})
	}
	read := c.name(e)
	return func(f *frame, self value.Value) value.Value {
		v := read(f, self)
		if callee, ok := v.(*value.Function); ok && callee.Required <= 1 {
			f.at = e.Offset()
			return callee.Apply(self)
		}
		return v
	}
}

func (c *compiler) call(e *syntax.Call) code {
	var b *builtin.Builtin
	if name, ok := e.Callee.(*syntax.Name); ok {
		if b = c.builtin(name.Name); c.resolve(name.Name) == nil {
			return c.callBuiltin(e, name, b)
		}
	}
	callee, args := c.compile(e.Callee), c.compileAll(e.Args)
	return func(f *frame, self value.Value) value.Value {
		v := callee(f, self)
		base := f.push(args, self)
		f.at = e.Offset()
		function, ok := v.(*value.Function)
		if !ok && b != nil {
			// A variable such as "len" does not keep a program from calling len().
			function = b.Function(&f.Env)
		} else if !ok {
			value.Fail("%s is not a function", value.TypeName(v))
		}
		result := function.Apply(self, f.stack[base:]...)
		f.pop(base)
		return result
	}
}

func (c *compiler) callBuiltin(e *syntax.Call, name *syntax.Name, b *builtin.Builtin) code {
	if b == nil {
		return c.unknown(name, "function")
	}
	args := c.compileAll(e.Args)
	if len(args) == b.Required-1 || lacksSubject(b, e.Args) {
		args = slices.Insert(args, 0, passOn)
	}
	if !b.Admits(len(args)) {
		message := b.Mismatch(b.Usage(), len(args))
		if c.tries == 0 {
			c.fail(e, "%s", message)
		}
		return failing(e, message)
	}
	return invoke(e, b, args)
}

// lacksSubject spots table::sort_rows(1), where an optional parameter would
// otherwise keep self from being passed. No section or table is a literal.
func lacksSubject(b *builtin.Builtin, args []syntax.Expr) bool {
	return (b.Family == "section" || b.Family == "table") && len(args) > 0 && is[*syntax.Literal](args[0]) && b.Admits(len(args)+1)
}

func invoke(e syntax.Expr, b *builtin.Builtin, args []code) code {
	at := e.Offset()
	return func(f *frame, self value.Value) value.Value {
		base := f.push(args, self)
		f.at = at
		result := b.Call(&f.Env, self, f.stack[base:])
		f.pop(base)
		return result
	}
}

// push evaluates arguments onto the stack, and returns where they start.
func (f *frame) push(args []code, self value.Value) (base int) {
	base = len(f.stack)
	for _, arg := range args {
		v := arg(f, self)
		f.stack = append(f.stack, v)
	}
	return base
}

func (f *frame) pop(base int) {
	clear(f.stack[base:])
	f.stack = f.stack[:base]
}

func (c *compiler) closure(e *syntax.Function) code {
	outer := c.function
	fn := &function{level: outer.level + 1}
	c.function = fn
	c.open(e.Body)
	arity := value.Arity{Variadic: e.Variadic}
	slots, defaults := make([]int, len(e.Params)), make([]code, len(e.Params))
	for i, param := range e.Params {
		slots[i] = c.declare(param.Name, false)
		if param.Default != nil {
			defaults[i] = c.compile(param.Default)
			arity.Optional++
		} else if !e.Variadic || i+1 < len(e.Params) {
			arity.Required++
		}
	}
	body := c.steps(e.Body.Steps)
	c.close()
	c.function = outer

	name, levels, fixed := cmp.Or(e.Name, "the function"), 1+fn.deepest/nestingPerLevel, arity.Required+arity.Optional
	return func(around *frame, _ value.Value) value.Value {
		around.Charge(8 * value.SlotSize)
		return &value.Function{Name: name, Arity: arity, Call: func(self value.Value, args []value.Value) value.Value {
			around.Enter(levels)
			around.Charge(value.SlotSize * fn.slots)
			f, at := &frame{Machine: around.Machine, outer: around, slots: make([]value.Value, fn.slots)}, around.at
			for i, slot := range slots {
				switch {
				case i == fixed:
					f.bind(slot, f.Keep(slices.Clone(args[min(i, len(args)):])))
				case i < len(args):
					f.bind(slot, args[i])
				default:
					f.bind(slot, defaults[i](f, self))
				}
			}
			result := body(f, self)
			f.at = at
			f.Leave(levels)
			return result
		}}
	}
}
