package cli

import (
	"context"

	"github.com/spf13/pflag"

	"mqdb/internal/render"
)

const (
	listQuery      = "SELECT id, path, title, tags FROM documents"
	listTableQuery = `SELECT id AS "ID", coalesce(path, title, '') AS "Path / Title", block_count AS "Blocks",
		coalesce(replace(tags, ',', ', '), '') AS "Tags" FROM documents`
)

func listCommand() command {
	return command{
		name: "list", summary: "List the documents of a store",
		details: "Any format but table gives the columns id, path, title and tags.",
		examples: `mqdb list
mqdb list --db notes.mq-db -F json`,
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
				if output.Format != render.Table {
					return a.printQuery(ctx, db, *output, listQuery)
				}
				output.Footer = func(rows int64) string { return render.Count(rows, "document") }
				return a.printQuery(ctx, db, *output, listTableQuery)
			}
		},
	}
}
