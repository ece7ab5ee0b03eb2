package builtin

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/value"
)

func operatorFunctions() []entry {
	return []entry{
		{"eq", "a, b", "Whether they are equal: a == b.", func(c call) any { return c.Equal(c.args[0], c.args[1]) }},
		{"ne", "a, b", "Whether they differ: a != b.", func(c call) any { return !c.Equal(c.args[0], c.args[1]) }},
		{"lt", "a, b", "a < b. Like the other orderings it is false for two types, and for None.", ordering(-1, -1)},
		{"lte", "a, b", "a <= b.", ordering(-1, 0)},
		{"gt", "a, b", "a > b.", ordering(1, 1)},
		{"gte", "a, b", "a >= b.", ordering(0, 1)},
		{"between", "value, min, max", "Whether min <= value <= max.", func(c call) any {
			return c.ordered(c.args[0], c.args[1], 0, 1) && c.ordered(c.args[0], c.args[2], -1, 0)
		}},
		{"not", "value", "Whether the value is false: !value.", func(c call) any { return !c.flag(0) }},
		{"and", "a, b, *more", "The last value if all are true, and else false.", func(c call) any {
			if slices.ContainsFunc(c.args, negated(value.Truthy)) {
				return false
			}
			return c.args[len(c.args)-1]
		}},
		{"or", "a, b, *more", "The first value that is true, and else false.", func(c call) any {
			if i := slices.IndexFunc(c.args, value.Truthy); i >= 0 {
				return c.args[i]
			}
			return false
		}},
		{"add", "a, b", "a + b: adds numbers, joins text and arrays, and merges dicts. None adds nothing.", add},
		{"sub", "a, b", "a - b.", func(c call) any { return toNumber(c.args[0]) - toNumber(c.args[1]) }},
		{"mul", "a, b", "a * b: multiplies numbers, and repeats text and arrays.", multiply},
		{"div", "a, b", "a / b. Division by zero is an error.", func(c call) any { return divide(c) }},
		{"floor_div", "a, b", "a // b: the quotient, rounded down.", func(c call) any { return math.Floor(divide(c)) }},
		{"mod", "a, b", "a % b, with the sign of a.", func(c call) any { return math.Mod(toNumber(c.args[0]), toNumber(c.args[1])) }},
		{"negate", "number", "-number.", func(c call) any { return -c.number(0) }},
		{"shift_left", "value, amount", "<<: shifts bits, drops leading characters, appends to an array, or promotes a heading.", shiftLeft},
		{"shift_right", "value, amount", ">>: shifts bits, drops final characters, prepends to an array, or demotes a heading.", shiftRight},
		{"range", "start, end = None, step = 1", "start..end with both ends, of numbers or characters. One argument counts from 0.", span},
		{"convert", "value, target", "value @ target: :h1 to :h6, :html, :text, :sh, :base64, :uri, :urid, a Markdown marker or a URL.", convert},
	}
}

func ordering(least, most int) func(call) any {
	return func(c call) any { return c.ordered(c.args[0], c.args[1], least, most) }
}

// ordered reports whether the comparison of two scalars of one type is within bounds.
func (e *Env) ordered(a, b value.Value, least, most int) bool {
	switch a := a.(type) {
	case nil, value.Array, *value.Dict, *value.Function:
		return false
	case float64:
		if b, ok := b.(float64); !ok || math.IsNaN(a) || math.IsNaN(b) {
			return false
		}
	}
	order := e.Compare(a, b)
	return value.TypeName(a) == value.TypeName(b) && least <= order && order <= most
}

func add(c call) any {
	a, b := c.args[0], c.args[1]
	if x, ok := a.(float64); ok && is[float64](b) {
		return x + b.(float64)
	}
	isText := func(v any) bool { return is[string](v) || is[float64](v) || is[*mdnode.Node](v) }
	switch {
	case is[value.Array](a) || is[value.Array](b):
		return slices.Concat(asArray(a), asArray(b))
	case a == nil:
		return b
	case b == nil:
		return a
	case is[value.Bytes](a):
		return value.Bytes(c.bytes(0) + c.bytes(1))
	case is[*value.Dict](a):
		merged := c.dict(0).Clone()
		for key, v := range c.dict(1).All() {
			merged.Put(key, v)
		}
		return merged
	case !isText(a) || !isText(b):
		value.Fail("%s cannot be added to %s", value.TypeName(b), value.TypeName(a))
	}
	first, second := c.Text(a), c.Text(b)
	c.Charge(len(first) + len(second))
	for _, operand := range c.args {
		if n, ok := operand.(*mdnode.Node); ok {
			return n.WithText(first + second)
		}
	}
	return first + second
}

