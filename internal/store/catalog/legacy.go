package catalog

import (
	"fmt"
	"strings"

	"mqdb/internal/vec"
	"mqdb/pagefile"
)

// WithLegacy returns the catalog with the tables and views of a store of mq-db, whose values are all text.
func (c *Catalog) WithLegacy(legacy pagefile.Legacy) (*Catalog, error) {
	for _, old := range legacy.Tables {
		if len(old.Columns) == 0 {
			continue
		}
		var schema Schema
		var vectors []*vec.Vector
		for i, name := range old.Columns {
			schema.Columns = append(schema.Columns, NewColumn(name, TypeOf(vec.Text)))
			cells := vec.NewText(nil, vec.Text, len(old.Cells)/len(old.Columns))
			for ; i < len(old.Cells); i += len(old.Columns) {
				cells.Add(old.Cells[i])
			}
			vectors = append(vectors, cells.Finish())
		}
		name, change := c.unusedName(old.Name), &Change{Catalog: c, Interrupted: func() error { return nil }}
		if err := change.Create(name, schema, false); err != nil {
			return nil, err
		}
		if err := change.Insert(name, vectors); err != nil {
			return nil, err
		}
		c = change.Catalog
	}
	for _, old := range legacy.Views {
		name := c.unusedName(old.Name)
		c = c.With(Entry{Name: name, View: &View{Definition: fmt.Sprintf(`CREATE VIEW "%s" AS %s`, strings.ReplaceAll(name, `"`, `""`), old.Query)}})
	}
	return c, nil
}

// unusedName keeps apart two of mq-db's names that differ only in letter case.
func (c *Catalog) unusedName(name string) string {
	for n, try := 2, name; ; n, try = n+1, fmt.Sprint(name, "_", n) {
		if !c.isTaken(try) {
			return try
		}
	}
}
