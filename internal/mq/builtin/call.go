package builtin

import (
	"fmt"
	"math"
	"strings"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/value"
)

// call is one call of a builtin. Its getters fail it if an argument has the wrong type.
type call struct {
	*Env
	builtin *Builtin
	self    value.Value
	args    value.Array
}

func (c call) fail(format string, args ...any) {
	value.Fail("%s: %s", c.builtin.Name, fmt.Sprintf(format, args...))
}

func (c call) check(err error) {
	if err != nil {
		c.fail("%v", err)
	}
}

// wrong fails the call because of argument i. Its result is for a return statement.
func (c call) wrong(i int, wanted string) any {
	name, _, _ := strings.Cut(c.builtin.params[min(i, len(c.builtin.params)-1)], " ")
	c.fail("expected %s for the parameter %s, but got %s", wanted, name, value.TypeName(c.args[i]))
	return nil
}

// with returns the same call on other arguments.
func (c call) with(args ...any) call {
	c.args = args
	return c
}

// given reports whether the call has argument i, and it is not None.
func (c call) given(i int) bool { return i < len(c.args) && c.args[i] != nil }

func (c call) flag(i int) bool { return i < len(c.args) && value.Truthy(c.args[i]) }

func argument[T any](c call, i int, wanted string) T {
	v, ok := c.args[i].(T)
	if !ok {
		c.wrong(i, wanted)
	}
	return v
}

func (c call) number(i int) float64           { return argument[float64](c, i, "a number") }
func (c call) dict(i int) *value.Dict         { return argument[*value.Dict](c, i, "a dict") }
func (c call) function(i int) *value.Function { return argument[*value.Function](c, i, "a function") }
func (c call) bytes(i int) string             { return string(argument[value.Bytes](c, i, "bytes")) }

func (c call) array(i int) value.Array { return argument[value.Array](c, i, "an array") }

func (c call) integer(i int) int { return truncate(c.number(i)) }

// truncate keeps to a range in which sums and differences cannot overflow.
func truncate(n float64) int {
	const largest = 1 << 53
	if math.IsNaN(n) {
		return 0
	}
	return int(min(max(n, -largest), largest))
}

// textOf returns a string, or a node's text.
func textOf(v value.Value) (text string, ok bool) {
	if n, isNode := v.(*mdnode.Node); isNode {
		return n.Text(), true
	}
	text, ok = v.(string)
	return text, ok
}

func (c call) text(i int) string {
	text, ok := textOf(c.args[i])
	if !ok {
		c.wrong(i, "a string")
	}
	return text
}

func (c call) textOr(i int, otherwise string) string {
	if !c.given(i) {
		return otherwise
	}
	return c.text(i)
}

// key returns a string or a symbol's name.
func (c call) key(i int) string {
	if symbol, ok := c.args[i].(value.Symbol); ok {
		return string(symbol)
	}
	return c.text(i)
}

// keyOf returns the dict key that stands for any value.
func (e *Env) keyOf(v value.Value) string {
	if symbol, ok := v.(value.Symbol); ok {
		return string(symbol)
	}
	return e.String(v)
}

// edit changes the first argument's text. A node stays a node, and None stays None.
func (c call) edit(change func(string) string) any {
	switch v := c.args[0].(type) {
	case nil:
		return nil
	case *mdnode.Node:
		text := change(v.Text())
		c.Charge(len(text))
		return v.WithText(text)
	default:
		return change(c.text(0))
	}
}

// editPieces is like edit for a change that can be made piece by piece, which keeps a node's markup.
func (c call) editPieces(change func(string) string, targets bool) any {
	if n, ok := c.args[0].(*mdnode.Node); ok {
		return c.KeepTree(n.MapText(change, targets))
	}
	return c.edit(change)
}

// orNone makes a function give None for None.
func orNone(run func(call) any) func(call) any {
	return func(c call) any {
		if c.args[0] == nil {
			return nil
		}
		return run(c)
	}
}

// Items returns the members of an array, or the characters of a string.
func (e *Env) Items(v value.Value) (items value.Array, ok bool) {
	if text, ok := v.(string); ok {
		e.ChargeEach(len(text), 3*value.SlotSize)
		return value.ArrayOf(strings.Split(text, "")), true
	}
	items, ok = v.(value.Array)
	return items, ok
}

// items is [Env.Items] of the first argument. None has no items.
func (c call) items() value.Array {
	items, ok := c.Items(c.args[0])
	if !ok && c.args[0] != nil {
		c.wrong(0, "an array")
	}
	return items
}

// callback returns argument i as a function of one value, which is also its self.
func (c call) callback(i int) func(value.Value) value.Value {
	f, env := c.function(i), c.Env
	return func(v value.Value) value.Value {
		env.Step()
		return f.Apply(v, v)
	}
}

func (c call) predicate(i int) func(value.Value) bool {
	f := c.callback(i)
	return func(v value.Value) bool { return value.Truthy(f(v)) }
}

func mapped[T, U any](items []T, f func(T) U) []U {
	results := make([]U, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

func filtered(items value.Array, keep func(value.Value) bool) value.Array {
	kept := value.Array{}
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

func negated(test func(value.Value) bool) func(value.Value) bool {
	return func(v value.Value) bool { return !test(v) }
}

func at(items value.Array, i int) value.Value {
	if i < 0 || i >= len(items) {
		return nil
	}
	return items[i]
}

func textOrNone(text string) value.Value {
	if text == "" {
		return nil
	}
	return text
}
