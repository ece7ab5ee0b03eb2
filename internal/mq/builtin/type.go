package builtin

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/value"
)

func typeFunctions() []entry {
	entries := []entry{
		{"type", "value", "The name of the value's type.", func(c call) any { return value.TypeName(c.args[0]) }},
		{"to_string", "value", "The value as text, and a node as Markdown.", func(c call) any { return c.String(c.args[0]) }},
		{"to_number", "value", "The number that text spells. True is 1; false and None are 0.", func(c call) any {
			return c.Spread(c.args[0], func(v any) any { return toNumber(v) })
		}},
		{"to_boolean", "value", "The bool that the text true or false spells.", toBoolean},
		{"to_array", "value", "A string's characters, nothing for None, and else the value in an array.", func(c call) any {
			if items, ok := c.Items(c.args[0]); ok || c.args[0] == nil {
				return items
			}
			return value.Array{c.args[0]}
		}},
		{"to_bytes", "value", "A string's UTF-8, or an array of numbers as bytes.", toBytes},
		{"is_empty", "value", "Whether it is None, or has no characters or members.", func(c call) any {
			return !is[float64](c.args[0]) && !is[bool](c.args[0]) && !is[*mdnode.Node](c.args[0]) && length(c.args[0]) == 0
		}},
		{"identity", "value", "The value.", firstArgument},
		{"tap", "value, effect", "The value, once the second argument has been evaluated.", firstArgument},
		{"select", "value, condition", "The value if the condition holds, and else None.", func(c call) any {
			return onlyIf(c.flag(1), c.args[0])
		}},
		{"coalesce", "value, fallback", "The value, unless it is None.", func(c call) any {
			if c.given(0) {
				return c.args[0]
			}
			return c.args[1]
		}},
	}
	isIterable := func(v any) bool { return is[value.Array](v) || is[*value.Dict](v) }
	for _, t := range []struct {
		test, filter, noun string
		holds              func(any) bool
	}{
		{"is_none", "nones", "None", negated(isSome)},
		{"is_bool", "booleans", "a bool", is[bool]},
		{"is_number", "numbers", "a number", is[float64]},
		{"is_string", "strings", "a string", is[string]},
		{"is_bytes", "bytes", "bytes", is[value.Bytes]},
		{"is_array", "arrays", "an array", is[value.Array]},
		{"is_dict", "dicts", "a dict", is[*value.Dict]},
		{"is_markdown", "markdowns", "a node", is[*mdnode.Node]},
		{"is_iterable", "iterables", "an array or dict", isIterable},
		{"is_scalar", "scalars", "no array or dict", negated(isIterable)},
	} {
		entries = append(entries,
			entry{t.test, "value", "Whether it is " + t.noun + ".", func(c call) any { return t.holds(c.args[0]) }},
			entry{t.filter, "value", "The value if it is " + t.noun + ", and else None.", func(c call) any {
				return onlyIf(t.holds(c.args[0]), c.args[0])
			}})
	}
	return entries
}

func is[T any](v value.Value) bool {
	_, ok := v.(T)
	return ok
}

func isSome(v value.Value) bool { return v != nil }

func firstArgument(c call) any { return c.args[0] }

func onlyIf(condition bool, v value.Value) value.Value {
	if condition {
		return v
	}
	return nil
}

func toNumber(v value.Value) float64 {
	switch v := v.(type) {
	case nil:
		return 0
	case float64:
		return v
	case bool:
		if v {
			return 1
		}
		return 0
	}
	text, ok := textOf(v)
	if !ok {
		value.Fail("%s cannot be used as a number", value.TypeName(v))
	}
	n, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		value.Fail("%.40q is not a number", text)
	}
	return n
}

func toBoolean(c call) any {
	if is[bool](c.args[0]) {
		return c.args[0]
	}
	text := c.text(0)
	if !slices.Contains([]string{"true", "false"}, text) {
		c.fail("%.40q is neither true nor false", text)
	}
	return text == "true"
}

func toBytes(c call) any {
	switch v := c.args[0].(type) {
	case value.Bytes:
		return v
	case value.Array:
		return value.Bytes(mapped(v, func(item any) byte {
			n, ok := item.(float64)
			if !ok || n != float64(byte(truncate(n))) {
				c.fail("a byte is a whole number from 0 to 255")
			}
			return byte(n)
		}))
	default:
		return value.Bytes(c.text(0))
	}
}
