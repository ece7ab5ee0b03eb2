package mqdb

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v17/arrow/array"

	"mqdb/columnar"
)

// Block is a row of the blocks table. Its strings are ordinary Go memory, which
// they share with their neighbours: clone the few that you keep out of many.
type Block struct {
	columnar.BlockRow
	Path string
	// Line is where the block starts, or 0 if the store keeps no spans.
	Line int64
}

// BlockQuery chooses blocks. Each method returns a narrower query and leaves its
// receiver as it was, so a query can be kept, extended and run many times at once.
// Whatever the order of the calls, documents are chosen first, then the indexes
// answer for headings and types, and filters see only the blocks that are left.
type BlockQuery struct {
	db         *DB
	documents  []func(Outline) bool
	conditions []string
	args       []any
	filters    []func(Block) bool
	// joins is set once the order of a scan can no longer be relied on.
	joins bool
}

// Blocks returns the query for all blocks.
func (db *DB) Blocks() BlockQuery { return BlockQuery{db: db} }

// Documents keeps the blocks of the documents for which keep is true.
func (q BlockQuery) Documents(keep func(Outline) bool) BlockQuery {
	q.documents = append(slices.Clip(q.documents), keep)
	return q
}

// UnderHeading keeps the blocks in the section of any heading that has exactly
// this text and this depth. A depth of 0 stands for any.
func (q BlockQuery) UnderHeading(text string, depth int) BlockQuery {
	heading := "h.block_type = 'heading' AND h.content = ?"
	if depth != 0 {
		heading += " AND h.depth = " + strconv.Itoa(depth)
	}
	q.joins = true
	return q.where("EXISTS (SELECT 1 FROM blocks h WHERE "+heading+" AND under(b.pre, b.post, h.pre, h.post))", text)
}

// OfType keeps the blocks of any of the types.
func (q BlockQuery) OfType(types ...columnar.BlockType) BlockQuery {
	return q.where("b.block_type IN (" + typeList(types) + ")")
}

// Filter keeps the blocks for which keep is true. It is called on the goroutine that runs the loop.
func (q BlockQuery) Filter(keep func(Block) bool) BlockQuery {
	q.filters = append(slices.Clip(q.filters), keep)
	return q
}

func (q BlockQuery) where(condition string, args ...any) BlockQuery {
	q.conditions, q.args = append(slices.Clip(q.conditions), condition), append(slices.Clip(q.args), args...)
	return q
}

func typeList(types []columnar.BlockType) string {
	names := make([]string, len(types))
	for i, t := range types {
		names[i] = "'" + t.String() + "'"
	}
	return strings.Join(names, ", ")
}

// All yields the blocks in document order, all from one state of the store. An error ends the sequence.
func (q BlockQuery) All(ctx context.Context) iter.Seq2[Block, error] {
	return func(yield func(Block, error) bool) {
		if err := q.each(ctx, func(b Block) bool { return yield(b, nil) }); err != nil {
			yield(Block{}, err)
		}
	}
}

func (q BlockQuery) each(ctx context.Context, yield func(Block) bool) error {
	result, err := q.start(ctx)
	if err != nil {
		return err
	}
	defer result.Release()
	for result.Next() {
		batch, i := result.Record(), 0
		paths, lines := batch.Column(0).(*array.String), batch.Column(1).(*array.Int64)
		for row, err := range columnar.BlockRows(batch) {
			if err != nil {
				return err
			}
			b := Block{BlockRow: row, Path: paths.Value(i), Line: lines.Value(i)}
			if i++; keptByAll(q.filters, b) && !yield(b) {
				return nil
			}
		}
	}
	return result.Err()
}

func keptByAll[T any](filters []func(T) bool, value T) bool {
	return !slices.ContainsFunc(filters, func(keep func(T) bool) bool { return !keep(value) })
}

func (q BlockQuery) start(ctx context.Context) (*Result, error) {
	ctx, interrupt, ended, err := q.db.running.begin(ctx, q.db.options.Timeout)
	if err != nil {
		return nil, err
	}
	v, err := q.db.newView(ctx)
	if err != nil {
		ended()
		return nil, err
	}
	end := func() {
		v.release()
		ended()
	}
	// The caller's functions may panic, and Close would then wait for ever.
	started := false
	defer func() {
		if !started {
			end()
		}
	}()
	if q, err = q.chooseDocuments(ctx, v); err != nil {
		return nil, err
	}
	started = true
	return q.db.readText(ctx, v, q.sql(), q.args, interrupt, end)
}

// chooseDocuments turns the functions that choose documents into a condition.
func (q BlockQuery) chooseDocuments(ctx context.Context, v *view) (BlockQuery, error) {
	if len(q.documents) == 0 {
		return q, nil
	}
	outlines, err := q.db.outlines(ctx, v)
	var ids []string
	for _, outline := range outlines {
		if keptByAll(q.documents, outline) {
			ids = append(ids, strconv.FormatInt(outline.ID, 10))
		}
	}
	return q.where("b.document_id IN (" + strings.Join(ids, ",") + ")"), err
}

func (q BlockQuery) sql() string {
	order := ""
	if q.joins {
		order = " ORDER BY b.id"
	}
	return fmt.Sprintf("SELECT coalesce(b.path, ''), coalesce(b.start_line, 0), b.* FROM blocks b WHERE %s%s",
		strings.Join(append([]string{"true"}, q.conditions...), " AND "), order)
}

// readText is [DB.read] for one of the library's own queries.
func (db *DB) readText(ctx context.Context, v *view, text string, args []any, interrupt, end func()) (*Result, error) {
	params, err := parameters(args)
	if err != nil {
		end()
		return nil, err
	}
	statement, err := parseOne(text)
	if err != nil {
		end()
		return nil, err
	}
	return db.read(ctx, v, statement, params, interrupt, end)
}
