package frontmatter

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"mqdb/columnar"
)

// tomlReader works on the library's syntax tree. Its decoder loses the order of
// keys and the spelling of dates, and takes quadratic time in the number of keys.
type tomlReader struct {
	parser unstable.Parser
}

func parseTOML(content string) (columnar.Properties, error) {
	var r tomlReader
	r.parser.Reset([]byte(content))
	root := &orderedMap{}
	for table := root; r.parser.NextExpression(); {
		var err error
		if expression := r.parser.Expression(); expression.Kind == unstable.KeyValue {
			err = r.setKeyValue(table, expression)
		} else {
			table, err = r.openTable(root, expression)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := r.parser.Error(); err != nil {
		// The highlight is a slice of the input, so its capacity gives its place.
		offset := len(content)
		if syntax, ok := errors.AsType[*unstable.ParserError](err); ok {
			offset = min(offset, max(0, cap(r.parser.Data())-cap(syntax.Highlight)))
		}
		return nil, invalid("TOML", 1+strings.Count(content[:offset], "\n"), err.Error())
	}
	if _, err := freeze(root, 0); err != nil {
		return nil, err
	}
	return root.entries, nil
}

func (r *tomlReader) invalidAt(node *unstable.Node, format string) error {
	return invalid("TOML", r.parser.Shape(node.Raw).Start.Line, fmt.Sprintf(format, node.Data))
}

const repeatedKey = "the key %q is already defined"

// openTable returns the table that a [header] or an [[array header]] starts.
func (r *tomlReader) openTable(root *orderedMap, header *unstable.Node) (*orderedMap, error) {
	parent, key, err := r.descend(root, header)
	if err != nil {
		return nil, err
	}
	if header.Kind == unstable.ArrayTable {
		var tables []any
		if entry := parent.find(string(key.Data)); entry != nil {
			var ok bool
			if tables, ok = entry.Value.([]any); !ok {
				return nil, r.invalidAt(key, repeatedKey)
			}
		}
		parent.set(string(key.Data), append(tables, &orderedMap{}))
	}
	return r.subtable(parent, key)
}

func (r *tomlReader) setKeyValue(table *orderedMap, node *unstable.Node) error {
	parent, key, err := r.descend(table, node)
	if err != nil {
		return err
	}
	if parent.find(string(key.Data)) != nil {
		return r.invalidAt(key, repeatedKey)
	}
	value, err := r.value(node.Value())
	parent.set(string(key.Data), value)
	return err
}

// descend follows node's dotted key to its last part, and the table that holds it.
func (r *tomlReader) descend(table *orderedMap, node *unstable.Node) (_ *orderedMap, key *unstable.Node, err error) {
	for parts, depth := node.Key(), 0; parts.Next(); depth++ {
		if depth > maxDepth {
			return nil, nil, tooDeep()
		}
		if key != nil {
			if table, err = r.subtable(table, key); err != nil {
				return nil, nil, err
			}
		}
		key = parts.Node()
	}
	return table, key, nil
}

// subtable returns the table that key names, or the last of an array of them.
func (r *tomlReader) subtable(parent *orderedMap, key *unstable.Node) (*orderedMap, error) {
	entry := parent.find(string(key.Data))
	if entry == nil {
		table := &orderedMap{}
		parent.set(string(key.Data), table)
		return table, nil
	}
	value := entry.Value
	if tables, ok := value.([]any); ok && len(tables) > 0 {
		value = tables[len(tables)-1]
	}
	if table, ok := value.(*orderedMap); ok {
		return table, nil
	}
	return nil, r.invalidAt(key, repeatedKey)
}

func (r *tomlReader) value(node *unstable.Node) (any, error) {
	switch node.Kind {
	case unstable.Array:
		items := []any{}
		for children := node.Children(); children.Next(); {
			item, err := r.value(children.Node())
			if err != nil {
				return nil, err
			}
			items = append(items, item)
		}
		return items, nil
	case unstable.InlineTable:
		table := &orderedMap{}
		for children := node.Children(); children.Next(); {
			if err := r.setKeyValue(table, children.Node()); err != nil {
				return nil, err
			}
		}
		return table, nil
	default:
		return tomlScalar(node.Kind, string(node.Data)), nil
	}
}

// tomlScalar keeps dates as written, and numbers that no type holds.
func tomlScalar(kind unstable.Kind, written string) any {
	switch kind {
	case unstable.Bool:
		return written == "true"
	case unstable.Integer:
		if n, err := strconv.ParseInt(written, 0, 64); err == nil {
			return n
		}
	case unstable.Float:
		if strings.HasSuffix(written, "nan") {
			return math.NaN()
		}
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
