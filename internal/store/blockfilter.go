package store

import (
	"math"
	"slices"

	"mqdb/columnar"
	"mqdb/index"
	"mqdb/internal/table"
	"mqdb/internal/table/col"
	"mqdb/internal/vec"
)

// Guesses at how many of the rows have one given content, or path.
const (
	contentShare = 0.01
	pathShare    = 0.001
)

// textSet is the values that a text column's conditions leave. Nil is all of
// them, and NULL too.
type textSet map[string]bool

func (s textSet) narrow(values []vec.Value) textSet {
	kept := make(textSet, len(values))
	for _, value := range values {
		if s.contains(value.Text) {
			kept[value.Text] = true
		}
	}
	return kept
}

func (s textSet) contains(text string) bool { return s == nil || s[text] }

// blockFilter is the conditions on the blocks table, merged column by column.
type blockFilter struct {
	ids, documents, pre, post, types, depths index.IntSet

	langs, contents, paths textSet
	hashes                 []uint64 // of contents
	searches               []*search
	scores                 []scoreBound
}

func (t *blocksTable) filter(conditions []table.Condition) rowFilter {
	all := index.AllInts()
	f := &blockFilter{ids: all, documents: all, pre: all, post: all, types: all, depths: all, searches: t.searches}
	for _, c := range conditions {
		switch c.Column {
		case col.ID:
			narrow(&f.ids, c)
		case col.DocumentID:
			narrow(&f.documents, c)
		case col.Pre:
			narrow(&f.pre, c)
		case col.Post:
			narrow(&f.post, c)
		case col.Depth:
			narrow(&f.depths, c)
		case col.Type:
			f.types.KeepValues(typeCodes(c.Values))
		case col.Lang:
			f.langs = f.langs.narrow(c.Values)
			delete(f.langs, "") // It stands for NULL.
		case col.Content:
			f.contents = f.contents.narrow(c.Values)
		case col.Path:
			f.paths = f.paths.narrow(c.Values)
		default:
			f.scores = append(f.scores, scoreBound{t.searches[c.Column-col.OfBlocks], c.Values[0].Float})
		}
	}
	// No block starts after its end, so a bound on post cuts the run of rows too.
	f.pre.KeepRange(index.Range{Min: math.MinInt64, Max: f.post.Bounds().Max})
	// Only code has a language, and only a heading a depth.
	if f.langs != nil && f.types.Contains(int64(columnar.Code)) ||
		!f.depths.Contains(0) && f.types.Contains(int64(columnar.Heading)) {
		f.types = all
	}
	for content := range f.contents {
		f.hashes = append(f.hashes, index.HashOf(content))
	}
	return f
}

func typeCodes(names []vec.Value) (codes []int64) {
	for _, name := range names {
		if t, known := columnar.ParseBlockType(name.Text); known {
			codes = append(codes, int64(t))
		}
	}
	return codes
}

// estimate takes the narrowest condition of each kind and not their product,
// since they go together: a language implies code, and pre follows id.
func (f *blockFilter) estimate(s *segment) float64 {
	rows := min(s.zone.Types.Count(f.types.Contains), s.zone.Depths.Count(f.depths.Contains))
	if f.langs != nil {
		rows = min(rows, s.zone.Langs.Count(f.langs.contains))
	}
	share := min(f.ids.Share(s.idRange()), f.documents.Share(s.zone.Documents),
		f.pre.Share(s.zone.Pre.Shift(s.preBase)), f.post.Share(s.zone.Post.Shift(s.preBase)))
	if f.contents != nil {
		share *= min(1, contentShare*float64(len(f.contents)))
	}
	if f.paths != nil {
		share *= min(1, pathShare*float64(len(f.paths)))
	}
	for _, bound := range f.scores {
		if bound.above >= 0 && bound.places[s] == nil {
			return 0
		}
		share *= min(1, float64(bound.having+1)/float64(len(bound.places)*s.blocks+1))
	}
	return float64(rows) * share
}

// apply goes from the cheapest index to the dearest, and reads none once no row is left.
func (f *blockFilter) apply(r *reader, a *vec.Arena) (vec.Source, int) {
	r.rows.Reset(r.blocks)
	f.applyIntervals(r)
	if f.paths != nil && r.hasRows() {
		r.keepPaths(f.paths)
	}
	if f.contents != nil && r.hasRows() {
		r.keepHashed(f.hashes)
	}
	if f.langs != nil {
		keepTallied(r, secLangBitmaps, &r.zone.Langs, f.langs.contains)
	}
	keepTallied(r, secDepthBitmaps, &r.zone.Depths, f.depths.Contains)
	keepTallied(r, secTypeBitmaps, &r.zone.Types, f.types.Contains)
	if r.hasRows() && f.post.Share(r.zone.Post.Shift(r.preBase)) < 1 {
		post := r.ints(secPost)
		r.rows.KeepIf(func(_ int, row int32) bool { return f.post.Contains(r.preBase + post.At(int(row))) })
	}
	if f.contents != nil && r.hasRows() {
		if content := r.blockColumn(a, col.Content, r.rows.Rows()); content != nil {
			// A cached column comes as codes that are the rows being filtered.
			// KeepIf tests each before it writes over it.
			r.rows.KeepIf(func(i int, _ int32) bool { return f.contents[content.Text(i)] })
		}
	}
	for _, bound := range f.scores {
		r.keepScored(a, bound)
	}
	return blockSource{r, f.searches}, r.blocks
}

