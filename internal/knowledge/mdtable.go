package knowledge

import (
	"fmt"
	"path"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"mqdb/columnar"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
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
	columns := []int{col.DocumentID, col.Type, col.Pre, col.Post, col.Properties, col.Text, col.StartLine}
	found, err := read(a, blocks, columns, ids, ofTypes(columnar.Heading, columnar.TableRow, columnar.TableCell))
	if err != nil {
		return nil, err
	}
	g := grid{places: map[string]int{}}
	sectionEnd := int64(0)
	for i := range found {
		a.Poll()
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
		return g.table(a), nil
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
	paths, ids = map[int64]string{}, table.Condition{Column: col.DocumentID}
	err = table.Each(documents, []int{col.DocID, col.DocPath}, nil, func(columns []*vec.Vector) error {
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
	names []string
	// places finds a name in lower case. cells[c] holds the cells of column c that are not empty.
	places map[string]int
	cells  [][]cell
	paths  []string
	lines  []int64
	// header holds the column of each cell of the present table.
	header []int
	// taken holds the same columns, and repeats the last number that the header gave to each name.
	taken   map[int]bool
	repeats map[string]int
}

type cell struct {
	row  int
	text string
}

func (g *grid) add(b *block, path string) {
	// Markdown trims only spaces and tabs, and text that was pasted often has no-break ones.
	b.text = strings.TrimSpace(b.text)
	switch isHeader, column := b.number("row") == 0, int(b.number("column")); {
	case b.kind == columnar.TableRow && !isHeader:
		g.paths, g.lines = append(g.paths, path), append(g.lines, b.startLine)
	case b.kind == columnar.TableRow:
	case isHeader:
		if column == 0 || g.taken == nil {
			g.header, g.taken, g.repeats = g.header[:0], map[int]bool{}, map[string]int{}
		}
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
	for folded := strings.ToLower(written); ; {
		name := written
		if g.repeats[folded]++; g.repeats[folded] > 1 {
			name = fmt.Sprint(written, "_", g.repeats[folded])
		}
		place, known := g.places[strings.ToLower(name)]
		if !known {
			place, g.places[strings.ToLower(name)] = len(g.names), len(g.names)
			g.names, g.cells = append(g.names, name), append(g.cells, nil)
		}
		if !g.taken[place] {
			g.taken[place] = true
			return place
		}
	}
}

func (g *grid) table(a *vec.Arena) table.Table {
	t := &sparseTable{rows: len(g.paths)}
	for c, name := range g.names {
		a.Poll()
		values, rows := make([]vec.Value, len(g.cells[c])), vec.Alloc[int32](a, len(g.cells[c]))
		for i := range rows {
			rows[i] = int32(g.cells[c][i].row)
		}
		t.add(a, table.Column{Name: name, Type: inferValues(values, name, g.cells[c])}, values, rows)
	}
	values, rows := make([]vec.Value, t.rows), vec.Sequence(a, 0, t.rows)
	for i, name := range g.paths {
		values[i] = vec.Value{Type: vec.Text, Text: name, Null: name == ""}
	}
	t.add(a, table.Column{Name: "path", Type: vec.Text, Hidden: true}, values, rows)
	for i, line := range g.lines {
		values[i] = optionalInt(line, line > 0)
	}
	t.add(a, table.Column{Name: "line", Type: vec.Int, Hidden: true}, values, rows)
	return t
}
