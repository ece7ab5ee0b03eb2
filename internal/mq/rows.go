package mq

import (
	"slices"
	"strings"

	"mqdb/columnar"
	"mqdb/internal/mq/document"
	"mqdb/internal/mq/value"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// The columns that are read, in the order of columnNames.
const (
	colDocument = iota
	colType
	colContent
	colPre
	colPost
	colProperties
	colStartLine
	colStartColumn
	colEndLine
	colEndColumn
	colPath
)

var columnNames = [...]string{
	"document_id", "block_type", "content", "pre", "post", "properties", "start_line", "start_col", "end_line", "end_col", "path",
}

// source reads documents from the blocks table.
type source struct {
	blocks table.Table
	budget *vec.Budget
	pushdown
}

func (s *source) column(name string) int {
	return slices.IndexFunc(s.blocks.Columns(), func(c table.Column) bool { return c.Name == name })
}

func oneOf[T any](column int, values []T, convert func(T) vec.Value) table.Condition {
	condition := table.Condition{Column: column, Op: table.In}
	for _, v := range values {
		condition.Values = append(condition.Values, convert(v))
	}
	return condition
}

func (s *source) ofTypes(types ...columnar.BlockType) table.Condition {
	return oneOf(s.column("block_type"), types, func(t columnar.BlockType) vec.Value { return vec.TextValue(t.String()) })
}

// conditions returns the plan as the indexes take it.
func (s *source) conditions() (conditions []table.Condition) {
	if s.types != nil {
		conditions = append(conditions, s.ofTypes(s.types...))
	}
	if s.Depths != nil {
		conditions = append(conditions, oneOf(s.column("depth"), s.Depths, vec.IntValue))
	}
	if s.Languages != nil {
		conditions = append(conditions, oneOf(s.column("lang"), s.Languages, vec.TextValue))
	}
	return conditions
}

func (s *source) scan(conditions ...table.Condition) (table.Scan, error) {
	columns := make([]int, len(columnNames))
	for i, name := range columnNames {
		columns[i] = s.column(name)
	}
	return s.blocks.Scan(columns, conditions, nil)
}

// reader cuts morsels into documents, on one goroutine.
type reader struct {
	*source
	arena *vec.Arena
	// id, path and rows are the document so far. The first owned rows hold copies of their text.
	id    int64
	path  string
	rows  []document.Row
	owned int
}

// read passes on the documents of a morsel. Each is good until visit returns.
func (r *reader) read(scan table.Scan, morsel int, visit func(*document.Document) error) error {
	defer r.arena.Release(r.arena.Mark())
	r.rows, r.owned = r.rows[:0], 0
	err := scan.Read(r.arena, morsel, func(batch *vec.Batch) error {
		columns, err := batch.Columns(r.arena)
		if err != nil {
			return err
		}
		for i, id := range columns[colDocument].Ints[:batch.Len] {
			if id != r.id {
				if err := r.flush(visit); err != nil {
					return err
				}
			}
			if len(r.rows) == 0 {
				r.id, r.path = id, columns[colPath].Text(i)
			}
			r.rows = append(r.rows, rowAt(columns, i))
		}
		// The last document may go on in the next batch, which reuses this one's memory.
		for r.path = strings.Clone(r.path); r.owned < len(r.rows); r.owned++ {
			row := &r.rows[r.owned]
			row.Content, row.Properties = strings.Clone(row.Content), strings.Clone(row.Properties)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return r.flush(visit)
}

func (r *reader) flush(visit func(*document.Document) error) error {
	if len(r.rows) == 0 {
		return nil
	}
	d := &document.Document{Path: r.path, Rows: r.rows, Wanted: r.wanted, Relevant: r.relevant, BlocksOnly: r.Kinds&inlineKinds == 0}
	if r.types != nil && r.Kinds&inlineKinds == 0 {
		d.Definitions = r.definitions
	}
	r.rows, r.owned = r.rows[:0], 0
	return visit(d)
}

func rowAt(columns []*vec.Vector, i int) document.Row {
	t, _ := columnar.ParseBlockType(columns[colType].Text(i))
	row := document.Row{
		Type: t, Content: columns[colContent].Text(i), Properties: columns[colProperties].Text(i),
		Pre: columns[colPre].Ints[i], Post: columns[colPost].Ints[i],
	}
	if !columns[colStartLine].IsNull(i) {
		at := func(column int) uint32 { return uint32(columns[column].Ints[i]) }
		row.Span = columnar.Span{StartLine: at(colStartLine), StartCol: at(colStartColumn), EndLine: at(colEndLine), EndCol: at(colEndColumn)}
	}
	return row
}

// definitions reads the current document's definitions and footnotes, which
// only the rare heading or cell with brackets in it asks for.
func (r *reader) definitions() (rows []document.Row) {
	inner := reader{source: r.source, arena: vec.NewArena(r.budget)}
	defer inner.arena.Close()
	scan, err := r.scan(r.ofTypes(columnar.Definition, columnar.Footnote), oneOf(r.column("document_id"), []int64{r.id}, vec.IntValue))
	for morsel := 0; err == nil && morsel < scan.Morsels(); morsel++ {
		// As the last document of its morsel, it has copies of its text.
		err = inner.read(scan, morsel, func(d *document.Document) error {
			rows = append(rows, d.Rows...)
			return nil
		})
	}
	if err != nil {
		panic(&value.Stop{Err: err})
	}
	return rows
}
