package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
)

func mqCommand() command {
	return command{
		name: "mq", arguments: "[PROGRAM] [PATH...]", summary: "Run an mq program on a store, or straight on Markdown files",
		details: `The program comes from PROGRAM, from --file, or else from standard input, and runs on each node of
each document. With a PATH no store is used: the files, and the folders with all below them, are
read into memory. - is standard input. The default format prints a result a line; markdown and
html put each document's results together.`,
		examples: `mqdb mq '.h2 | to_text'
mqdb mq '.code("rust")' docs/ -F markdown
mqdb mq -A 'section::sections | section::titles' README.md
cat README.md | mqdb mq '.link.url' - -F json
mqdb mq -n 'range(1, 4) | map(fn(x): x * x;)'`,
		setup: func(flags *pflag.FlagSet) action {
			c := &mqFlags{from: newSource(flags)}
			flags.StringVarP(&c.file, "file", "f", "", "read the program from `FILE`; every argument is then a PATH")
			flags.BoolVarP(&c.NullInput, "null-input", "n", false, "run once on None, and read no store")
			flags.BoolVarP(&c.Aggregate, "aggregate", "A", false, "give the program each document's nodes as one array")
			flags.BoolVarP(&c.Update, "update", "U", false, "print whole documents with the results in place; no file is changed")
			flags.StringVarP(&c.Separator, "separator", "S", "", "print the results of this `PROGRAM` before each document's")
			flags.BoolVar(&c.list, "list", false, "list the selectors and functions")
			c.output = declareOutputFlags(flags)
			c.from.declareQueryFlags()
			return c.run
		},
	}
}

type mqFlags struct {
	mqdb.MQOptions
	from   *source
	output *render.Options
	file   string
	list   bool
}

func (c *mqFlags) run(ctx context.Context, a *app, args []string) error {
	if c.list {
		if err := noArguments(args); err != nil {
			return err
		}
		if c.output.Format != render.Table {
			return usagef("--list has no other format")
		}
		return a.print(mqLibrary())
	}
	program, paths, err := a.readQuery(ctx, c.file, args)
	if err != nil {
		return err
	}
	if c.NullInput {
		if len(paths) > 0 || c.from.flags.Changed("db") || c.Update || c.Separator != "" {
			return usagef("-n reads no documents, so it takes no PATH, --db, -U or -S")
		}
		c.from.store = mqdb.Memory
	}
	db, err := c.from.open(ctx, a, paths)
	if err != nil {
		return err
	}
	defer db.Close()
	return a.printMQ(ctx, db, program, c.MQOptions, *c.output)
}

// printMQ runs a program and prints its results in any format.
func (a *app) printMQ(ctx context.Context, db *mqdb.DB, program string, opts mqdb.MQOptions, output render.Options) error {
	switch {
	case output.Format == "html":
		opts.Format = mqdb.MQHTML
	case output.Format == "markdown" || opts.Update:
		opts.Format = mqdb.MQMarkdown
	}
	result, err := db.MQ(ctx, program, opts)
	if err != nil {
		return err
	}
	defer result.Release()
	output.Bare = true
	return a.printer(output).Print(result)
}

func mqLibrary() string {
	const usageWidth = 36
	var list strings.Builder
	family := ""
	for _, b := range mqdb.MQBuiltins() {
		if b.Family != family {
			family = b.Family
			fmt.Fprintf(&list, "\n%s:\n", family)
		}
		fmt.Fprintf(&list, "  %s  %s\n", pad(b.Usage, usageWidth), b.Help)
	}
	return strings.TrimPrefix(list.String(), "\n")
}
