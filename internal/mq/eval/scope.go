package eval

import (
	"maps"
	"slices"
	"strings"

	"mqdb/internal/mq/builtin"
	"mqdb/internal/mq/syntax"
	"mqdb/internal/mq/value"
	"mqdb/internal/suggest"
)

// function is the state of compiling one function, or the program itself.
type function struct {
	level, slots int
	// loops is the number of loops open, and deepest the most that expressions were nested.
	loops, depth, deepest int
}

// scope is the variables of a block. They all have their slots from its start,
// so that a function can use what is bound after it.
type scope struct {
	outer      *scope
	level      int
	first, end int
	variables  map[string]*variable
}

type variable struct {
	slot    int
	mutable bool
}

func (c *compiler) open(block *syntax.Block) *scope {
	s := &scope{outer: c.scope, level: c.function.level, first: c.function.slots, variables: map[string]*variable{}}
	for _, name := range block.Declared {
		if s.variables[name] == nil {
			// Until its declaration is seen, a variable gets the benefit of the doubt.
			s.variables[name] = &variable{slot: c.function.slots, mutable: true}
			c.function.slots++
		}
	}
	s.end, c.scope = c.function.slots, s
	return s
}

func (c *compiler) close() { c.scope = c.scope.outer }

// enter unbinds the scope's variables.
func (s *scope) enter(f *frame) { clear(f.slots[s.first:s.end]) }

func (s *scope) around(body code) code {
	if s.first == s.end {
		return body
	}
	return func(f *frame, self value.Value) value.Value {
		s.enter(f)
		return body(f, self)
	}
}

// declare returns the slot of a name of the innermost scope.
func (c *compiler) declare(name string, mutable bool) int {
	v := c.scope.variables[name]
	v.mutable = mutable
	return v.slot
}

func (f *frame) bind(slot int, v value.Value) {
	if v == nil {
		v = none{}
	}
	f.slots[slot] = v
}

func (f *frame) read(slot int) value.Value {
	if _, isNone := f.slots[slot].(none); isNone {
		return nil
	}
	return f.slots[slot]
}

// place is a variable as seen from the code being compiled.
type place struct {
	hops int
	variable
}

// places are the variables of one name, innermost first. The name means the
// first that is bound, so "let x = x + 1" reads an outer x, and in a loop's
// later rounds its own.
type places []place

func (c *compiler) resolve(name string) (found places) {
	for s := c.scope; s != nil; s = s.outer {
		if v := s.variables[name]; v != nil {
			found = append(found, place{c.function.level - s.level, *v})
		}
	}
	return found
}

// find returns the frame that holds the name's variable, or nil.
func (ps places) find(f *frame) (*frame, variable) {
	for _, p := range ps {
		holder := f
		for range p.hops {
			holder = holder.outer
		}
		if holder.slots[p.slot] != nil {
			return holder, p.variable
		}
	}
	return nil, variable{}
}

// builtin returns what a name means if no variable has it, or nil.
func (c *compiler) builtin(name string) *builtin.Builtin {
	if alias, member, qualified := strings.Cut(name, "::"); qualified && c.imports[alias] != "" {
		name = c.imports[alias] + "::" + member
	}
	for _, module := range slices.Backward(c.included) {
		if b := builtin.Lookup(module + "::" + name); b != nil {
			return c.use(b)
		}
	}
	return c.use(builtin.Lookup(name))
}

// use notes what the program depends on by calling b.
func (c *compiler) use(b *builtin.Builtin) *builtin.Builtin {
	if b != nil {
		c.program.Repeatable = c.program.Repeatable && b.Depends != builtin.OnChance
		c.program.UsesFile = c.program.UsesFile || b.Depends == builtin.OnFile
	}
	return b
}

func (c *compiler) importModule(e *syntax.Import) {
	switch modules := builtin.Modules(); {
	case !slices.Contains(modules, e.Module):
		c.fail(e, "unknown module %q%s: programs cannot read files or the network, and the standard modules are %s",
			e.Module, hint(e.Module, modules), strings.Join(modules, ", "))
	case e.Alias != "":
		c.imports[e.Alias] = e.Module
	default:
		c.included = append(slices.DeleteFunc(c.included, func(m string) bool { return m == e.Module }), e.Module)
	}
}

// unknown reports a name that means nothing. Inside a try that is left to the run.
func (c *compiler) unknown(e *syntax.Name, what string) code {
	if c.tries > 0 {
		return failing(e, "unknown "+what+" "+e.Name)
	}
	var known []string
	for s := c.scope; s != nil; s = s.outer {
		known = append(known, slices.Sorted(maps.Keys(s.variables))...)
	}
	for _, b := range builtin.All() {
		known = append(known, b.Name)
	}
	c.fail(e, "unknown %s %s%s", what, e.Name, hint(e.Name, known))
	return nil
}

func failing(e syntax.Expr, message string) code {
	return func(f *frame, _ value.Value) value.Value {
		f.at = e.Offset()
		panic(&value.Failure{Message: message})
	}
}

func hint(name string, known []string) string {
	if nearest := suggest.Nearest(name, known); nearest != "" {
		return " (did you mean " + nearest + "?)"
	}
	return ""
}
