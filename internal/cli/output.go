package cli

import (
	"context"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
)

// declareOutputFlags adds the flags of a command that prints rows.
func declareOutputFlags(flags *pflag.FlagSet) *render.Options {
	opts := &render.Options{Format: render.Table}
	flags.VarP(parsed[string]{&opts.Format, parseFormat}, "format", "F",
		"print in this `FORMAT`: table (default), json, jsonl, csv, tsv, markdown, html, arrow")
	flags.BoolVar(&opts.NoFormulaGuard, "no-formula-guard", false,
		"in csv and tsv, put no ' before text that a spreadsheet would run")
	return opts
}

func (a *app) printer(opts render.Options) *render.Printer {
	opts.Screen = a.screen
	return render.NewPrinter(a.stdout, opts)
}

// printQuery prints the result of one of the commands' own queries.
func (a *app) printQuery(ctx context.Context, db *mqdb.DB, opts render.Options, query string, args ...any) error {
	result, err := db.Query(ctx, query, args...)
	if err != nil {
		return err
	}
	defer result.Release()
	return a.printer(opts).Print(result)
}

// eachBatch is for a command that lays out a result itself. A batch is valid until visit returns.
func eachBatch(ctx context.Context, db *mqdb.DB, visit func(arrow.Record) error, query string, args ...any) error {
	result, err := db.Query(ctx, query, args...)
	if err != nil {
		return err
	}
	defer result.Release()
	for result.Next() {
		if err := visit(result.Record()); err != nil {
			return err
		}
	}
	return result.Err()
}

func intAt(batch arrow.Record, column, row int) int64 {
	return batch.Column(column).(*array.Int64).Value(row)
}

// textAt returns a copy of a text value, and "" for NULL.
func textAt(batch arrow.Record, column, row int) string {
	values := batch.Column(column).(*array.String)
	if values.IsNull(row) {
		return ""
	}
	return strings.Clone(values.Value(row))
}

func pad(line string, width int) string {
	return line + strings.Repeat(" ", max(width-render.Width(line), 0))
}

func rule(width int) string { return strings.Repeat("─", width) }
