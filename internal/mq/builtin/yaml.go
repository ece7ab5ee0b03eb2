package builtin

import (
	"math"
	"strings"

	"go.yaml.in/yaml/v3"

	"mqdb/internal/mq/value"
)

const (
	// largestYAML is the limit of front matter, since the library cannot be interrupted.
	largestYAML = 1 << 20
	yamlIndent  = 2
)

func yamlModule() []entry {
	asFrontMatter := func(c call) any { return "---\n" + writeYAML(c) + "\n---" }
	return []entry{
		{"yaml_parse", "text", "The value that YAML spells. Dates stay text.", orNone(parseYAML)},
		{"yaml_stringify", "value", "The value as YAML.", func(c call) any { return writeYAML(c) }},
		{"yaml_to_json", "value", "The value as JSON.", spacedJSON},
		{"yaml_to_markdown_table", "value", "An array of dicts, or a dict, as a Markdown table.", markdownTable},
		{"to_front_matter", "value", "The value as YAML between fences.", asFrontMatter},
		{"to_frontmatter", "value", "The same as to_front_matter.", asFrontMatter},
	}
}

func parseYAML(c call) any {
	text := c.text(0)
	if len(text) > largestYAML {
		c.fail("the text is over the limit of 1 MiB")
	}
	var root yaml.Node
	c.check(yaml.Unmarshal([]byte(text), &root))
	if len(root.Content) == 0 {
		return nil
	}
	return c.fromYAML(root.Content[0])
}

// fromYAML expands aliases as it meets them. The meter ends a cycle or a flood of them.
func (e *Env) fromYAML(n *yaml.Node) value.Value {
	e.Enter(1)
	defer e.Leave(1)
	switch n.Kind {
	case yaml.AliasNode:
		return e.fromYAML(n.Alias)
	case yaml.SequenceNode:
		return e.Keep(mapped(n.Content, e.fromYAML))
	case yaml.MappingNode:
		d := value.NewDict()
		for i := 0; i+1 < len(n.Content); i += 2 {
			if key, v := n.Content[i], e.fromYAML(n.Content[i+1]); key.ShortTag() == "!!merge" {
				inherit(d, asArray(v))
			} else {
				d.Put(e.keyOf(e.fromYAML(key)), v)
			}
		}
		return e.Keep(d)
	}
	var truth bool
	var number float64
	switch tag := n.ShortTag(); {
	case tag == "!!null":
		return nil
	case tag == "!!bool" && n.Decode(&truth) == nil:
		return truth
	case (tag == "!!int" || tag == "!!float") && n.Decode(&number) == nil:
		return number
	default:
		return n.Value
	}
}

// inherit gives d the keys of some dicts that it does not have yet.
func inherit(d *value.Dict, sources value.Array) {
	for _, source := range filtered(sources, is[*value.Dict]) {
		for key, v := range source.(*value.Dict).All() {
			if !d.Has(key) {
				d.Put(key, v)
			}
		}
	}
}

func writeYAML(c call) string {
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(yamlIndent)
	c.check(encoder.Encode(c.toYAML(c.args[0])))
	c.check(encoder.Close())
	return strings.TrimSuffix(text.String(), "\n")
}

func (e *Env) toYAML(v value.Value) *yaml.Node {
	e.Enter(1)
	defer e.Leave(1)
	e.Charge(4*value.NodeSize + yamlIndent*e.Depth)
	n := &yaml.Node{Kind: yaml.ScalarNode}
	switch v := v.(type) {
	case nil, bool:
		n.Value = string(e.appendJSON(nil, v, ""))
	case float64:
		if n.Value = exactNumber(v); math.IsNaN(v) || math.IsInf(v, 0) {
			n.Value = strings.NewReplacer("NaN", ".nan", "Inf", ".inf").Replace(n.Value)
		}
	case value.Array:
		n.Kind, n.Content = yaml.SequenceNode, mapped(v, e.toYAML)
	case *value.Dict:
		n.Kind = yaml.MappingNode
		for key, member := range v.All() {
			n.Content = append(n.Content, e.toYAML(key), e.toYAML(member))
		}
	default:
		n.Tag, n.Value = "!!str", e.keyOf(v)
		if e.Charge(len(n.Value)); strings.Contains(n.Value, "\n") {
			n.Style = yaml.DoubleQuotedStyle
		}
	}
	return n
}
