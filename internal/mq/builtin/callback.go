package builtin

import (
	"slices"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/value"
)

// callbackFunctions call a function on each member. A dict's members are its [key, value] pairs.
func callbackFunctions() []entry {
	return []entry{
		{"map", "value, f", "f of each member. A dict's members are its pairs of key and value.", mapMembers},
		{"flat_map", "array, f", "The members of the arrays that f gives, together.", orNone(func(c call) any {
			flat := value.Array{}
			for _, result := range mapped(c.members(), c.callback(1)) {
				flat = append(flat, c.Keep(asArray(result)).(value.Array)...)
			}
			return flat
		})},
		{"compact_map", "array, f", "The results of f that are not None.", orNone(func(c call) any {
			return Compact(mapped(c.members(), c.callback(1)))
		})},
		{"each", "value, f", "The value, once f has been called on each member.", func(c call) any {
			mapped(c.members(), c.callback(1))
			return c.args[0]
		}},
		{"filter", "value, f", "The members for which f is true.", func(c call) any { return c.keepMembers(c.predicate(1)) }},
		{"reject", "value, f", "The members for which f is false.", func(c call) any { return c.keepMembers(negated(c.predicate(1))) }},
		{"partition", "value, f", "A pair of what filter and reject give.", func(c call) any {
			return value.Array{c.Keep(c.keepMembers(c.predicate(1))), c.Keep(c.keepMembers(negated(c.predicate(1))))}
		}},
		{"any", "value, f", "Whether f is true for some member.", func(c call) any { return slices.ContainsFunc(c.members(), c.predicate(1)) }},
		{"all", "value, f", "Whether f is true for every member.", func(c call) any {
			return !slices.ContainsFunc(c.members(), negated(c.predicate(1)))
		}},
		{"count_by", "array, f", "The number of members for which f is true.", func(c call) any {
			return float64(len(filtered(c.members(), c.predicate(1))))
		}},
		{"find_index", "array, f", "The place of the first member for which f is true, or -1.", func(c call) any {
			return float64(slices.IndexFunc(c.array(0), c.predicate(1)))
		}},
		{"take_while", "array, f", "The members before the first for which f is false.", func(c call) any { return c.array(0)[:leadingRun(c)] }},
		{"skip_while", "array, f", "The members from the first for which f is false.", func(c call) any { return c.array(0)[leadingRun(c):] }},
		{"fold", "array, initial, f", "The last of f(result so far, member) over all members.", func(c call) any {
			result, f := c.args[1], c.function(2)
			for _, item := range c.array(0) {
				result = f.Apply(item, result, item)
			}
			return result
		}},
		{"sort_by", "array, f", "The members in the order of f of each.", func(c call) any {
			return c.sortedBy(c.items(), mapped(c.items(), c.callback(1)))
		}},
		{"min_by", "array, f", "The first member with the least f, or None.", extreme(-1)},
		{"max_by", "array, f", "The first member with the greatest f, or None.", extreme(1)},
		{"unique_by", "array, f", "The first member with each value of f.", func(c call) any { return firstOfEach(c.array(0), c.keyer(c.Identity)) }},
		{"group_by", "array, f", "A dict of the members with each value of f.", func(c call) any { return grouped(c.array(0), c.keyer(c.keyOf)) }},
		{"frequencies_by", "array, f", "A dict of how many members have each value of f.", func(c call) any {
			return frequencies(c.array(0), c.keyer(c.keyOf))
		}},
		{"index_by", "array, f", "A dict of the last member with each value of f.", func(c call) any {
			return grouped(c.array(0), c.keyer(c.keyOf)).Map(func(group any) any { return get(c.with(group, -1.0)) })
		}},
		{"chunk_by", "array, f", "The runs of members with the same f.", chunkBy},
	}
}

// members returns the first argument's items or pairs. A node is its own only member.
func (c call) members() value.Array {
	switch v := c.args[0].(type) {
	case *value.Dict:
		return c.pairs(v)
	case *mdnode.Node:
		return value.Array{v}
	default:
		return c.items()
	}
}

// likeFirst gives changed members the form of the first argument.
func (c call) likeFirst(members value.Array) value.Value {
	switch c.args[0].(type) {
	case nil, *mdnode.Node:
		return at(members, 0)
	case *value.Dict:
		return c.fromPairs(members)
	default:
		return members
	}
}

func mapMembers(c call) any { return c.likeFirst(mapped(c.members(), c.callback(1))) }

func (c call) keepMembers(keep func(value.Value) bool) value.Value {
	return c.likeFirst(filtered(c.members(), keep))
}

func (c call) keyer(spell func(value.Value) string) func(value.Value) string {
	f := c.callback(1)
	return func(v value.Value) string { return spell(f(v)) }
}

func leadingRun(c call) int {
	if end := slices.IndexFunc(c.array(0), negated(c.predicate(1))); end >= 0 {
		return end
	}
	return len(c.array(0))
}

func extreme(sign int) func(call) any {
	return func(c call) any {
		items, best := c.members(), 0
		keys := mapped(items, c.callback(1))
		for i, key := range keys {
			if c.Compare(key, keys[best]) == sign {
				best = i
			}
		}
		return at(items, best)
	}
}

func chunkBy(c call) any {
	items, chunks, start := c.items(), value.Array{}, 0
	keys := mapped(items, c.callback(1))
	for end := 1; end <= len(items); end++ {
		if end == len(items) || !c.Equal(keys[start], keys[end]) {
			chunks, start = append(chunks, items[start:end]), end
		}
	}
	return chunks
}
