package builtin

import (
	"slices"

	"mqdb/internal/mq/value"
)

func dictFunctions() []entry {
	return []entry{
		{"dict", "*pairs", "A dict of pairs of key and value.", func(c call) any {
			if pairs, ok := at(c.args, 0).(value.Array); ok && len(c.args) == 1 && (len(pairs) == 0 || is[value.Array](pairs[0])) {
				return c.fromPairs(pairs)
			}
			return c.fromPairs(c.args)
		}},
		{"keys", "dict", "The keys, in the order they were set.", orNone(func(c call) any { return value.ArrayOf(c.dict(0).Keys()) })},
		{"values", "dict", "The values.", orNone(func(c call) any { return c.dict(0).Values() })},
		{"entries", "dict", "The pairs of key and value.", orNone(func(c call) any { return c.pairs(c.dict(0)) })},
		{"from_entries", "pairs", "A dict of an array of pairs.", func(c call) any { return c.fromPairs(c.array(0)) }},
		{"with_entries", "dict, f", "A dict of f of each pair.", func(c call) any {
			return c.fromPairs(mapped(c.pairs(c.dict(0)), c.callback(1)))
		}},
		{"has", "value, key", "Whether a dict has the key, or an array the index.", func(c call) any { return c.has(c.args[0], c.args[1]) }},
		{"get_or", "value, key, fallback", "value[key], or the fallback if that is None.", func(c call) any {
			if v := get(c); v != nil {
				return v
			}
			return c.args[2]
		}},
		{"set", "value, key, new", "A dict or array with one member set. An array grows with None.", set},
		{"pick", "dict, keys", "The dict with only those keys.", func(c call) any { return pick(c, true) }},
		{"omit", "dict, keys", "The dict without those keys.", func(c call) any { return pick(c, false) }},
		{"join_by", `left, right, left_key, right_key, kind = "inner"`, "Two arrays of dicts joined on keys: inner, left, right or full.", joinBy},
	}
}

func (e *Env) pairs(d *value.Dict) value.Array {
	e.ChargeEach(d.Len(), 5*value.SlotSize)
	return mapped(d.Keys(), func(key string) any { return value.Array{key, d.Get(key)} })
}

func (c call) fromPairs(pairs value.Array) *value.Dict {
	d := value.NewDict()
	for _, v := range pairs {
		pair, ok := v.(value.Array)
		if !ok || len(pair) != 2 {
			c.fail("an entry must be an array of a key and a value, but is %s", value.TypeName(v))
		}
		d.Put(c.keyOf(pair[0]), pair[1])
	}
	return d
}

func (e *Env) has(v, key value.Value) bool {
	if d, ok := v.(*value.Dict); ok {
		return d.Has(e.keyOf(key))
	}
	items, _ := v.(value.Array)
	i, ok := key.(float64)
	return ok && 0 <= i && i < float64(len(items))
}

func set(c call) any {
	items, ok := c.args[0].(value.Array)
	if !ok {
		return c.dict(0).With(c.keyOf(c.args[1]), c.args[2])
	}
	i := fromEnd(c.integer(1), len(items))
	if i < 0 {
		c.fail("the index is before the start of the array")
	}
	c.ChargeEach(i-len(items), value.SlotSize)
	changed := make(value.Array, max(len(items), i+1))
	copy(changed, items)
	changed[i] = c.args[2]
	return changed
}

func pick(c call, listed bool) any {
	keys := grouped(c.array(1), c.keyOf)
	return c.dict(0).Filter(func(key string, _ any) bool { return keys.Has(key) == listed })
}

func joinBy(c call) any {
	kind := c.textOr(4, "inner")
	if !slices.Contains([]string{"inner", "left", "right", "full"}, kind) {
		c.fail("the kind must be inner, left, right or full")
	}
	keyAt := func(i int) func(any) string {
		return func(row any) string { return c.Identity(c.with(row).dict(0).Get(c.key(i))) }
	}
	left, right, joined := c.array(0), c.array(1), value.Array{}
	leftGroups, rightGroups := grouped(left, keyAt(2)), grouped(right, keyAt(3))
	emit := func(a, b any) { joined = append(joined, c.Keep(add(c.with(a, b)))) }
	leftBlank, rightBlank := blankRow(left), blankRow(right)
	for _, row := range left {
		partners, _ := rightGroups.Get(keyAt(2)(row)).(value.Array)
		for _, partner := range partners {
			emit(row, partner)
		}
		if partners == nil && (kind == "left" || kind == "full") {
			emit(row, rightBlank.Filter(func(key string, _ any) bool { return !c.has(row, key) }))
		}
	}
	for _, row := range right {
		if (kind == "right" || kind == "full") && !leftGroups.Has(keyAt(3)(row)) {
			emit(leftBlank, row)
		}
	}
	return joined
}

// blankRow returns a dict of None for each key that some dict among rows has.
func blankRow(rows value.Array) *value.Dict {
	blank := value.NewDict()
	for _, row := range rows {
		if d, ok := row.(*value.Dict); ok {
			for _, key := range d.Keys() {
				blank.Put(key, nil)
			}
		}
	}
	return blank
}
