package writeback

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"mqdb/columnar"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// Request is the edits of one document.
type Request struct {
	Document uint32
	Edits    []Edit
}

// Requests turns the rows of an INSERT, UPDATE or DELETE into edits, in the order of their documents.
// Its columns are named as those of blocks and tasks, and after_pre places a new block.
func Requests(blocks table.Table, verb string, columns map[string]*vec.Vector) ([]Request, error) {
	documents := columns["document_id"]
	edits := map[int64][]Edit{}
	for i := range documents.Len {
		if documents.IsNull(i) || documents.Ints[i] < 0 || documents.Ints[i] > math.MaxUint32 {
			return nil, errors.New("a new block needs the document_id of a document")
		}
		edits[documents.Ints[i]] = nil
	}
	ids := slices.Sorted(maps.Keys(edits))
	key := map[bool]string{true: "pre", false: "id"}[verb == "INSERT"]
	keys, err := readKeys(blocks, key, ids)
	if err != nil {
		return nil, err
	}
	for i, document := range documents.Ints {
		edit, err := row{columns, i}.edit(map[string]Verb{"INSERT": Insert, "UPDATE": Update, "DELETE": Delete}[verb], keys[document])
		if err != nil {
			return nil, err
		}
		edits[document] = append(edits[document], edit)
	}
	requests := make([]Request, len(ids))
	for i, id := range ids {
		requests[i] = Request{uint32(id), edits[id]}
	}
	return requests, nil
}

// readKeys returns an ascending column of the blocks of each of some documents.
func readKeys(blocks table.Table, name string, documents []int64) (map[int64][]int64, error) {
	place := func(name string) int {
		return slices.IndexFunc(blocks.Columns(), func(c table.Column) bool { return c.Name == name })
	}
	keys, among := map[int64][]int64{}, table.Condition{Column: place("document_id")}
	if len(documents) == 0 {
		return keys, nil
	}
	for _, id := range documents {
		among.Values = append(among.Values, vec.IntValue(id))
	}
	return keys, table.Each(blocks, []int{among.Column, place(name)}, []table.Condition{among}, func(columns []*vec.Vector) error {
		for i, document := range columns[0].Ints {
			keys[document] = append(keys[document], columns[1].Ints[i])
		}
		return nil
	})
}

type row struct {
	columns map[string]*vec.Vector
	at      int
}

// value returns a column's value, and whether the statement gives that column.
func (r row) value(name string) (vec.Value, bool) {
	if column := r.columns[name]; column != nil {
		return column.Value(r.at), true
	}
	return vec.Value{Null: true}, false
}

func (r row) edit(verb Verb, keys []int64) (edit Edit, err error) {
	edit.Verb = verb
	for _, name := range []string{"content", "checked", "block_type"} {
		if value, given := r.value(name); given && value.Null {
			return edit, fmt.Errorf("%s needs a value, and cannot be NULL", name)
		}
	}
	if value, given := r.value("content"); given {
		edit.Content = &value.Text
	}
	if value, given := r.value("lang"); given {
		edit.Lang = &value.Text
	}
	if value, given := r.value("depth"); given {
		edit.Depth = new(int(value.Int))
	}
	if value, given := r.value("checked"); given {
		edit.Checked = new(value.Int != 0)
	}
	if verb != Insert {
		id, _ := r.value("id")
		edit.Block, _ = slices.BinarySearch(keys, id.Int)
		return edit, nil
	}
	kind, _ := r.value("block_type")
	var known bool
	if edit.Type, known = columnar.ParseBlockType(kind.Text); !known {
		return edit, fmt.Errorf("%q is not a block_type", kind.Text)
	}
	switch after, _ := r.value("after_pre"); {
	case after.Null:
		edit.Block = End
	case after.Int == 0:
		edit.Block = Start
	default:
		if edit.Block, known = slices.BinarySearch(keys, after.Int); !known {
			document, _ := r.value("document_id")
			return edit, fmt.Errorf("document %d has no block whose pre is %d", document.Int, after.Int)
		}
	}
	return edit, nil
}
