package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
)

const statsQuery = `
	SELECT 'store' AS section, 'documents' AS name, count(*) AS "count" FROM documents
	UNION ALL SELECT 'store', 'blocks', count(*) FROM blocks
	UNION ALL SELECT 'store', 'bytes', ?
	UNION ALL SELECT 'block_type', block_type, count(*) FROM blocks GROUP BY block_type
	UNION ALL SELECT 'lang', lang, count(*) FROM blocks WHERE lang IS NOT NULL GROUP BY lang
	ORDER BY 1, 3 DESC, 2`

// mostBars is the length of a chart on a terminal. Every block type has a place in it.
const mostBars = 15

func statsCommand() command {
	return command{
		name: "stats", summary: "Count a store's documents, block types and code languages",
		details: "Any format but table gives the columns section (block_type, lang or store), name and count.",
		examples: `mqdb stats
mqdb stats --db notes.mq-db -F csv`,
		setup: func(flags *pflag.FlagSet) action {
			from, output := newSource(flags), declareOutputFlags(flags)
			return func(ctx context.Context, a *app, args []string) error {
				if err := storeOnly(args); err != nil {
					return err
				}
				db, err := from.open(ctx, a, nil)
				if err != nil {
					return err
				}
				defer db.Close()
				size, err := db.Size(ctx)
				if err != nil {
					return err
				}
				if output.Format != render.Table {
					return a.printQuery(ctx, db, *output, statsQuery, size)
				}
				return a.printStats(ctx, db, size)
			}
		},
	}
}

type tally struct {
	name  string
	count int64
}

func (a *app) printStats(ctx context.Context, db *mqdb.DB, size int64) error {
	sections, totals := map[string][]tally{}, map[string]int64{}
	err := eachBatch(ctx, db, func(batch arrow.Record) error {
		for row := range int(batch.NumRows()) {
			section, name, count := textAt(batch, 0, row), textAt(batch, 1, row), intAt(batch, 2, row)
			if section == "store" {
				totals[name] = count
			} else {
				sections[section] = append(sections[section], tally{render.Line(name), count})
			}
		}
		return nil
	}, statsQuery, size)
	if err != nil {
		return err
	}
	return a.print(fmt.Sprintf("Documents  %d\nBlocks     %d\nStore      %s\n%s%s",
		totals["documents"], totals["blocks"], formatSize(totals["bytes"]),
		a.chart("Block types", sections["block_type"]), a.chart("Code languages", sections["lang"])))
}

// chart draws each tally, the largest first, as its share of them all.
func (a *app) chart(title string, tallies []tally) string {
	if len(tallies) == 0 {
		return ""
	}
	var total int64
	for _, t := range tallies {
		total += t.count
	}
	shown := tallies
	if a.screen.Terminal {
		shown = tallies[:min(len(tallies), mostBars)]
	}
	digits := len(fmt.Sprint(tallies[0].count))
	var b strings.Builder
	fmt.Fprintf(&b, "\n%s\n%s\n", a.screen.Paint(render.Bold, title), rule(typeWidth+barWidth+digits+len("    (100%)")))
	for _, t := range shown {
		fmt.Fprintf(&b, "%s %s  %*d (%.0f%%)\n", pad(t.name, typeWidth),
			a.screen.Paint(render.Cyan, bar(t.count, total)), digits, t.count, 100*share(t.count, total))
	}
	if more := len(tallies) - len(shown); more > 0 {
		b.WriteString(a.screen.Paint(render.Dim, fmt.Sprintf("and %d more; -F csv lists them all", more)) + "\n")
	}
	return b.String()
}
