package cli

import (
	"context"
	"strings"

	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
	"mqdb/internal/vfs"
)

func sqlCommand() command {
	return command{
		name: "sql", arguments: "[QUERY] [PATH...]", summary: "Run SQL on a store, or straight on Markdown files",
		details: `Statements come from QUERY, from --file, or else from standard input. They run in order, and the
first error ends the run. With a PATH no store is used: the files, and the folders with all
below them, are read into memory. - is standard input. SHOW TABLES lists the tables.`,
		examples: `mqdb sql "SELECT block_type, count(*) FROM blocks GROUP BY block_type"
mqdb sql "SELECT path, content FROM blocks WHERE depth = 1" docs/
mqdb sql "SELECT path, title FROM documents" -F csv > titles.csv
mqdb sql --write-back "UPDATE tasks SET checked = true WHERE text = 'Ship it'"
mqdb sql --file report.sql --db notes.mq-db -F json
cat README.md | mqdb sql "SELECT content FROM blocks WHERE lang = 'sh'" -`,
		setup: func(flags *pflag.FlagSet) action {
			from, file, output := newSource(flags), declareQueryFile(flags), declareOutputFlags(flags)
			from.declareQueryFlags()
			from.declareAttachFlag()
			from.declareWriteBackFlags()
			return func(ctx context.Context, a *app, args []string) error {
				script, paths, err := a.readQuery(ctx, *file, args)
				if err != nil {
					return err
				}
				// A semicolon inside a literal is misjudged, which costs only memory.
				if strings.Contains(strings.TrimRight(script, "; \t\r\n"), ";") {
					from.keepCache()
				}
				db, err := from.open(ctx, a, paths)
				if err != nil {
					return err
				}
				defer db.Close()
				return runScript(ctx, db, script, a.printer(*output))
			}
		},
	}
}

func runScript(ctx context.Context, db *mqdb.DB, script string, printer *render.Printer) error {
	// Once nobody reads, results are dropped. The statements that change data
	// still run, or the exit status would claim work that was not done.
	closed := false
	for result, err := range db.Script(ctx, script) {
		if err == nil && result.HasRows() && !closed {
			err = printer.Print(result)
		}
		if vfs.IsClosedPipe(err) {
			closed = true
		} else if err != nil {
			return err
		}
	}
	return nil
}
