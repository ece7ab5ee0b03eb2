package builtin

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/value"
)

// sequenceFunctions work alike on arrays and on text.
func sequenceFunctions() []entry {
	nth := func(name, help string, i float64) entry {
		return entry{name, "value", help, func(c call) any {
			if is[*mdnode.Node](c.args[0]) {
				return c.args[0]
			}
			return get(c.with(c.args[0], i))
		}}
	}
	return []entry{
		{"len", "value", "The number of characters, bytes or members.", func(c call) any { return float64(length(c.args[0])) }},
		{"get", "value, key", "value[key]: a member, character or byte, or None. A negative index counts from the end.", get},
		{"slice", "value, start, end", "value[start:end], without the end.", func(c call) any {
			size, end := length(c.args[0]), math.MaxInt
			if c.given(2) {
				end = fromEnd(c.integer(2), size)
			}
			return c.part(fromEnd(c.integer(1), size), end)
		}},
		nth("first", "The first member or character, or None.", 0),
		nth("second", "The second member or character, or None.", 1),
		nth("last", "The last member or character, or None.", -1),
		{"take", "value, n", "The first n members or characters.", func(c call) any { return c.part(0, c.integer(1)) }},
		{"skip", "value, n", "All but the first n members or characters.", func(c call) any { return c.part(c.integer(1), math.MaxInt) }},
		{"contains", "value, needle", "Whether text has a part, an array a member, or a dict a key.", func(c call) any { return contains(c) }},
		{"in", "value, needle", "Like contains, but an array of needles must all be there.", func(c call) any {
			return contains(c) || is[value.Array](c.args[1]) &&
				!slices.ContainsFunc(c.array(1), func(needle any) bool { return !contains(c.with(c.args[0], needle)) })
		}},
		{"starts_with", "value, prefix", "Whether text starts with a part, or an array with a member.", hasEnd(strings.HasPrefix, 0)},
		{"ends_with", "value, suffix", "Whether text ends with a part, or an array with a member.", hasEnd(strings.HasSuffix, -1)},
		{"index", "value, needle", "The place of the first occurrence, in text as a byte offset, or -1.", func(c call) any {
			return float64(firstPlace(c))
		}},
		{"rindex", "value, needle", "The place of the last occurrence, or -1.", func(c call) any {
			if places := places(c); len(places) > 0 {
				return places[len(places)-1]
			}
			return -1.0
		}},
		{"indices", "value, needle", "The places of all occurrences.", func(c call) any { return places(c) }},
		{"reverse", "value", "The members or characters in reverse.", func(c call) any { return c.rearrange(reversed) }},
		{"repeat", "value, count", "Text or an array, several times over.", repeat},
		{"insert", "value, key, new", "An array or text with something put in before an index, or a dict with a key set.", insert},
		{"del", "value, key", "An array, text or dict without one member.", remove},
		{"chunks", "value, size", "Consecutive parts of a size.", func(c call) any { return windows(c, c.integer(1)) }},
		{"ngram", "value, n", "All runs of n members or characters.", func(c call) any { return windows(c, 1) }},
	}
}

func length(v value.Value) int {
	switch v := v.(type) {
	case nil:
		return 0
	case value.Array:
		return len(v)
	case *value.Dict:
		return v.Len()
	case value.Bytes:
		return len(v)
	case value.Symbol:
		return utf8.RuneCountInString(string(v))
	case float64:
		return len(value.AppendNumber(nil, v))
	}
	if text, ok := textOf(v); ok {
		return utf8.RuneCountInString(text)
	}
	return 1
}

func fromEnd(i, size int) int {
	if i < 0 {
		return i + size
	}
	return i
}

func clamped[S ~[]E, E any](items S, start, end int) S {
	start = min(max(start, 0), len(items))
	end = min(max(end, start), len(items))
	return items[start:end:end]
}

// part returns the members, bytes or characters of the first argument from start up to end.
func (c call) part(start, end int) value.Value {
	switch v := c.args[0].(type) {
	case value.Array:
		return clamped(v, start, end)
	case value.Bytes:
		return value.Bytes(clamped([]byte(v), start, end))
	default:
		return c.edit(func(s string) string { return string(clamped([]rune(s), start, end)) })
	}
}

