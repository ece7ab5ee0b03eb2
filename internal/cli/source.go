package cli

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
)

const defaultStore = "store.mq-db"

// source is the flags that say what a command queries, and within which limits.
type source struct {
	flags   *pflag.FlagSet
	store   string
	options mqdb.Options
	files   mqdb.IndexOptions
	refresh bool
	dryRun  bool
	attach  []string
	keys    *passphrases
}

// newSource declares --db.
func newSource(flags *pflag.FlagSet) *source {
	s := &source{flags: flags, options: mqdb.Options{CacheBytes: -1}}
	flags.StringVarP(&s.store, "db", "d", defaultStore, "the store's `FILE`, or :memory: for an empty one")
	s.keys = declareStoreFlags(flags, &s.options)
	return s
}

// declareStoreFlags adds the flags of every command that opens a store.
func declareStoreFlags(flags *pflag.FlagSet, opts *mqdb.Options) *passphrases {
	flags.Var(parsed[time.Duration]{&opts.BusyTimeout, parseBusyTimeout}, "busy-timeout",
		"wait this `TIME` for another writer (default 5s)")
	declareRecoveryFlag(flags, &opts.Recovery)
	return declarePasswordFlag(flags)
}

func declareRecoveryFlag(flags *pflag.FlagSet, recovery *mqdb.Recovery) {
	flags.Var(parsed[mqdb.Recovery]{recovery, parseRecovery}, "recovery-mode",
		"the `MODE` for a damaged log: strict (default) fails, permissive salvages")
}

// keepCache lets statements share what they read. For a single one a cache only costs.
func (s *source) keepCache() { s.options.CacheBytes = 0 }

// declareQueryFlags adds the flags of a command that runs the user's query, on a store or on files.
func (s *source) declareQueryFlags() {
	s.flags.Var(parsed[time.Duration]{&s.options.Timeout, parseTimeout}, "timeout",
		"stop a statement after this `TIME`: 30, 500ms, 2m")
	s.flags.Var(parsed[int64]{&s.options.MemoryLimit, parseSize}, "memory-limit",
		"stop a statement that needs over this `SIZE` (default half of RAM)")
	s.flags.BoolVar(&s.refresh, "refresh", false, "first bring the store up to date with its files")
	declareFileFlags(s.flags, &s.files, &s.options.Threads)
}

// declareAttachFlag adds --attach, for a command that runs SQL.
func (s *source) declareAttachFlag() {
	s.flags.StringArrayVar(&s.attach, "attach", nil, "read another store's tables as NAME.table, given `FILE:NAME`; may be repeated")
}

// declareFileFlags adds the flags that say which Markdown files are read, and how.
func declareFileFlags(flags *pflag.FlagSet, opts *mqdb.IndexOptions, threads *int) {
	flags.Var(parsed[int]{threads, parseThreads}, "threads", "work on `N` threads (default one for each core)")
	flags.StringArrayVar(&opts.Exclude, "exclude", nil, "leave out files and folders that match `GLOB`; may be repeated")
	flags.BoolVar(&opts.NoIgnore, "no-ignore", false, "also read hidden folders, node_modules and what .gitignore ignores")
	flags.StringVar(&opts.Encoding, "encoding", "", "the `NAME` of the encoding of files that are not Unicode")
	flags.Var(parsed[int64]{&opts.MaxFileSize, parseSize}, "max-file-size", "skip files over this `SIZE` (default 64MB)")
	flags.Var(parsed[bool]{&opts.GFM, parseDialect}, "dialect", "`NAME` is all (default) for admonitions, callouts, {#id} and MDX, or gfm for none")
	flags.BoolVar(&opts.NoSpans, "no-spans", false, "do not keep the lines and columns of blocks")
}

// open reads paths into memory, or opens the store if there are none.
func (s *source) open(ctx context.Context, a *app, paths []string) (*mqdb.DB, error) {
	for _, attachment := range s.attach {
		if at := strings.LastIndexByte(attachment, ':'); at < 1 || at == len(attachment)-1 {
			return nil, usagef("--attach takes FILE:NAME, not %q", attachment)
		}
	}
	if s.refresh && (len(paths) > 0 || s.store == mqdb.Memory) {
		return nil, usagef("--refresh applies to a store's file, and none is used")
	}
	db, err := s.openMain(ctx, a, paths)
	if err != nil {
		return nil, err
	}
	if s.refresh {
		bar := newProgress(a.console)
		_, err = db.Refresh(ctx, mqdb.Observer{Progress: bar.update, Report: a.report})
		bar.clear()
	}
	for i := 0; err == nil && i < len(s.attach); i++ {
		at := strings.LastIndexByte(s.attach[i], ':')
		err = db.Attach(ctx, s.attach[i][:at], s.attach[i][at+1:])
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

func (s *source) openMain(ctx context.Context, a *app, paths []string) (*mqdb.DB, error) {
	s.options.Warn, s.options.Passphrase = a.console.warning, s.keys.supply(ctx, a)
	if s.dryRun {
		s.options.WriteBack, s.options.DryRun = true, diffWriter{a}
	}
	if len(paths) == 0 {
		for _, name := range []string{"exclude", "no-ignore", "encoding", "max-file-size", "no-spans", "dialect"} {
			if s.flags.Changed(name) {
				return nil, usagef("--%s applies to Markdown files, and no PATH is given", name)
			}
		}
		return mqdb.Open(s.store, s.options)
	}
	if s.flags.Changed("db") {
		return nil, usagef("give --db or a PATH (%q), not both", paths[0])
	}
	bar := newProgress(a.console)
	defer bar.clear()
	s.files.Recursive, s.files.Stdin, s.files.Report, s.files.Progress = true, a.stdin, a.report, bar.update
	load := func(ctx context.Context, _ *app, paths []string) (*mqdb.DB, mqdb.Summary, error) {
		return mqdb.Load(ctx, paths, s.files, s.options)
	}
	if s.options.WriteBack {
		load = s.openScratch
	}
	db, summary, err := load(ctx, a, paths)
	if err == nil && summary.Added+summary.Skipped == 0 {
		a.console.warning("found no Markdown files")
	}
	return db, err
}

// report prints what is wrong with a file. A skipped one fails the command, though not at once.
func (a *app) report(d mqdb.Diagnostic) {
	if !d.Skipped {
		a.console.warning(d.String())
		return
	}
	a.failedWithoutStopping = true
	d.Message = strings.TrimPrefix(d.Message, "skipped: ")
	a.console.message(render.Red, "skipped:", d.String())
}
