package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/arrowexport"
	"mqdb/internal/render"
)

func exportCommand() command {
	return command{
		name: "export", arguments: "[QUERY] [PATH...] -o FILE", summary: "Write a result as Arrow or Parquet, for pandas, DuckDB or Spark",
		details: `The extension picks the format: .arrow and .feather an IPC file, .arrows an IPC stream,
.parquet Parquet.
QUERY is SELECT * FROM blocks by default. With a PATH the files are read, and no store is used.`,
		examples: `mqdb export -o blocks.arrow
mqdb export "SELECT path, lang, content FROM blocks WHERE block_type = 'code'" -o code.feather
mqdb export "SELECT * FROM documents" docs/ -o documents.parquet`,
		setup: func(flags *pflag.FlagSet) action {
			output := flags.StringP("output", "o", "", "the `FILE` to write")
			from, file := newSource(flags), declareQueryFile(flags)
			from.declareQueryFlags()
			from.declareAttachFlag()
			return func(ctx context.Context, a *app, args []string) error {
				if *output == "" {
					return usagef("name the file to write with -o")
				}
				if len(args) == 0 && *file == "" {
					args = []string{"SELECT * FROM blocks"}
				}
				query, paths, err := a.readQuery(ctx, *file, args)
				if err != nil {
					return err
				}
				if sameFile(*output, from.store) {
					return fmt.Errorf("%s is the store itself: export to another file", *output)
				}
				db, err := from.open(ctx, a, paths)
				if err != nil {
					return err
				}
				defer db.Close()
				return a.export(ctx, db, query, *output)
			}
		},
	}
}

func (a *app) export(ctx context.Context, db *mqdb.DB, query, path string) error {
	result, err := db.Query(ctx, query)
	if err != nil {
		return err
	}
	defer result.Release()
	if !result.HasRows() {
		return errors.New("the statement has no result to export")
	}
	rows, err := arrowexport.WriteFile(path, result)
	if errors.Is(err, arrowexport.ErrExtension) {
		return usageError{err.Error()}
	}
	if err != nil {
		return err
	}
	return a.print(fmt.Sprintf("Exported %s → %s\n", render.Count(rows, "row"), render.Line(path)))
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}
