// Package render prints query results, as text in several formats or as an
// Arrow stream. Every format is streamed, and nothing is allocated for a cell.
//
// All text formats but the table are a [layout]: fixed text around cells, and a
// rule for escaping. The table has to measure its rows before it prints them.
package render

import (
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow/array"

	"mqdb/arrowexport"
)

// Table is the name of the default format.
const Table = "table"

// Formats returns the names that Options.Format takes.
func Formats() []string {
	return []string{Table, "json", "jsonl", "csv", "tsv", "markdown", "html", "arrow"}
}

// Screen describes where output goes. The zero Screen is a file or a pipe.
type Screen struct {
	Terminal bool
	// Width is the number of columns that a table is cut to, or 0 for no limit.
	Width int
	Color bool
}

// Options say how results are printed.
type Options struct {
	Screen
	Format string
	// NoFormulaGuard leaves text that looks like a formula as it is in CSV and TSV.
	NoFormulaGuard bool
	// Footer gives the line under a table, in place of "(N rows)".
	Footer func(rows int64) string
	// Bare prints one column of text as it is, in the formats that [bareLayout] has.
	Bare bool
}

// Printer prints one result after another.
type Printer struct {
	opts    Options
	out     output
	printed bool
}

// NewPrinter returns a Printer that writes to w.
func NewPrinter(w io.Writer, opts Options) *Printer {
	return &Printer{opts: opts, out: output{w: w, terminal: opts.Terminal}}
}

// Print writes a whole result before it returns. If records fails before its
// first batch nothing is written. If it fails later, whatever would mark the
// output as whole is left out.
func (p *Printer) Print(records array.RecordReader) error {
	schema := records.Schema()
	l, bare := bareLayout(p.opts.Format)
	if bare && p.opts.Bare {
		return l.print(&p.out, records)
	}
	switch p.opts.Format {
	case Table:
		return printTable(p.out.w, records, p.opts)
	case "arrow":
		if p.opts.Terminal {
			return errors.New("the arrow format is binary: send it to a file or a pipe")
		}
		_, err := arrowexport.WriteStream(p.out.w, records)
		return err
	case "json":
		l = jsonLayout(schema)
	case "jsonl":
		l = jsonLinesLayout(schema)
	case "csv":
		l = csvLayout(schema, !p.opts.NoFormulaGuard)
	case "tsv":
		l = tsvLayout(schema, !p.opts.NoFormulaGuard)
	case "markdown":
		l = markdownLayout(schema, p.printed)
	case "html":
		l = htmlLayout(schema)
	default:
		return fmt.Errorf("unknown format %q", p.opts.Format)
	}
	p.printed = true
	return l.print(&p.out, records)
}