func (r *reader) hasRows() bool { return r.err == nil && r.rows.Len() > 0 }

func (f *blockFilter) applyIntervals(r *reader) {
	if f.ids.Share(r.idRange()) < 1 {
		r.rows.KeepSorted(func(row int) int64 { return r.idBase + int64(row) }, &f.ids)
	}
	if r.hasRows() && f.pre.Share(r.zone.Pre.Shift(r.preBase)) < 1 {
		pre := r.ints(secPre)
		r.rows.KeepSorted(func(row int) int64 { return r.preBase + pre.At(row) }, &f.pre)
	}
	if r.hasRows() && f.documents.Share(r.zone.Documents) < 1 {
		ids := r.ints(secID)
		r.rows.KeepSorted(func(row int) int64 { return ids.At(r.documentOf(row)) }, &f.documents)
	}
}

// documentOf returns a block's row among the segment's documents.
func (r *reader) documentOf(row int) int {
	document := r.ints(secDocument).At(row)
	if !r.require(secDocument, document >= 0 && document < int64(r.documents)) {
		return 0
	}
	return int(document)
}

// keepPaths keeps the blocks of the documents that have some paths.
func (r *reader) keepPaths(wanted textSet) {
	paths := r.texts(secPath, vec.Text, r.documents)
	var documents []int64
	for i := 0; paths != nil && i < paths.Len; i++ {
		if !paths.IsNull(i) && wanted[paths.Text(i)] {
			documents = append(documents, int64(i))
		}
	}
	set := index.AllInts()
	if set.KeepValues(documents); len(documents) == 0 {
		r.rows.Reset(0)
	} else {
		r.rows.KeepSorted(r.ints(secDocument).At, &set)
	}
}

func (r *reader) keepHashed(hashes []uint64) {
	hash := fetch(r, part(secContentHash), func() (*index.Hash, int) {
		data := r.bytes(secContentHash)
		hash, err := index.DecodeHash(data, r.blocks)
		r.require(secContentHash, err == nil)
		return hash, len(data)
	})
	if r.err != nil {
		return
	}
	var err error
	if r.candidates, err = hash.Candidates(r.candidates, hashes); r.require(secContentHash, err == nil) {
		r.rows.KeepAny(r.candidates)
	}
}

// keepTallied keeps the rows whose value is wanted, by a column's bitmaps.
func keepTallied[K int64 | string](r *reader, sec section, tally *index.Tally[K], wanted func(K) bool) {
	if !r.hasRows() || tally.Count(wanted) == r.blocks {
		return
	}
	// The bitmaps are expanded to lists of rows, which one value's scan can hand
	// on as they are. Only the cache has a use for those of the other values.
	lists := *fetch(r, part(sec), func() (*[][]int32, int) {
		lists := make([][]int32, len(tally.Keys))
		for code, key := range tally.Keys {
			if r.cached != nil || wanted(key) {
				lists[code] = vec.Alloc[int32](r.home(), tally.Rows[code])
			}
		}
		r.require(sec, index.Bitmaps(r.bytes(sec)).Decode(lists, r.blocks) == nil)
		const sliceHeader = 24
		return &lists, 4*r.blocks + sliceHeader*len(lists)
	})
	if r.err != nil {
		return
	}
	r.lists = r.lists[:0]
	for code, key := range tally.Keys {
		if wanted(key) {
			r.lists = append(r.lists, lists[code])
		}
	}
	r.rows.KeepAny(r.lists...)
}

func (*blockFilter) skipped(r *reader) int {
	rows, skipped := r.rows.Rows(), r.documents
	if len(rows) == 0 {
		return skipped
	}
	firstRows := r.ints(secFirstRow)
	for next := 1; len(rows) > 0 && next < r.documents; next++ {
		if end := firstRows.At(next); int64(rows[0]) < end {
			skipped--
			passed, _ := slices.BinarySearch(rows, int32(end))
			rows = rows[passed:]
		}
	}
	return skipped - min(len(rows), 1)
}
