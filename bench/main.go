// Command bench measures mqdb beside its peers, on the same rows and threads in
// one run, and prints medians and ratios as Markdown. docs/benchmarks.md gives
// the method.
package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// config is the command line, and the files that the sections share.
type config struct {
	corpus, queries, chart string
	scale, runs, threads   int
	sections               []string
	mqdb, python           string
	serveTime              time.Duration

	// work is a temporary folder. The corpus in it, at its scale, has sourceBytes in all.
	work        string
	sourceBytes int64
	sourceFiles int
}

func (c *config) path(name string) string { return filepath.Join(c.work, name) }
func (c *config) store() string           { return c.path("corpus.mq-db") }

// sections are the parts of the report, in order.
var sections = []struct {
	name string
	run  func(*config) error
}{
	{"index", benchIndex},
	{"queries", benchQueries},
	{"export", benchExport},
	{"mq-db", benchMQDB},
	{"start", benchStart},
	{"serve", benchServe},
	{"mq", benchMQ},
	{"search", benchSearch},
	{"tables", benchTables},
	{"edits", benchEdits},
}

// workers are what the harness runs as processes of its own. A child's peak
// memory counts from its parent's, so the harness itself must stay small.
var workers = map[string]func(args []string) error{
	"resident": serveQueries,
	"goldmark": parseWithGoldmark,
}

func main() {
	var err error
	if len(os.Args) > 1 && workers[os.Args[1]] != nil {
		err = workers[os.Args[1]](os.Args[2:])
	} else {
		err = run(parseFlags())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func parseFlags() *config {
	c := &config{}
	var names []string
	for _, section := range sections {
		names = append(names, section.name)
	}
	pflag.StringVar(&c.corpus, "corpus", "", "a folder of Markdown (default: a seeded, generated one)")
	pflag.IntVar(&c.scale, "scale", 1, "how many copies of the corpus to use")
	pflag.IntVar(&c.runs, "runs", 11, "timed runs of each measurement")
	pflag.IntVar(&c.threads, "threads", runtime.GOMAXPROCS(0), "threads for every engine")
	pflag.StringVar(&c.queries, "queries", "", "a file of queries in the form of bench/queries.sql, to run in place of those")
	pflag.StringVar(&c.chart, "chart", "", "an SVG file to draw the queries' ratios in")
	pflag.StringSliceVar(&c.sections, "only", names, "the sections to run")
	pflag.StringVar(&c.mqdb, "mqdb", "bin/mqdb", "the binary to measure")
	pflag.StringVar(&c.python, "python", ".venv/bin/python", "a Python with duckdb, pyarrow and markdown-query, beside the DuckDB CLI")
	pflag.DurationVar(&c.serveTime, "serve-time", 30*time.Second, "how long the serve section loads the server")
	pflag.Parse()
	for _, name := range c.sections {
		if !slices.Contains(names, name) || min(c.scale, c.runs, c.threads) < 1 {
			fmt.Fprintln(os.Stderr, "bench: counts start at 1, and the sections are", strings.Join(names, ", "))
			os.Exit(2)
		}
	}
	return c
}

func run(c *config) (err error) {
	if c.work, err = os.MkdirTemp("", "mqdb-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(c.work)
	for _, name := range []string{"GOMAXPROCS", "RAYON_NUM_THREADS"} {
		if err := os.Setenv(name, strconv.Itoa(c.threads)); err != nil {
			return err
		}
	}
	if err := c.prepareCorpus(); err != nil {
		return err
	}
	if _, err := c.index().once(); err != nil {
		return err
	}
	fmt.Printf("%d files, %s of Markdown, %d threads, medians of %d runs (%s, %s/%s)\n",
		c.sourceFiles, megabytes(c.sourceBytes), c.threads, c.runs, runtime.Version(), runtime.GOOS, runtime.GOARCH)
	for _, section := range sections {
		if !slices.Contains(c.sections, section.name) {
			continue
		}
		if err := section.run(c); err != nil {
			return fmt.Errorf("%s: %w", section.name, err)
		}
	}
	return nil
}
