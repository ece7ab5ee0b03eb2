package knowledge

import (
	"cmp"
	"slices"

	"mqdb/columnar"
	"mqdb/exec/function"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

func (s *source) sections() *derived {
	return &derived{
		name: "sections", blocks: s.Blocks(), among: ofTypes(columnar.Heading), rowsEach: 1,
		columns: []column{
			s.copied("document_id", col.DocumentID), s.copied("path", col.Path), s.copied("heading_id", col.ID), s.copied("depth", col.Depth),
			s.copied("title", col.Content), own("slug", vec.Text), own("heading_path", vec.Text), s.copied("pre", col.Pre), s.copied("post", col.Post),
			s.copied("start_line", col.StartLine), own("end_line", vec.Int), own("word_count", vec.Int), own("markdown", vec.Text),
		},
		start: func(bool) deriver { return s.deriveSections },
	}
}

func (s *source) deriveSections(a *vec.Arena, batch *vec.Batch) (rows, error) {
	return rows{origins: vec.Sequence(a, 0, batch.Len), compute: func(a *vec.Arena, name string, rows []int32) (*vec.Vector, error) {
		headings := batch.Select(a, rows)
		switch name {
		case "slug":
			blocks, err := blocksOf(a, headings, col.Properties)
			return vectorOf(a, vec.Text, blocks, func(b *block) vec.Value { return vec.TextValue(b.property("slug")) }), err
		case "heading_path":
			return ownHeadingPaths(a, headings)
		default:
			return s.summarize(a, headings, name)
		}
	}}, nil
}

func ownHeadingPaths(a *vec.Arena, headings *vec.Batch) (*vec.Vector, error) {
	columns, err := headings.Pick([]int{col.HeadingPath, col.Content}).Columns(a)
	if err != nil {
		return nil, err
	}
	const separator = " > "
	paths, size := vec.NewText(a, vec.Text, headings.Len), 0
	for i := range headings.Len {
		size += len(columns[0].Text(i)) + len(separator) + len(columns[1].Text(i))
	}
	paths.Reserve(size)
	for i := range headings.Len {
		if outer := columns[0].Text(i); outer != "" {
			paths.Data = append(append(paths.Data, outer...), separator...)
		}
		paths.Add(columns[1].Text(i))
	}
	return paths.Finish(), nil
}

// summarize computes a column that depends on all the blocks of each section.
func (s *source) summarize(a *vec.Arena, batch *vec.Batch, name string) (*vec.Vector, error) {
	headings, err := blocksOf(a, batch, col.DocumentID, col.Pre, col.Post)
	var blocks []block
	if err == nil && len(headings) > 0 {
		columns := map[string][]int{
			"end_line":   {col.Pre, col.EndLine},
			"word_count": {col.Pre, col.Type, col.Text},
			"markdown":   {col.Pre, col.Post, col.Type, col.Content, col.Depth, col.Properties, col.StartLine, col.EndLine},
		}[name]
		blocks, err = read(a, s.Blocks(), columns, append(spanning(headings), inDocumentsOf(headings))...)
	}
	if err != nil {
		return nil, err
	}
	bounds := func(heading *block) (from, to int) {
		byPre := func(b block, pre int64) int { return cmp.Compare(b.pre, pre) }
		from, _ = slices.BinarySearchFunc(blocks, heading.pre, byPre)
		to, _ = slices.BinarySearchFunc(blocks, max(heading.post, heading.pre+1), byPre)
		return from, to
	}
	switch name {
	case "end_line":
		return vectorOf(a, vec.Int, headings, func(heading *block) vec.Value {
			from, to := bounds(heading)
			last := slices.MaxFunc(blocks[from:to], func(x, y block) int { return cmp.Compare(x.endLine, y.endLine) }).endLine
			return optionalInt(last, last > 0)
		}), nil
	case "word_count":
		before := make([]int64, len(blocks)+1)
		for i := range blocks {
			before[i+1] = before[i] + blocks[i].words()
		}
		return vectorOf(a, vec.Int, headings, func(heading *block) vec.Value {
			from, to := bounds(heading)
			return vec.IntValue(before[to] - before[from])
		}), nil
	}
	texts := vec.NewText(a, vec.Text, len(headings))
	for i := range headings {
		a.Poll()
		from, to := bounds(&headings[i])
		texts.Data = appendMarkdown(texts.Data, blocks[from:to])
		texts.End()
	}
	return texts.Finish(), nil
}

// spanning returns the conditions of lying between the start of the first of some sections and the end of the last.
// Without them, each batch of a long document's headings would read all of it.
func spanning(headings []block) []table.Condition {
	first, last := headings[0].pre, headings[0].pre
	for i := range headings {
		first, last = min(first, headings[i].pre), max(last, headings[i].pre, headings[i].post)
	}
	return []table.Condition{
		{Column: col.Pre, Op: table.GreaterOrEqual, Values: []vec.Value{vec.IntValue(first)}},
		{Column: col.Pre, Op: table.LessOrEqual, Values: []vec.Value{vec.IntValue(last)}},
	}
}

// words counts only in the blocks that a reader sees.
func (b *block) words() int64 {
	if b.kind != columnar.Code && !slices.Contains(inlineTypes, b.kind) {
		return 0
	}
	return int64(function.CountWords(b.text))
}
