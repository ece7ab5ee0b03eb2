package knowledge

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"mqdb/columnar"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// MarkdownTable returns as one table the rows of the Markdown tables in the
// documents whose paths match a glob, and if heading is not nil under a heading
// with that text. Its memory comes from a heap arena.
func MarkdownTable(a *vec.Arena, blocks, documents table.Table, glob string, heading *string) (table.Table, error) {
	paths, ids, err := matchPaths(documents, glob)
	if err != nil {
		return nil, err
	}
	columns := []int{colDocumentID, colType, colPre, colPost, colProperties, colText, colStartLine}
	found, err := read(a, blocks, columns, ids, ofTypes(columnar.Heading, columnar.TableRow, columnar.TableCell))
	if err != nil {
		return nil, err
	}
	g := grid{arena: a, places: map[string]int{}}
	sectionEnd := int64(0)
	for i := range found {
		switch b := &found[i]; {
		case b.kind == columnar.Heading:
			if heading != nil && strings.EqualFold(b.text, strings.TrimSpace(*heading)) {
				sectionEnd = max(sectionEnd, b.post)
			}
		case heading == nil || b.pre < sectionEnd:
			g.add(b, paths[b.document])
		}
	}
	if len(g.names) > 0 {
		return g.table(), nil
	} else if heading != nil {
		return nil, fmt.Errorf("no document that matches %s has a table under a heading %q", glob, *heading)
	}
	return nil, fmt.Errorf("no document that matches %s has a table", glob)
}

// matchPaths returns the paths that match, by id, and the condition of being in one. A glob with no slash matches a name in any folder.
func matchPaths(documents table.Table, glob string) (paths map[int64]string, ids table.Condition, err error) {
	if !doublestar.ValidatePattern(glob) {
		return nil, ids, fmt.Errorf("%s is not a valid glob", glob)
	}
	paths, ids = map[int64]string{}, table.Condition{Column: colDocumentID}
	err = table.Each(documents, []int{docID, docPath}, nil, func(columns []*vec.Vector) error {
		for i, id := range columns[0].Ints {
			name := columns[1].Value(i).Text
			if name == glob || doublestar.MatchUnvalidated(path.Clean(glob), name) || !strings.Contains(glob, "/") && doublestar.MatchUnvalidated(glob, path.Base(name)) {
				paths[id], ids.Values = name, append(ids.Values, vec.IntValue(id))
			}
		}
		return nil
	})
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("no document's path matches %s", glob)
	}
	return paths, ids, err
}

// grid unites tables by the names in their headers.
type grid struct {
	arena *vec.Arena
	names []string
	// places finds a name in lower case. cells[c] holds the cells of column c that are not empty.
	places map[string]int
	cells  [][]cell
	paths  []string
	lines  []int64
	// header holds the column of each cell of the present table.
	header []int
}

type cell struct {
	row  int
	text string
}

func (g *grid) add(b *block, path string) {
	switch isHeader, column := b.number("row") == 0, int(b.number("column")); {
	case b.kind == columnar.TableRow && !isHeader:
		g.paths, g.lines = append(g.paths, path), append(g.lines, b.startLine)
	case b.kind == columnar.TableRow:
	case isHeader:
		g.header = g.header[:min(column, len(g.header))]
		g.header = append(g.header, g.columnNamed(b.text, column))
	case column < len(g.header) && b.text != "" && len(g.paths) > 0:
		g.cells[g.header[column]] = append(g.cells[g.header[column]], cell{len(g.paths) - 1, b.text})
	}
}

// columnNamed returns the column of a header's cell. One that is blank, or repeats another, gets a number.
func (g *grid) columnNamed(written string, position int) int {
	if written == "" {
		written = fmt.Sprint("column", position+1)
	}
	for n, name := 2, written; ; n, name = n+1, fmt.Sprint(written, "_", n) {
		place, known := g.places[strings.ToLower(name)]
		if !known {
			place, g.places[strings.ToLower(name)] = len(g.names), len(g.names)
			g.names, g.cells = append(g.names, name), append(g.cells, nil)
		}
		if !slices.Contains(g.header, place) {
			return place
		}
	}
}

func (g *grid) table() table.Table {
	var columns []table.Column
	batches := make([][]*vec.Vector, (len(g.paths)+vec.BatchSize-1)/vec.BatchSize)
	values := make([]vec.Value, len(g.paths))
	add := func(c table.Column) {
		columns = append(columns, c)
		for i := range batches {
			batches[i] = append(batches[i], vec.FromValues(g.arena, c.Type, values[i*vec.BatchSize:min((i+1)*vec.BatchSize, len(values))]))
		}
	}
	for c, name := range g.names {
		add(table.Column{Name: name, Type: inferValues(values, g.cells[c])})
	}
	for i, name := range g.paths {
		values[i] = vec.Value{Type: vec.Text, Text: name, Null: name == ""}
	}
	add(table.Column{Name: "path", Type: vec.Text, Hidden: true})
	for i, line := range g.lines {
		values[i] = optionalInt(line, line > 0)
	}
	add(table.Column{Name: "line", Type: vec.Int, Hidden: true})
	return table.InMemory("md_table", columns, batches)
}
