package eval

import (
	"fmt"

	"mqdb/internal/mq/builtin"
	"mqdb/internal/mq/syntax"
	"mqdb/internal/mq/value"
)

type compiler struct {
	program  *Program
	function *function
	scope    *scope
	// imports maps aliases to standard modules, and included lists those whose members need no prefix.
	imports  map[string]string
	included []string
	// tries is the number of try expressions open.
	tries int
	// gathered says that the steps being compiled come after "nodes".
	gathered bool
}

// fail ends the compilation. [Compile] recovers the error.
func (c *compiler) fail(e syntax.Expr, format string, args ...any) {
	panic(syntax.NewError(c.program.source, e.Offset(), fmt.Errorf(format, args...)))
}

func passOn(_ *frame, self value.Value) value.Value { return self }

func constant(v value.Value) code { return func(*frame, value.Value) value.Value { return v } }

func (c *compiler) compile(e syntax.Expr) code {
	fn := c.function
	fn.depth++
	fn.deepest = max(fn.deepest, fn.depth)
	defer func() { fn.depth-- }()
	switch e := e.(type) {
	case nil:
		return constant(nil)
	case *syntax.Literal:
		return constant(literal(e))
	case *syntax.Symbol:
		return constant(value.Symbol(e.Name))
	case *syntax.Self:
		return passOn
	case *syntax.Nodes:
		if !c.gathered {
			c.fail(e, "nodes must be a step of the program's own pipeline, as in: nodes | len")
		}
		return passOn
	case *syntax.Template:
		return c.template(e)
	case *syntax.Array:
		return c.array(e)
	case *syntax.Dict:
		return c.dict(e)
	case *syntax.Name:
		return c.name(e)
	case *syntax.Pipe:
		return c.steps(e.Steps)
	case *syntax.Block:
		defer c.close()
		return c.open(e).around(c.steps(e.Steps))
	case *syntax.Call:
		return c.call(e)
	case *syntax.Operator:
		return c.operator(e)
	case *syntax.Logic:
		return c.logic(e)
	case *syntax.Select:
		return c.selection(e)
	case *syntax.Property:
		return c.property(e)
	case *syntax.Update:
		return c.update(e)
	case *syntax.Function:
		return c.closure(e)
	default:
		return c.statement(e)
	}
}

func (c *compiler) compileAll(exprs []syntax.Expr) []code {
	codes := make([]code, len(exprs))
	for i, e := range exprs {
		codes[i] = c.compile(e)
	}
	return codes
}

func literal(e *syntax.Literal) value.Value {
	if b, ok := e.Value.([]byte); ok {
		return value.Bytes(b)
	}
	return e.Value
}

// steps compiles a pipeline. Its functions are defined first, so that a step can call a later one.
func (c *compiler) steps(steps []syntax.Expr) code {
	var definitions, others []code
	for _, step := range steps {
		switch step := step.(type) {
		case *syntax.Def:
			define := c.compile(step)
			definitions = append(definitions, define)
			others = append(others, func(f *frame, self value.Value) value.Value {
				define(f, self)
				return self
			})
		case *syntax.Name:
			others = append(others, c.bareStep(step))
		default:
			others = append(others, c.compile(step))
		}
	}
	if len(others) == 1 && definitions == nil {
		return others[0]
	}
	return func(f *frame, self value.Value) value.Value {
		for _, define := range definitions {
			define(f, self)
		}
		for _, step := range others {
			if self = step(f, self); f.jump != noJump {
				break
			}
		}
		return self
	}
}

func (c *compiler) template(e *syntax.Template) code {
	parts := c.compileAll(e.Parts)
	return func(f *frame, self value.Value) value.Value {
		var text []byte
		for _, part := range parts {
			text = f.Append(text, part(f, self))
		}
		return string(text)
	}
}

// members compiles the values of an array or dict. A spread one is checked to be a T or None.
func members[T value.Array | *value.Dict](c *compiler, items []syntax.Item) []code {
	codes := make([]code, len(items))
	for i, item := range items {
		compiled := c.compile(item.Value)
		if codes[i] = compiled; item.Spread {
			codes[i] = func(f *frame, self value.Value) value.Value {
				v := compiled(f, self)
				if wanted, ok := v.(T); !ok && v != nil {
					f.at = item.Value.Offset()
					value.Fail("... needs %s here, but got %s", value.TypeName(wanted), value.TypeName(v))
				}
				return f.Keep(v)
			}
		}
	}
	return codes
}

func (c *compiler) array(e *syntax.Array) code {
	codes := members[value.Array](c, e.Items)
	return func(f *frame, self value.Value) value.Value {
		array := make(value.Array, 0, len(codes))
		for i, item := range codes {
			if v := item(f, self); !e.Items[i].Spread {
				array = append(array, v)
			} else if v != nil {
				array = append(array, v.(value.Array)...)
			}
		}
		return f.Keep(array)
	}
}

func (c *compiler) dict(e *syntax.Dict) code {
	codes := members[*value.Dict](c, e.Items)
	return func(f *frame, self value.Value) value.Value {
		dict := value.NewDict()
		for i, item := range codes {
			if v := item(f, self); !e.Items[i].Spread {
				dict.Put(e.Items[i].Key, v)
			} else if v != nil {
				for key, member := range v.(*value.Dict).All() {
					dict.Put(key, member)
				}
			}
		}
		return f.Keep(dict)
	}
}

func (c *compiler) logic(e *syntax.Logic) code {
	left, right := c.compile(e.Left), c.compile(e.Right)
	if e.Operator == "??" {
		return func(f *frame, self value.Value) value.Value {
			if v := left(f, self); v != nil {
				return v
			}
			return right(f, self)
		}
	}
	goesOn := e.Operator == "&&"
	return func(f *frame, self value.Value) value.Value {
		v := left(f, self)
		if value.Truthy(v) == goesOn {
			v = right(f, self)
		}
		if !value.Truthy(v) {
			return false
		}
		return v
	}
}

func (c *compiler) operator(e *syntax.Operator) code {
	args := c.compileAll(e.Args)
	key, isSymbol := e.Args[len(e.Args)-1].(*syntax.Symbol)
	if !isSymbol || e.Builtin != "get" || c.resolve(key.Name) == nil {
		return invoke(e, builtin.Lookup(e.Builtin), args)
	}
	// In a[:n], :n is the key of a dict, and for anything else the variable that ends a slice.
	end := c.name(&syntax.Name{At: key.At, Name: key.Name})
	return func(f *frame, self value.Value) value.Value {
		of := args[0](f, self)
		if dict, ok := of.(*value.Dict); ok {
			return dict.Get(key.Name)
		}
		f.at = e.Offset()
		return builtin.Lookup("slice").Call(&f.Env, self, value.Array{of, 0.0, end(f, self)})
	}
}
