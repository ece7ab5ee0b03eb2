// Package eval compiles a program's tree to closures, with each variable
// resolved to a slot, and runs them.
package eval

import (
	"errors"
	"slices"

	"mqdb/internal/mq/builtin"
	"mqdb/internal/mq/syntax"
	"mqdb/internal/mq/value"
)

// code is a compiled expression.
type code func(f *frame, self value.Value) value.Value

// Program is compiled code. It is safe for concurrent use, with a [Machine] for each goroutine.
type Program struct {
	source string
	slots  int
	// each runs on every node, and all, if the program has a "nodes" step, on their results.
	each, all code

	// Repeatable says that equal input gives an equal result, and no message.
	Repeatable bool
	// UsesFile says that the result may depend on the document's path.
	UsesFile bool
	// Filter is what the first step lets through, or nil if that is not known.
	Filter *Filter
}

// Compile parses and compiles a program. With aggregate it starts with a "nodes" step.
// A fault at a place is a [*syntax.Error].
func Compile(source string, aggregate bool) (p *Program, err error) {
	tree, err := syntax.Parse(source)
	if err != nil {
		return nil, err
	}
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *syntax.Error:
			p, err = nil, cause
		default:
			panic(cause)
		}
	}()
	p = &Program{source: source, Repeatable: true}
	c := &compiler{program: p, function: &function{}, imports: map[string]string{}}
	scope := c.open(tree)
	before, after := tree.Steps, []syntax.Expr(nil)
	if aggregate {
		before, after = nil, tree.Steps
	} else if i := slices.IndexFunc(before, is[*syntax.Nodes]); i >= 0 {
		before, after = before[:i], before[i:]
	}
	if after == nil {
		p.each, p.Filter = scope.around(c.steps(before)), c.filter(before)
	} else {
		// What is declared before "nodes" is known after it, so it is run again there.
		declarations := slices.DeleteFunc(slices.Clone(before), func(e syntax.Expr) bool { return !isDeclaration(e) })
		if len(declarations) < len(before) {
			p.each = scope.around(c.steps(before))
		}
		c.gathered = true
		p.all = scope.around(c.steps(append(declarations, after...)))
	}
	p.slots = c.function.slots
	return p, nil
}

func is[T syntax.Expr](e syntax.Expr) bool {
	_, ok := e.(T)
	return ok
}

func isDeclaration(e syntax.Expr) bool {
	return is[*syntax.Let](e) || is[*syntax.Def](e) || is[*syntax.Module](e) || is[*syntax.Import](e)
}

// Maps reports whether the program has steps for each node.
func (p *Program) Maps() bool { return p.each != nil }

// Gathers reports whether the program has steps for all of a document's nodes at once.
func (p *Program) Gathers() bool { return p.all != nil }

// Machine runs one program on one goroutine.
type Machine struct {
	builtin.Env
	program *Program
	top     frame
	// stack holds the arguments of the calls under way.
	stack []value.Value
	// at is the offset of the call or operator that was last begun.
	at int
	// jump is a break or continue on its way to its loop, and carried what a break gave.
	jump    jump
	carried value.Value
}

// frame is the variables of one call.
type frame struct {
	*Machine
	outer *frame
	// A slot is nil until its variable is bound, and [none] stands for None.
	slots []value.Value
}

type none struct{}

// NewMachine returns a machine for the program.
func (p *Program) NewMachine(meter *value.Meter, message func(string)) *Machine {
	m := &Machine{Env: builtin.Env{Meter: meter, Message: message}, program: p}
	m.top = frame{Machine: m, slots: make([]value.Value, p.slots)}
	return m
}

// Each runs the steps before "nodes". Call it inside [Machine.Guard].
func (m *Machine) Each(input value.Value) value.Value {
	m.Step()
	return m.program.each(&m.top, input)
}

// All runs the steps after "nodes". Call it inside [Machine.Guard].
func (m *Machine) All(input value.Array) value.Value { return m.program.all(&m.top, input) }

// Guard runs work, returns the failure or limit that ended it, and then
// releases the memory of all values.
func (m *Machine) Guard(work func()) (err error) {
	defer func() {
		m.Depth, m.stack, m.jump = 0, m.stack[:0], noJump
		m.Release()
		switch cause := recover().(type) {
		case nil:
		case *value.Failure:
			err = syntax.NewError(m.program.source, m.at, cause)
		case *value.Stop:
			if err = cause.Err; errors.Is(err, value.ErrTooDeep) {
				err = syntax.NewError(m.program.source, m.at, err)
			}
		default:
			panic(cause)
		}
	}()
	work()
	return nil
}
