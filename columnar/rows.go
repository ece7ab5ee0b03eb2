package columnar

import (
	"fmt"
	"iter"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
)

// BlockRow is a view of one row of the blocks table. Its strings point into the
// record batch: clone any that must outlive it.
type BlockRow struct {
	ID, DocumentID int64
	Type           BlockType
	Content        string
	// Pre and Post are store-wide.
	Pre, Post int64
	Depth     int64
	Lang      string
	// Properties is a JSON object.
	Properties string
}

// BlockRows yields the rows of a record batch of the blocks table, without
// copying or allocating for any. Columns are found by name. A field stays zero
// where its column is absent or NULL. The sequence ends after an error.
func BlockRows(batch arrow.Record) iter.Seq2[BlockRow, error] {
	return func(yield func(BlockRow, error) bool) {
		var err error
		ints := func(name string) func(int) int64 { return reader[int64, *array.Int64](batch, name, &err) }
		texts := func(name string) func(int) string { return reader[string, *array.String](batch, name, &err) }
		id, document, pre, post, depth := ints("id"), ints("document_id"), ints("pre"), ints("post"), ints("depth")
		kind, content, lang, properties := texts("block_type"), texts("content"), texts("lang"), texts("properties")
		if err != nil {
			yield(BlockRow{}, err)
			return
		}
		for i := range int(batch.NumRows()) {
			row := BlockRow{
				ID: id(i), DocumentID: document(i), Content: content(i),
				Pre: pre(i), Post: post(i), Depth: depth(i), Lang: lang(i), Properties: properties(i),
			}
			if name := kind(i); name != "" {
				var known bool
				if row.Type, known = ParseBlockType(name); !known {
					yield(BlockRow{}, fmt.Errorf("%q is not a block type", name))
					return
				}
			}
			if !yield(row, nil) {
				return
			}
		}
	}
}

type arrayOf[T any] interface {
	arrow.Array
	Value(row int) T
}

// reader returns the getter of a named column, and sets *err if that is not an A.
func reader[T any, A arrayOf[T]](batch arrow.Record, name string, err *error) func(row int) T {
	var zero T
	found := batch.Schema().FieldIndices(name)
	if len(found) == 0 {
		return func(int) T { return zero }
	}
	column := batch.Column(found[0])
	values, ok := column.(A)
	if !ok {
		*err = fmt.Errorf("column %s has type %s, which is not its type in blocks", name, column.DataType())
		return nil
	}
	return func(row int) T {
		if values.IsNull(row) {
			return zero
		}
		return values.Value(row)
	}
}
