package knowledge

import (
	"mqdb/columnar"
	"mqdb/internal/jsontext"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

func (s *source) frontMatter() *derived {
	return &derived{
		name: "front_matter", blocks: s.Blocks(), among: ofTypes(columnar.YAML, columnar.TOML), rowsEach: 5,
		columns: []column{s.copied("document_id", col.DocumentID), s.copied("path", col.Path), own("key", vec.Text), own("value", vec.JSON)},
		start:   func(bool) deriver { return deriveFrontMatter },
	}
}

func deriveFrontMatter(a *vec.Arena, batch *vec.Batch) (found rows, err error) {
	blocks, err := blocksOf(a, batch, col.Properties)
	var keys, values []vec.Value
	for i, b := range blocks {
		for key, value := range jsontext.Members(b.properties) {
			keys, values = append(keys, vec.TextValue(bare(key))), append(values, vec.Value{Type: vec.JSON, Text: value, Null: value == "null"})
			found.origins = append(found.origins, int32(i))
		}
	}
	found.compute = ready(map[string]*vec.Vector{"key": vec.FromValues(a, vec.Text, keys), "value": vec.FromValues(a, vec.JSON, values)})
	return found, err
}

// listOf returns the scalars of a JSON list, or the one that a value is.
func listOf(value string) (texts []string) {
	if value == "" || value[0] == '{' {
		return nil
	} else if value[0] != '[' {
		return []string{bare(value)}
	}
	for _, element := range jsontext.Members(value) {
		if element[0] != '[' && element[0] != '{' && element != "null" {
			texts = append(texts, bare(element))
		}
	}
	return texts
}
