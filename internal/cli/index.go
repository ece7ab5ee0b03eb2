package cli

import (
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
)

// mostFilesListed is the size of the largest run that names each file. In a
// longer list the warnings would be lost.
const mostFilesListed = 20

func indexCommand() command {
	return command{
		name: "index", arguments: "PATH...", summary: "Read Markdown files into a store",
		details: `A folder gives its .md, .markdown and .mdx files. A file named outright is always read, and -
is standard input. A file that cannot be read is named and skipped, and the exit status is 1.`,
		examples: `mqdb index docs/ -r
mqdb index README.md DESIGN.md -o notes.mq-db
mqdb index . -r --exclude drafts --exclude '*.mdx'`,
		setup: func(flags *pflag.FlagSet) action {
			var store string
			var opts mqdb.IndexOptions
			flags.StringVarP(&store, "output", "o", defaultStore, "the store's `FILE`")
			flags.VarP(parsed[string]{&store, func(s string) (string, error) { return s, nil }}, "db", "d", "the same as --output `FILE`")
			flags.BoolVarP(&opts.Recursive, "recursive", "r", false, "enter the folders below those named")
			declareFileFlags(flags, &opts)
			return func(ctx context.Context, a *app, paths []string) error {
				return runIndex(ctx, a, store, paths, opts)
			}
		},
	}
}

func runIndex(ctx context.Context, a *app, store string, paths []string, opts mqdb.IndexOptions) error {
	if len(paths) == 0 {
		return usagef("name the files or folders to index")
	}
	if store == mqdb.Memory || store == "" {
		return usagef("index needs a file to write; 'mqdb sql QUERY PATH' queries files without one")
	}
	bar := newProgress(a.console)
	opts.Stdin, opts.Report = a.stdin, a.report
	opts.Progress = func(at mqdb.Progress) {
		if at.TotalFiles > mostFilesListed {
			bar.update(at)
		} else if !at.Skipped {
			a.console.message(render.Green, "✓", at.Path)
		}
	}
	summary, err := mqdb.Index(ctx, store, paths, opts)
	bar.clear()
	if err != nil {
		return err
	}
	skipped := ""
	switch {
	case summary.Skipped > 0:
		skipped = fmt.Sprintf(" (%d skipped)", summary.Skipped)
	case summary.Documents == 0 && opts.Recursive:
		a.console.warning("found no Markdown files")
	case summary.Documents == 0:
		a.console.warning("found no Markdown files; -r also reads the folders below")
	}
	return a.print(fmt.Sprintf("Indexed %s → %s%s\n", render.Count(summary.Documents, "file"), render.Line(store), skipped))
}
