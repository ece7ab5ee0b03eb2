package store

import (
	"sync"

	"mqdb/columnar"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

type blockSource struct {
	r        *reader
	searches []*search
}

func (s blockSource) Load(a *vec.Arena, column int, rows []int32) (*vec.Vector, error) {
	if column >= col.OfBlocks {
		v := s.r.scores(a, s.searches[column-col.OfBlocks], rows)
		return v, s.r.err
	}
	v := s.r.blockColumn(a, column, rows)
	return v, s.r.err
}

// blockColumn returns rows of a column of blocks, or nil after an error.
func (r *reader) blockColumn(a *vec.Arena, column int, rows []int32) *vec.Vector {
	switch {
	case column == col.ID && rows != nil:
		return r.ids(a, rows)
	case column == col.HeadingPath:
		// It repeats content without bound, so it belongs on the query's budget.
		return r.headingPaths(a, rows)
	case column == col.Text && rows != nil && (4*len(rows) < r.blocks) && !r.has(partBlockColumns+col.Text):
		// Parsing a whole segment for a few of its rows would not pay.
		return r.plainTexts(a, rows)
	}
	decode := func(r *reader, a *vec.Arena, rows []int32) *vec.Vector { return r.decodeBlockColumn(a, column, rows) }
	v := r.column(a, partBlockColumns+part(column), decode, rows)
	if column == col.Content && v != nil && r.cached != nil && rows != nil {
		v.Prefetch()
	}
	return v
}

func (r *reader) decodeBlockColumn(a *vec.Arena, column int, rows []int32) *vec.Vector {
	switch column {
	case col.ID:
		return r.ids(a, rows)
	case col.DocumentID:
		return r.lookUp(a, r.documentColumn(a, col.DocID, nil), secDocument, rows)
	case col.Type:
		return r.lookUp(a, typeNames(), secType, rows)
	case col.Content:
		return r.contents(a, rows)
	case col.Pre:
		return r.integers(a, secPre, rows, r.preBase)
	case col.Post:
		return r.integers(a, secPost, rows, r.preBase)
	case col.Depth:
		return r.integers(a, secDepth, rows, 0)
	case col.Lang:
		return r.lookUp(a, r.langNames(), secLang, rows)
	case col.Properties:
		return r.lookUp(a, r.texts(secPropertyTexts, vec.JSON, r.propertyTexts), secProperties, rows)
	case col.Path:
		return r.lookUp(a, r.documentColumn(a, col.DocPath, nil), secDocument, rows)
	case col.Text:
		return r.plainTexts(a, rows)
	case col.ParentID:
		return r.parentIDs(a, rows)
	default:
		return r.spans(a, secStartLine+section(column-col.StartLine), rows)
	}
}

// typeNames is the one dictionary that every block_type vector shares.
var typeNames = sync.OnceValue(func() *vec.Vector {
	names := vec.NewText(nil, vec.Text, columnar.NumBlockTypes)
	for t := range columnar.NumBlockTypes {
		names.Add(columnar.BlockType(t).String())
	}
	return names.Finish()
})

func (r *reader) langNames() *vec.Vector {
	return fetch(r, partLangs, func() (*vec.Vector, int) {
		names := vec.NewText(r.home(), vec.Text, len(r.zone.Langs.Keys))
		for _, lang := range r.zone.Langs.Keys {
			if lang == "" {
				names.AddNull()
			} else {
				names.Add(lang)
			}
		}
		v := names.Finish()
		return v, footprint(v)
	})
}

func (r *reader) ids(a *vec.Arena, rows []int32) *vec.Vector {
	v := vec.New(a, vec.Int, count(rows, r.blocks))
	for i := range v.Ints {
		v.Ints[i] = r.idBase + int64(rowAt(rows, i))
	}
	return v
}

func (r *reader) parentIDs(a *vec.Arena, rows []int32) *vec.Vector {
	v := r.integers(a, secParent, rows, 0)
	for i, distance := range v.Ints {
		v.Ints[i] = r.idBase + int64(rowAt(rows, i)) - distance
		if distance == 0 {
			v.SetNull(a, i)
		}
	}
	return v
}

// spans returns one of the four span columns. A block with no span has line 0.
func (r *reader) spans(a *vec.Arena, sec section, rows []int32) *vec.Vector {
	v := r.integers(a, sec, rows, 0)
	if lines := r.ints(secStartLine); lines.Min() == 0 {
		for i := range v.Len {
			if lines.At(rowAt(rows, i)) == 0 {
				v.SetNull(a, i)
			}
		}
	}
	return v
}
