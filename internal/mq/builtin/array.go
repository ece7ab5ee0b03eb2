package builtin

import (
	"cmp"
	"slices"
	"strings"

	"mqdb/internal/mq/value"
)

func arrayFunctions() []entry {
	return []entry{
		{"array", "*values", "An array of the arguments.", func(c call) any { return slices.Clone(c.args) }},
		{"fill", "value, n", "An array that holds the value n times.", func(c call) any { return repeat(c.with(c.args[:1], c.args[1])) }},
		{"times", "n, value", "The same as fill(value, n).", func(c call) any { return repeat(c.with(c.args[1:], c.args[0])) }},
		{"flatten", "array", "The members of an array and of all arrays within it.", ifArray(func(c call) any {
			return c.appendFlat(value.Array{}, c.args[0])
		})},
		{"compact", "array", "The members that are not None.", ifArray(func(c call) any { return Compact(c.array(0)) })},
		{"sort", "array", "The members in order.", func(c call) any { return c.sortedBy(c.array(0), c.array(0)) }},
		{"sort_natural", "array", "The members in the order of their text, with digits compared as numbers.", func(c call) any {
			return c.sortedBy(c.items(), mapped(c.items(), func(v any) any { return c.Keep(naturalKey(c.Text(v))) }))
		}},
		{"uniq", "array", "The first of each set of equal members.", func(c call) any { return firstOfEach(c.array(0), c.Identity) }},
		{"tally", "array", "A dict of how often each member occurs.", func(c call) any { return frequencies(c.array(0), c.keyOf) }},
		{"bsearch", "array, target", "The place of a member in a sorted array, or -1.", func(c call) any {
			if i, found := slices.BinarySearchFunc(c.array(0), c.args[1], c.Compare); found {
				return float64(i)
			}
			return -1.0
		}},
		{"zip", "left, right", "Pairs of members, as many as the shorter array has.", func(c call) any {
			return clamped(transpose(c, c.args), 0, min(len(c.array(0)), len(c.array(1))))
		}},
		{"transpose", "rows", "The columns of an array of arrays, filled with None.", func(c call) any { return transpose(c, c.array(0)) }},
		{"pluck", "array, key", "That member or attribute of each dict or node.", func(c call) any {
			return c.Spread(c.args[0], func(item any) any { return get(c.with(item, c.args[1])) })
		}},
	}
}

// ifArray makes a function pass on what is no array.
func ifArray(run func(call) any) func(call) any {
	return func(c call) any {
		if !is[value.Array](c.args[0]) {
			return c.args[0]
		}
		return run(c)
	}
}

// Compact returns the members that are not None.
func Compact(items value.Array) value.Array { return filtered(items, isSome) }

func (e *Env) appendFlat(flat value.Array, v value.Value) value.Array {
	items, ok := v.(value.Array)
	if !ok {
		e.Charge(2 * value.SlotSize)
		return append(flat, v)
	}
	e.Enter(1)
	defer e.Leave(1)
	for _, item := range items {
		flat = e.appendFlat(flat, item)
	}
	return flat
}

// sortedBy orders items by their keys, and keeps the order of those with equal keys.
func (e *Env) sortedBy(items, keys value.Array) value.Array {
	order := make([]int, len(items))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(e.Compare(keys[a], keys[b]), a-b) })
	return mapped(order, func(i int) any { return items[i] })
}

// naturalKey alternates text and the numbers in it.
func naturalKey(text string) (key value.Array) {
	const digits = "0123456789"
	for {
		start := strings.IndexAny(text, digits)
		if start < 0 {
			return append(key, text)
		}
		rest := strings.TrimLeft(text[start:], digits)
		key, text = append(key, text[:start], toNumber(text[start:len(text)-len(rest)])), rest
	}
}

// grouped returns a dict of arrays, of the items with each key.
func grouped(items value.Array, keyOf func(value.Value) string) *value.Dict {
	groups := value.NewDict()
	for _, item := range items {
		key := keyOf(item)
		group, _ := groups.Get(key).(value.Array)
		groups.Put(key, append(group, item))
	}
	return groups
}

func firstOfEach(items value.Array, keyOf func(value.Value) string) value.Array {
	return mapped(grouped(items, keyOf).Values(), func(group any) any { return group.(value.Array)[0] })
}

func frequencies(items value.Array, keyOf func(value.Value) string) *value.Dict {
	return grouped(items, keyOf).Map(func(group any) any { return float64(length(group)) })
}

func transpose(c call, rows value.Array) value.Array {
	width := 0
	for _, row := range rows {
		width = max(width, len(c.with(row).array(0)))
	}
	c.ChargeEach(width, value.SlotSize*(len(rows)+2))
	columns := make(value.Array, width)
	for i := range columns {
		columns[i] = mapped(rows, func(row any) any { return at(row.(value.Array), i) })
	}
	return columns
}