func get(c call) any {
	switch v := c.args[0].(type) {
	case nil:
		return nil
	case *value.Dict:
		return v.Get(c.keyOf(c.args[1]))
	case value.Array:
		return at(v, fromEnd(c.integer(1), len(v)))
	case *mdnode.Node:
		if !is[float64](c.args[1]) {
			return c.Attribute(v, c.key(1))
		}
		children := value.ArrayOf(v.Children())
		return at(children, fromEnd(c.integer(1), len(children)))
	case string, value.Bytes:
		i := fromEnd(c.integer(1), length(v))
		if i < 0 || i >= length(v) {
			return nil
		} else if bytes, ok := v.(value.Bytes); ok {
			return float64(bytes[i])
		}
		return c.part(i, i+1)
	}
	return c.wrong(0, "an array, dict or string")
}

func (e *Env) indexIn(items value.Array, wanted value.Value) int {
	return slices.IndexFunc(items, func(item value.Value) bool { return e.Equal(item, wanted) })
}

// haystack returns the first two arguments as text or as bytes.
func (c call) haystack() (text, needle string) {
	if is[value.Bytes](c.args[0]) {
		return c.bytes(0), c.bytes(1)
	}
	return c.text(0), c.text(1)
}

func firstPlace(c call) int {
	switch v := c.args[0].(type) {
	case nil:
		return -1
	case value.Array:
		return c.indexIn(v, c.args[1])
	default:
		return strings.Index(c.haystack())
	}
}

func places(c call) value.Array {
	found := value.Array{}
	if items, ok := c.args[0].(value.Array); ok || !c.given(0) {
		for i, item := range items {
			if c.Equal(item, c.args[1]) {
				found = append(found, float64(i))
			}
		}
		return found
	}
	text, needle := c.haystack()
	for from := 0; from <= len(text); from++ {
		next := strings.Index(text[from:], needle)
		if next < 0 {
			break
		}
		c.Charge(2 * value.SlotSize)
		from += next
		found = append(found, float64(from))
	}
	return found
}

func contains(c call) bool {
	if dict, ok := c.args[0].(*value.Dict); ok {
		return dict.Has(c.keyOf(c.args[1]))
	}
	return firstPlace(c) >= 0
}

func hasEnd(has func(text, end string) bool, index int) func(call) any {
	return func(c call) any {
		if items, ok := c.args[0].(value.Array); ok || !c.given(0) {
			return len(items) > 0 && c.Equal(items[fromEnd(index, len(items))], c.args[1])
		}
		return has(c.haystack())
	}
}

// rearrange changes a copy of the first argument's members or characters.
func (c call) rearrange(change func(value.Array) value.Array) value.Value {
	if items, ok := c.args[0].(value.Array); ok {
		return change(slices.Clone(items))
	}
	return c.edit(func(s string) string {
		characters, _ := c.Items(s)
		return c.Join(change(characters), "")
	})
}

func reversed(items value.Array) value.Array {
	slices.Reverse(items)
	return items
}

func repeat(c call) any {
	if items, ok := c.args[0].(value.Array); ok {
		c.ChargeEach(c.integer(1), value.SlotSize*len(items))
		return slices.Repeat(items, max(c.integer(1), 0)*min(len(items), 1))
	}
	return c.edit(func(s string) string {
		c.ChargeEach(c.integer(1), len(s))
		return strings.Repeat(s, max(c.integer(1), 0))
	})
}

func insert(c call) any {
	if dict, ok := c.args[0].(*value.Dict); ok {
		return dict.With(c.key(1), c.args[2])
	}
	return c.rearrange(func(items value.Array) value.Array {
		return slices.Insert(items, min(max(fromEnd(c.integer(1), len(items)), 0), len(items)), c.args[2])
	})
}

func remove(c call) any {
	if dict, ok := c.args[0].(*value.Dict); ok {
		unwanted := c.keyOf(c.args[1])
		return dict.Filter(func(key string, _ any) bool { return key != unwanted })
	}
	return c.rearrange(func(items value.Array) value.Array { return without(items, fromEnd(c.integer(1), len(items))) })
}

func without(items value.Array, i int) value.Array {
	if i < 0 || i >= len(items) {
		return items
	}
	return slices.Concat(items[:i], items[i+1:])
}

// windows cuts parts of the second argument's size, one every stride members.
// Only parts that do not overlap may be short.
func windows(c call, stride int) any {
	items, size, parts := c.items(), c.integer(1), value.Array{}
	if size < 1 {
		c.fail("the size must be at least 1")
	}
	for start := 0; start < len(items) && (stride == size || start+size <= len(items)); start += stride {
		c.Charge(3 * value.SlotSize)
		if part := clamped(items, start, start+size); is[string](c.args[0]) {
			parts = append(parts, c.Join(part, ""))
		} else {
			parts = append(parts, part)
		}
	}
	return parts
}
