package frontmatter

import (
	"errors"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"mqdb/columnar"
)

// parseTOML reads content twice: the decoder knows what is valid, but only the
// syntax tree has the order of the keys and the dates as written.
func parseTOML(content string) (columnar.Properties, error) {
	source := []byte(content)
	if err := toml.Unmarshal(source, new(map[string]any)); err != nil {
		line := 1
		if decodeErr, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ = decodeErr.Position()
		}
		return nil, invalid("TOML", line, strings.TrimPrefix(err.Error(), "toml: "))
	}

	var parser unstable.Parser
	parser.Reset(source)
	root := &orderedMap{}
	table := root
	for parser.NextExpression() {
		expression := parser.Expression()
		if expression.Kind == unstable.KeyValue {
			setKeyValue(table, expression)
			continue
		}
		parent, key := descend(root, expression)
		if expression.Kind == unstable.ArrayTable {
			var tables []any
			if entry := parent.find(key); entry != nil {
				tables, _ = entry.Value.([]any)
			}
			parent.set(key, append(tables, &orderedMap{}))
		}
		table = subtable(parent, key)
	}
	if _, err := freeze(root, 0); err != nil {
		return nil, err
	}
	return root.entries, nil
}

func setKeyValue(table *orderedMap, node *unstable.Node) {
	parent, key := descend(table, node)
	parent.set(key, tomlValue(node.Value()))
}

// descend follows node's dotted key to its last part, and the table that holds it.
func descend(table *orderedMap, node *unstable.Node) (*orderedMap, string) {
	var key string
	for parts, first := node.Key(), true; parts.Next(); first = false {
		if !first {
			table = subtable(table, key)
		}
		key = string(parts.Node().Data)
	}
	return table, key
}

// subtable returns the table that key names, or the last of an array of them.
func subtable(parent *orderedMap, key string) *orderedMap {
	if entry := parent.find(key); entry != nil {
		value := entry.Value
		if tables, ok := value.([]any); ok && len(tables) > 0 {
			value = tables[len(tables)-1]
		}
		if table, ok := value.(*orderedMap); ok {
			return table
		}
	}
	table := &orderedMap{}
	parent.set(key, table)
	return table
}

func tomlValue(node *unstable.Node) any {
	written := string(node.Data)
	switch node.Kind {
	case unstable.Array:
		items := []any{}
		for children := node.Children(); children.Next(); {
			items = append(items, tomlValue(children.Node()))
		}
		return items
	case unstable.InlineTable:
		table := &orderedMap{}
		for children := node.Children(); children.Next(); {
			setKeyValue(table, children.Node())
		}
		return table
	case unstable.Bool:
		return written == "true"
	case unstable.Integer:
		if n, err := strconv.ParseInt(written, 0, 64); err == nil {
			return n
		}
	case unstable.Float:
		if f, err := strconv.ParseFloat(strings.ReplaceAll(written, "_", ""), 64); err == nil {
			return f
		}
	default:
	}
	return written
}

// freeze replaces the tables under construction by their Properties.
func freeze(value any, depth int) (any, error) {
	if depth > maxDepth {
		return nil, tooDeep()
	}
	var err error
	switch value := value.(type) {
	case *orderedMap:
		for i := 0; i < len(value.entries) && err == nil; i++ {
			value.entries[i].Value, err = freeze(value.entries[i].Value, depth+1)
		}
		return value.entries, err
	case []any:
		for i := 0; i < len(value) && err == nil; i++ {
			value[i], err = freeze(value[i], depth+1)
		}
	}
	return value, err
}
