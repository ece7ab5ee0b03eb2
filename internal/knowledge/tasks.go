package knowledge

import (
	"mqdb/columnar"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

func (s *source) tasks() *derived {
	return &derived{
		name: "tasks", blocks: s.Blocks(), among: ofTypes(columnar.List), rowsEach: 0.1,
		columns: []column{
			s.copied("document_id", col.DocumentID), s.copied("path", col.Path), s.copied("block_id", col.ID), s.copied("line", col.StartLine),
			s.copied("text", col.Text), own("checked", vec.Bool), own("level", vec.Int), s.copied("heading_path", col.HeadingPath),
		},
		start: func(bool) deriver { return deriveTasks },
	}
}

func deriveTasks(a *vec.Arena, batch *vec.Batch) (found rows, err error) {
	items, err := blocksOf(a, batch, col.Properties)
	var tasks []block
	for i, item := range items {
		if item.property("checked") != "" {
			tasks, found.origins = append(tasks, item), append(found.origins, int32(i))
		}
	}
	found.compute = ready(map[string]*vec.Vector{
		"checked": vectorOf(a, vec.Bool, tasks, func(b *block) vec.Value { return vec.BoolValue(b.property("checked") == "true") }),
		"level":   vectorOf(a, vec.Int, tasks, func(b *block) vec.Value { return vec.IntValue(b.number("level")) }),
	})
	return found, err
}
