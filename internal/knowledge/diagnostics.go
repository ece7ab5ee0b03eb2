package knowledge

import (
	"slices"

	"mqdb/internal/table"
	"mqdb/internal/vec"
	"mqdb/mdingest"
)

// diagnostics is the warnings of indexing, and the files that it left out.
type diagnostics struct{ *source }

func (diagnostics) Name() string                     { return "diagnostics" }
func (diagnostics) Index(int, table.Op) string       { return "" }
func (diagnostics) Estimate([]table.Condition) int64 { return 1 }

func (diagnostics) Columns() []table.Column {
	return []table.Column{{Name: "path", Type: vec.Text}, {Name: "line", Type: vec.Int}, {Name: "code", Type: vec.Text}, {Name: "message", Type: vec.Text}}
}

func (t diagnostics) Scan(columns []int, _ []table.Condition, _ *table.Counters) (table.Scan, error) {
	seen, err := t.Survey()
	if err != nil {
		return nil, err
	}
	var batches [][]*vec.Vector
	for list := range slices.Chunk(seen.Diagnostics, vec.BatchSize) {
		batches = append(batches, []*vec.Vector{
			vectorOf(nil, vec.Text, list, func(d *mdingest.Diagnostic) vec.Value {
				return vec.Value{Type: vec.Text, Text: d.Path, Null: d.Path == ""}
			}),
			vectorOf(nil, vec.Int, list, func(d *mdingest.Diagnostic) vec.Value { return optionalInt(int64(d.Line), d.Line > 0) }),
			vectorOf(nil, vec.Text, list, func(d *mdingest.Diagnostic) vec.Value { return vec.TextValue(d.Code) }),
			vectorOf(nil, vec.Text, list, func(d *mdingest.Diagnostic) vec.Value { return vec.TextValue(d.Message) }),
		})
	}
	return table.InMemory(t.Name(), t.Columns(), batches).Scan(columns, nil, nil)
}
