package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
)

// mostFilesListed is the size of the largest run that names each file. In a
// longer list the warnings would be lost.
const mostFilesListed = 20

func indexCommand() command {
	return command{
		name: "index", arguments: "PATH...", summary: "Read Markdown files into a store, or bring it up to date",
		details: `A folder gives its .md, .markdown and .mdx files. A file named outright is always read, and -
is standard input. Only files that have changed are read again, and each keeps its document id.
A file that cannot be read is named and skipped, and the exit status is 1.`,
		examples: `mqdb index docs/ -r
mqdb index README.md DESIGN.md -o notes.mq-db
mqdb index . -r --prune --exclude drafts --exclude '*.mdx'
MQDB_PASSWORD='a long phrase' mqdb index docs/ -r --encrypt -o private.mq-db`,
		setup: func(flags *pflag.FlagSet) action {
			var x indexer
			flags.StringVarP(&x.store, "output", "o", defaultStore, "the store's `FILE`")
			flags.VarP(parsed[string]{&x.store, func(s string) (string, error) { return s, nil }}, "db", "d", "the same as --output `FILE`")
			flags.BoolVarP(&x.files.Recursive, "recursive", "r", false, "enter the folders below those named")
			flags.BoolVar(&x.files.Prune, "prune", false, "drop the store's documents that are not among these files")
			flags.BoolVar(&x.files.Rebuild, "rebuild", false, "drop all documents first; tables and views stay")
			flags.BoolVar(&x.options.Encrypt, "encrypt", false, "encrypt a new store with a passphrase")
			watch := flags.Bool("watch", false, "then keep the store up to date, until interrupted")
			declareFileFlags(flags, &x.files, &x.options.Threads)
			x.keys = declareStoreFlags(flags, &x.options)
			return func(ctx context.Context, a *app, paths []string) error {
				x.app, x.options.Warn, x.options.CacheBytes = a, a.console.warning, -1
				x.options.Passphrase, x.keys.oneStore = x.keys.supply(ctx, a), true
				if err := x.index(ctx, paths); err != nil || !*watch {
					return err
				}
				return x.watch(ctx)
			}
		},
	}
}

type indexer struct {
	*app
	store   string
	files   mqdb.IndexOptions
	options mqdb.Options
	keys    *passphrases
}

func (x *indexer) observer(bar *progress) mqdb.Observer {
	return mqdb.Observer{Report: x.report, Progress: func(at mqdb.Progress) {
		if at.TotalFiles > mostFilesListed {
			bar.update(at)
		} else if !at.Skipped {
			x.console.message(render.Green, "✓", at.Path)
		}
	}}
}

func (x *indexer) index(ctx context.Context, paths []string) error {
	if len(paths) == 0 {
		return usagef("name the files or folders to index")
	}
	if x.store == mqdb.Memory || x.store == "" {
		return usagef("index needs a file to write; 'mqdb sql QUERY PATH' queries files without one")
	}
	if err := x.checkPlainIsMeant(); err != nil {
		return err
	}
	bar := newProgress(x.console)
	x.files.Stdin, x.files.Observer = x.stdin, x.observer(bar)
	summary, err := mqdb.Index(ctx, x.store, paths, x.files, x.options)
	bar.clear()
	if err != nil {
		return err
	}
	files, skipped := summary.Added+summary.Updated+summary.Unchanged, ""
	switch {
	case summary.Skipped > 0:
		skipped = fmt.Sprintf(" (%d skipped)", summary.Skipped)
	case files == 0 && x.files.Recursive:
		x.console.warning("found no Markdown files")
	case files == 0:
		x.console.warning("found no Markdown files; -r also reads the folders below")
	}
	return x.print(fmt.Sprintf("Indexed %s → %s%s\n%s", render.Count(files, "file"), render.Line(x.store), skipped, counts(summary)))
}

// checkPlainIsMeant speaks up if a passphrase is given for a new store that would not be encrypted.
// The variable may be set for other stores, so it only earns a warning.
func (x *indexer) checkPlainIsMeant() error {
	if x.options.Encrypt || !x.keys.isGiven() {
		return nil
	}
	if info, err := os.Stat(x.store); err == nil && info.Size() > 0 {
		return nil
	}
	if x.keys.file != "" {
		return usagef("a new store uses --password-file only with --encrypt")
	}
	x.console.warning(passwordVariable + " is set, but without --encrypt the new store is not encrypted")
	return nil
}

func counts(s mqdb.Summary) string {
	return fmt.Sprintf("%d added, %d updated, %d unchanged, %d removed\n", s.Added, s.Updated, s.Unchanged, s.Removed)
}

// watch ends well when it is interrupted, since there is no other way to end it.
func (x *indexer) watch(ctx context.Context) error {
	db, err := mqdb.Open(x.store, x.options)
	if err != nil {
		return err
	}
	x.console.message(render.Green, "watching", "for changes; Ctrl-C stops")
	bar := newProgress(x.console)
	err = db.Watch(ctx, x.observer(bar), func(summary mqdb.Summary, err error) {
		if bar.clear(); err != nil {
			x.console.error(err.Error())
		} else {
			// The store is kept up whether or not anyone reads this.
			_ = x.print(counts(summary))
		}
	})
	if ctx.Err() != nil {
		err, x.failedWithoutStopping = nil, false
	}
	return errors.Join(err, db.Close())
}
