package builtin

import (
	"slices"

	"mqdb/internal/mq/value"
)

// combinatorFunctions make functions of functions.
func combinatorFunctions() []entry {
	return []entry{
		{"flip", "f, a, b", "f(b, a).", func(c call) any { return c.function(0).Apply(c.self, c.args[2], c.args[1]) }},
		{"partial", "f, *arguments", "f with its first arguments given.", partial},
		{"complement", "f", "A function that is true where f is false.", func(c call) any {
			holds := c.predicate(0)
			return c.unary(func(v any) any { return !holds(v) })
		}},
		{"comp", "*functions", "A function that applies the functions, the last one first.", func(c call) any {
			functions := c.callbacks()
			return c.unary(func(v any) any {
				for _, f := range slices.Backward(functions) {
					v = f(v)
				}
				return v
			})
		}},
		{"juxt", "*functions", "A function that gives an array of what each function gives.", func(c call) any {
			functions := c.callbacks()
			return c.unary(func(v any) any { return c.Keep(mapped(functions, func(f func(any) any) any { return f(v) })) })
		}},
	}
}

func (c call) callbacks() (functions []func(any) any) {
	for i := range c.args {
		functions = append(functions, c.callback(i))
	}
	return functions
}

func (c call) derived(arity value.Arity, run func(self any, args value.Array) any) *value.Function {
	env := c.Env
	env.Charge(value.NodeSize + value.SlotSize*len(c.args))
	return &value.Function{Name: "the function from " + c.builtin.Name, Arity: arity, Call: func(self any, args value.Array) any {
		env.Enter(1)
		defer env.Leave(1)
		return run(self, args)
	}}
}

func (c call) unary(f func(any) any) *value.Function {
	return c.derived(value.Arity{Required: 1}, func(_ any, args value.Array) any { return f(args[0]) })
}

func partial(c call) any {
	f, given := c.function(0), slices.Clone(c.args[1:])
	if !f.Admits(max(len(given), f.Required)) {
		c.fail("%s", f.Mismatch(f.Name, len(given)))
	}
	left := f.Arity
	left.Required, left.Optional = max(f.Required-len(given), 0), max(f.Optional-max(len(given)-f.Required, 0), 0)
	return c.derived(left, func(self any, args value.Array) any { return f.Call(self, slices.Concat(given, args)) })
}