func asArray(v value.Value) value.Array {
	if array, ok := v.(value.Array); ok {
		return array
	}
	return value.Array{v}
}

func multiply(c call) any {
	a, b := c.args[0], c.args[1]
	switch {
	case a == nil || b == nil:
		return nil
	case is[float64](a) == is[float64](b):
		return toNumber(a) * toNumber(b)
	case is[float64](a):
		return repeat(c.with(b, a))
	default:
		return repeat(c)
	}
}

func divide(c call) float64 {
	divisor := toNumber(c.args[1])
	if divisor == 0 {
		value.Fail("Division by zero")
	}
	return toNumber(c.args[0]) / divisor
}

func shiftLeft(c call) any {
	switch v := c.args[0].(type) {
	case value.Array:
		return slices.Concat(v, c.args[1:])
	case float64:
		return float64(int64(truncate(v)) << max(c.integer(1), 0))
	case *mdnode.Node:
		return deepen(v, -c.integer(1))
	default:
		return c.part(max(c.integer(1), 0), math.MaxInt)
	}
}

func shiftRight(c call) any {
	if array, ok := c.args[1].(value.Array); ok && !is[value.Array](c.args[0]) {
		return slices.Concat(c.args[:1], array)
	}
	switch v := c.args[0].(type) {
	case value.Array:
		return slices.Concat(c.args[1:], v)
	case float64:
		return float64(int64(truncate(v)) >> max(c.integer(1), 0))
	case *mdnode.Node:
		return deepen(v, c.integer(1))
	default:
		return c.part(0, max(length(v)-c.integer(1), 0))
	}
}

// deepen moves a heading by some levels, and leaves any other value alone.
func deepen(v value.Value, by int) value.Value {
	if n, ok := v.(*mdnode.Node); ok && n.Kind == mdnode.Heading {
		return n.With(func(n *mdnode.Node) { n.Level = int32(min(max(int(n.Level)+by, 1), 6)) })
	}
	return v
}

func span(c call) any {
	if len(c.args) == 1 {
		c = c.with(0.0, c.args[0])
	}
	bound, member := c.integer, func(n int) any { return float64(n) }
	if is[string](c.args[0]) {
		member = func(n int) any { return string(rune(n)) }
		bound = func(i int) int {
			r, size := utf8.DecodeRuneInString(c.text(i))
			if size == 0 || size < len(c.text(i)) {
				c.fail("each end of a range of text must be one character")
			}
			return int(r)
		}
	}
	start, end, step := bound(0), bound(1), 1
	if c.given(2) {
		step = c.integer(2)
	} else if end < start {
		step = -1
	}
	if step == 0 {
		c.fail("the step must be a whole number other than 0")
	}
	count := (end-start)/step + 1
	if end != start && end < start != (step < 0) {
		count = 0
	}
	c.ChargeEach(count, 2*value.SlotSize)
	members := make(value.Array, count)
	for i := range members {
		c.Step()
		members[i] = member(start + i*step)
	}
	return members
}

func convert(c call) any {
	v, target := c.args[0], c.key(1)
	through := func(name string, args ...any) any { return Lookup(name).Call(c.Env, c.self, args) }
	if len(target) == 2 && target[0] == 'h' && '1' <= target[1] && target[1] <= '6' {
		return through("to_h", v, float64(target[1]-'0'))
	}
	if target != "" && strings.Trim(target, "#") == "" {
		return through("to_h", v, float64(len(target)))
	}
	switch target {
	case "text", "html":
		return through("to_"+target, v)
	case "base64":
		return through("base64", c.Text(v))
	case "uri":
		return through("url_encode", c.Text(v))
	case "urid":
		return through("url_decode", c.Text(v))
	case "sh":
		return quoteForShell(c.Text(v))
	case ">":
		return through("to_blockquote", v)
	case "-":
		return through("to_md_list", v, 0.0)
	case "~~":
		return through("to_delete", v)
	case "**":
		return through("to_strong", v)
	case "--":
		return through("to_hr")
	}
	if !strings.Contains(target, ":") {
		c.fail("%.40q is no format, Markdown marker or URL", target)
	}
	return through("to_link", target, v, "")
}

func quoteForShell(text string) string {
	if text != "" && !strings.ContainsFunc(text, func(r rune) bool { return !isAlphanumeric(r) && !strings.ContainsRune("-_./=,:@+", r) }) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
