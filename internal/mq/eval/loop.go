package eval

import (
	"mqdb/internal/mq/syntax"
	"mqdb/internal/mq/value"
)

type jump uint8

const (
	noJump jump = iota
	continuing
	breaking
	returning // a break with a value
)

func (c *compiler) jump(e syntax.Expr, kind jump, result syntax.Expr) code {
	if c.function.loops == 0 {
		c.fail(e, "break and continue belong inside a loop")
	}
	compute := c.compile(result)
	return func(f *frame, self value.Value) value.Value {
		f.carried = compute(f, self)
		f.jump = kind
		return nil
	}
}

// loopBody compiles the steps of a loop, whose scope is open.
func (c *compiler) loopBody(block *syntax.Block) code {
	c.function.loops++
	defer func() { c.function.loops-- }()
	return c.steps(block.Steps)
}

// round runs a loop's body once, and takes in the jump that ended it.
func (f *frame) round(body code, self value.Value) (value.Value, jump) {
	f.Step()
	v := body(f, self)
	ended := f.jump
	if ended == returning {
		v = f.carried
	}
	f.jump, f.carried = noJump, nil
	return v, ended
}

// while gives each round the result of the last, and gives the last of all.
func (c *compiler) while(e *syntax.While) code {
	scope, condition := c.open(e.Body), constant(true)
	defer c.close()
	if e.Condition != nil {
		condition = c.compile(e.Condition)
	}
	body := c.loopBody(e.Body)
	return scope.around(func(f *frame, self value.Value) (last value.Value) {
		for value.Truthy(condition(f, self)) {
			switch v, ended := f.round(body, self); ended {
			case noJump:
				self, last = v, v
			case breaking:
				return last
			case returning:
				return v
			}
		}
		return last
	})
}

func (c *compiler) foreach(e *syntax.Foreach) code {
	in := c.compile(e.In)
	scope := c.open(e.Body)
	defer c.close()
	slot, body := c.declare(e.Name, false), c.loopBody(e.Body)
	return func(f *frame, self value.Value) value.Value {
		v := in(f, self)
		f.at = e.In.Offset()
		items, ok := f.Items(v)
		if !ok {
			value.Fail("foreach needs an array or a string, but got %s", value.TypeName(v))
		}
		scope.enter(f)
		results := make(value.Array, 0, len(items))
		for _, item := range items {
			f.bind(slot, item)
			switch v, ended := f.round(body, item); ended {
			case noJump:
				results = append(results, v)
			case breaking:
				return f.Keep(results)
			case returning:
				return v
			}
		}
		return f.Keep(results)
	}
}
