package blocks

import (
	"strings"

	"mqdb/columnar"
)

type taskState uint8

const (
	noTask taskState = iota
	openTask
	doneTask
)

type listItem struct {
	level, start, index int
	ordered             bool
	task                taskState
}

// sharedProperties gives equal blocks one slice of properties, across documents.
type sharedProperties struct {
	items  memo[listItem]
	fences memo[string]
	rows   memo[int]
	cells  memo[[2]int]
}

// maxMemo bounds a memo, which outlives documents.
const maxMemo = 4096

type memo[K comparable] map[K]columnar.Properties

func (m *memo[K]) get(key K, build func(K) columnar.Properties) columnar.Properties {
	properties, ok := (*m)[key]
	if !ok {
		if *m == nil || len(*m) == maxMemo {
			*m = memo[K]{}
		}
		properties = build(key)
		(*m)[key] = properties
	}
	return properties
}

func (s *sharedProperties) code(opening string) columnar.Properties {
	if properties, ok := s.fences[opening]; ok {
		return properties
	}
	// A view of the source would keep all of it alive.
	return s.fences.get(strings.Clone(opening), codeProperties)
}

func (s *sharedProperties) row(row int) columnar.Properties {
	return s.rows.get(row, func(row int) columnar.Properties {
		return columnar.Properties{{Key: "row", Value: int64(row)}}
	})
}

func (s *sharedProperties) cell(row, column int) columnar.Properties {
	return s.cells.get([2]int{row, column}, func(at [2]int) columnar.Properties {
		return columnar.Properties{{Key: "row", Value: int64(at[0])}, {Key: "column", Value: int64(at[1])}}
	})
}

func (s *sharedProperties) item(item listItem) columnar.Properties {
	return s.items.get(item, listItem.properties)
}

func (item listItem) properties() columnar.Properties {
	var checked any
	if item.task != noTask {
		checked = item.task == doneTask
	}
	properties := columnar.Properties{
		{Key: "ordered", Value: item.ordered}, {Key: "level", Value: int64(item.level)}, {Key: "checked", Value: checked},
		{Key: "start", Value: int64(item.start)}, {Key: "index", Value: int64(item.index)},
	}
	if !item.ordered {
		return properties[:3:3]
	}
	return properties
}
