package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/columnar"
	"mqdb/internal/render"
)

const (
	typeWidth        = 16
	contentRuleWidth = 42
)

func showCommand() command {
	return command{
		name: "show", arguments: "DOCUMENT", summary: "Show the blocks of one document",
		details: `DOCUMENT is an ID or a path, as 'mqdb list' prints them. Any format but table gives the
document's rows of the blocks table.`,
		examples: `mqdb show 0
mqdb show docs/guide.md -F jsonl`,
		setup: func(flags *pflag.FlagSet) action {
			from, output := newSource(flags), declareOutputFlags(flags)
			return func(ctx context.Context, a *app, args []string) error {
				if len(args) == 0 {
					return usagef("name a document, by its ID or its path")
				}
				if err := noArguments(args[1:]); err != nil {
					return err
				}
				db, err := from.open(ctx, a, nil)
				if err != nil {
					return err
				}
				defer db.Close()
				doc, err := findDocument(ctx, db, args[0])
				if err != nil {
					return err
				}
				if output.Format != render.Table {
					return a.printQuery(ctx, db, *output, "SELECT * FROM blocks WHERE document_id = ?", doc.id)
				}
				return a.printOutline(ctx, db, doc)
			}
		},
	}
}

type document struct {
	id, blocks        int64
	path, title, tags string
}

func findDocument(ctx context.Context, db *mqdb.DB, name string) (*document, error) {
	column, key := "path", any(filepath.ToSlash(filepath.Clean(name)))
	if id, err := strconv.ParseInt(name, 10, 64); err == nil {
		column, key = "id", id
	}
	var doc *document
	err := eachBatch(ctx, db, func(batch arrow.Record) error {
		if batch.NumRows() > 0 {
			doc = &document{intAt(batch, 0, 0), intAt(batch, 1, 0), textAt(batch, 2, 0), textAt(batch, 3, 0), textAt(batch, 4, 0)}
		}
		return nil
	}, "SELECT id, block_count, path, title, tags FROM documents WHERE "+column+" = ?", key)
	if err == nil && doc == nil {
		err = fmt.Errorf("no document has the %s %v; 'mqdb list' shows them all", column, key)
	}
	return doc, err
}

func (a *app) printOutline(ctx context.Context, db *mqdb.DB, doc *document) error {
	var b strings.Builder
	if doc.path != "" {
		b.WriteString(a.screen.Paint(render.Bold, render.Line(doc.path)) + "\n")
	}
	for _, fact := range [][2]string{
		{"title", doc.title}, {"tags", strings.ReplaceAll(doc.tags, ",", ", ")}, {"blocks", fmt.Sprint(doc.blocks)},
	} {
		if fact[1] != "" {
			fmt.Fprintf(&b, "%-8s%s\n", fact[0], a.screen.Fit(fact[1], 8))
		}
	}
	if doc.blocks == 0 {
		return a.print(b.String())
	}

	digits := len("post")
	err := eachBatch(ctx, db, func(batch arrow.Record) error {
		digits = max(digits, len(fmt.Sprint(intAt(batch, 0, 0))))
		return nil
	}, "SELECT max(post) FROM blocks WHERE document_id = ?", doc.id)
	if err != nil {
		return err
	}
	line := func(pre, post any, color, kind, content string) {
		kind = pad(kind, typeWidth)
		text := fmt.Sprintf("%*v  %*v  %s  %s", digits, pre, digits, post,
			a.screen.Paint(color, kind), a.screen.Fit(content, 2*digits+render.Width(kind)+6))
		b.WriteString(strings.TrimRight(text, " ") + "\n")
	}
	b.WriteString("\n")
	line("pre", "post", "", "type", "content")
	line(rule(digits), rule(digits), "", rule(typeWidth), rule(contentRuleWidth))
	return eachBatch(ctx, db, func(batch arrow.Record) error {
		for block, err := range columnar.BlockRows(batch) {
			if err != nil {
				return err
			}
			color, kind := render.Dim, strings.TrimSpace(block.Type.String()+" "+render.Line(block.Lang))
			if block.Type == columnar.Heading {
				color, kind = render.Cyan, fmt.Sprintf("heading H%d", block.Depth)
			}
			line(block.Pre, block.Post, color, kind, block.Content)
		}
		defer b.Reset()
		return a.print(b.String())
	}, "SELECT pre, post, block_type, depth, lang, content FROM blocks WHERE document_id = ?", doc.id)
}
