package frontmatter

import (
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"mqdb/columnar"
	"mqdb/mdingest/internal/diag"
)

func parseYAML(content string) (columnar.Properties, *diag.Problem, error) {
	var document yaml.Node
	// The newline belongs to a block scalar that ends the content.
	if err := yaml.Unmarshal([]byte(content+"\n"), &document); err != nil {
		return nil, nil, yamlSyntaxError(err)
	}
	if len(document.Content) == 0 {
		return nil, nil, nil
	}
	root := document.Content[0]
	if root.Kind != yaml.MappingNode {
		return nil, nil, invalid("YAML", root.Line, "it is not a list of `key: value` lines")
	}
	converter := yamlConverter{room: maxSize}
	keys, err := converter.mapping(root, 0)
	return keys, converter.warning, err
}

// yamlSyntaxError recovers the line from the library's message, which has none
// for the first.
func yamlSyntaxError(err error) error {
	line, cause := 1, strings.TrimPrefix(err.Error(), "yaml: ")
	if place, rest, ok := strings.Cut(cause, ": "); ok {
		if n, err := strconv.Atoi(strings.TrimPrefix(place, "line ")); err == nil {
			line, cause = n, rest
		}
	}
	return invalid("YAML", line, cause)
}

type yamlConverter struct {
	// room is what is left of maxSize. Every use of an alias is charged anew.
	room    int
	warning *diag.Problem
}

func (c *yamlConverter) charge(node *yaml.Node) error {
	if c.room -= max(1, len(node.Value)); c.room < 0 {
		return diag.New(diag.FrontMatterTooLarge, 1, "front matter is larger than the limit of 1 MiB with its aliases expanded")
	}
	return nil
}

func (c *yamlConverter) value(node *yaml.Node, depth int) (any, error) {
	node = resolveAlias(node)
	if depth > maxDepth {
		return nil, tooDeep()
	}
	if err := c.charge(node); err != nil {
		return nil, err
	}
	switch node.Kind {
	case yaml.MappingNode:
		return c.mapping(node, depth)
	case yaml.SequenceNode:
		items := make([]any, len(node.Content))
		for i, item := range node.Content {
			var err error
			if items[i], err = c.value(item, depth+1); err != nil {
				return nil, err
			}
		}
		return items, nil
	default:
		return yamlScalar(node), nil
	}
}

func (c *yamlConverter) mapping(node *yaml.Node, depth int) (columnar.Properties, error) {
	var keys orderedMap
	written := map[string]bool{}
	for i := 0; i+1 < len(node.Content); i += 2 {
		key := resolveAlias(node.Content[i])
		if key.Kind != yaml.ScalarNode {
			return nil, invalid("YAML", key.Line, "a key is a list or a map (a {{ template }} needs quotes)")
		}
		if err := c.charge(key); err != nil {
			return nil, err
		}
		value, err := c.value(node.Content[i+1], depth+1)
		if err != nil {
			return nil, err
		}
		if key.Tag == "!!merge" && merge(&keys, value) {
			continue
		}
		if written[key.Value] && c.warning == nil {
			c.warning = diag.New(diag.BadFrontMatter, key.Line+1, "front matter repeats the key %q: the last value is kept", key.Value)
		}
		written[key.Value] = true
		keys.set(key.Value, value)
	}
	return keys.entries, nil
}

// merge applies "<<" to a map or a list of maps, and reports whether value was
// one. Keys that are already there win.
func merge(keys *orderedMap, value any) bool {
	sources, ok := value.([]any)
	if !ok {
		sources = []any{value}
	}
	for _, source := range sources {
		properties, ok := source.(columnar.Properties)
		if !ok {
			return false
		}
		for _, property := range properties {
			if keys.find(property.Key) == nil {
				keys.set(property.Key, property.Value)
			}
		}
	}
	return true
}

func resolveAlias(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

// yamlScalar keeps as written whatever has no type that holds it faithfully:
// dates, custom tags, and digits that are too many or start with a zero.
func yamlScalar(node *yaml.Node) any {
	switch node.ShortTag() {
	case "!!null":
		return nil
	case "!!bool", "!!int", "!!float":
		if digits := strings.TrimLeft(node.Value, "+-"); strings.Trim(digits, "0123456789") == "" {
			n, err := strconv.ParseInt(node.Value, 10, 64)
			if err != nil || (len(digits) > 1 && digits[0] == '0') {
				return node.Value
			}
			return n
		}
		var decoded any
		if node.Decode(&decoded) != nil {
			return node.Value
		}
		switch decoded := decoded.(type) {
		case int:
			return int64(decoded)
		case int64, float64, bool:
			return decoded
		}
	}
	return node.Value
}
