package frontmatter

import "mqdb/columnar"

// orderedMap builds Properties, and finds a key in constant time.
type orderedMap struct {
	entries columnar.Properties
	index   map[string]int
}

// find returns key's entry, which is valid until the next set, or nil.
func (m *orderedMap) find(key string) *columnar.Property {
	if i, ok := m.index[key]; ok {
		return &m.entries[i]
	}
	return nil
}

// set keeps a key in the place where it was first written.
func (m *orderedMap) set(key string, value any) {
	if entry := m.find(key); entry != nil {
		entry.Value = value
		return
	}
	if m.index == nil {
		m.index = map[string]int{}
	}
	m.index[key] = len(m.entries)
	m.entries = append(m.entries, columnar.Property{Key: key, Value: value})
}
