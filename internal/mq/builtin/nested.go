package builtin

import (
	"slices"

	"mqdb/internal/mdnode"
	"mqdb/internal/mq/value"
)

// nestedFunctions reach into values within values. A path is an array of keys and indexes.
func nestedFunctions() []entry {
	return []entry{
		{"paths", "value", "The path of each scalar within the value.", func(c call) any { return c.appendPaths(value.Array{}, nil, c.args[0]) }},
		{"get_path", "value, path", "What is at a path, or None.", func(c call) any {
			v := c.args[0]
			for _, key := range c.array(1) {
				v = get(c.with(v, key))
			}
			return v
		}},
		{"set_path", "value, path, new", "The value with something put at a path, which is made if need be.", func(c call) any {
			return setPath(c, c.args[0], c.array(1))
		}},
		{"del_path", "value, path", "The value without what is at a path.", func(c call) any { return deletePath(c, c.args[0], c.array(1)) }},
		{"del_paths", "value, paths", "The value without what is at any of the paths.", func(c call) any {
			v := c.args[0]
			// Later indexes go first, so that earlier ones keep their meaning.
			for _, path := range slices.Backward(c.sortedBy(c.array(1), c.array(1))) {
				v = deletePath(c, v, c.with(v, path).array(1))
			}
			return v
		}},
		{"merge_with", "a, b, policy", "Two dicts merged at all depths. Where they clash: replace, append or error.", func(c call) any {
			if !slices.Contains([]string{"replace", "append", "error"}, c.key(2)) {
				c.fail("the policy must be replace, append or error")
			}
			return merge(c, c.args[0], c.args[1], c.key(2))
		}},
		{"merge_defaults", "dict, defaults", "The dict with what it lacks, at any depth, taken from the defaults.", func(c call) any {
			return merge(c, c.args[1], c.args[0], "replace")
		}},
		{"walk", "value, f", "The value with f applied to each scalar, and to each node after those that it holds.", func(c call) any {
			return c.walk(c.args[0], c.callback(1))
		}},
	}
}

func (e *Env) appendPaths(paths, prefix value.Array, v value.Value) value.Array {
	e.Enter(1)
	defer e.Leave(1)
	switch v := v.(type) {
	case value.Array:
		for i, item := range v {
			paths = e.appendPaths(paths, append(prefix, float64(i)), item)
		}
	case *value.Dict:
		for key, member := range v.All() {
			paths = e.appendPaths(paths, append(prefix, key), member)
		}
	default:
		paths = append(paths, e.Keep(slices.Clone(prefix)))
	}
	return paths
}

func setPath(c call, v value.Value, path value.Array) value.Value {
	if len(path) == 0 {
		return c.args[2]
	}
	c.Enter(1)
	defer c.Leave(1)
	if !is[value.Array](v) && !is[*value.Dict](v) {
		if v = value.NewDict(); is[float64](path[0]) {
			v = value.Array{}
		}
	}
	return c.Keep(set(c.with(v, path[0], setPath(c, get(c.with(v, path[0])), path[1:]))))
}

func deletePath(c call, v value.Value, path value.Array) value.Value {
	if len(path) == 0 {
		return nil
	}
	if !c.has(v, path[0]) {
		return v
	}
	if len(path) == 1 {
		return c.Keep(remove(c.with(v, path[0])))
	}
	c.Enter(1)
	defer c.Leave(1)
	return c.Keep(set(c.with(v, path[0], deletePath(c, get(c.with(v, path[0])), path[1:]))))
}

func merge(c call, a, b value.Value, policy string) value.Value {
	c.Enter(1)
	defer c.Leave(1)
	left, isDict := a.(*value.Dict)
	right, alsoDict := b.(*value.Dict)
	switch {
	case isDict && alsoDict:
		merged := left.Clone()
		for key, v := range right.All() {
			if left.Has(key) {
				v = merge(c, left.Get(key), v, policy)
			}
			merged.Put(key, v)
		}
		return c.Keep(merged)
	case policy == "append":
		return c.Keep(slices.Concat(asArray(a), asArray(b)))
	case policy == "error" && !c.Equal(a, b):
		c.fail("merge conflict between %s and %s", value.TypeName(a), value.TypeName(b))
	}
	return b
}

func (e *Env) walk(v value.Value, f func(value.Value) value.Value) value.Value {
	e.Enter(1)
	defer e.Leave(1)
	within := func(member value.Value) value.Value { return e.walk(member, f) }
	switch v := v.(type) {
	case value.Array:
		return e.Keep(mapped(v, within))
	case *value.Dict:
		return e.Keep(v.Map(within))
	case *mdnode.Node:
		if v.IsContainer() {
			v = e.KeepTree(v.WithChildren(e.nodesIn(mapped(value.ArrayOf(v.Children()), within))))
		}
		return f(v)
	default:
		return f(v)
	}
}
