package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/pflag"
)

const helpWidth = 100

func helpCommand() command {
	return command{
		name: "help", arguments: "[COMMAND]", summary: "Print the help of a command",
		examples: "mqdb help sql",
		setup:    func(*pflag.FlagSet) action { return runHelp },
	}
}

func runHelp(_ context.Context, a *app, args []string) error {
	if len(args) == 0 {
		return a.print(overview())
	}
	if err := noArguments(args[1:]); err != nil {
		return err
	}
	c, err := findCommand(args[0])
	if err != nil {
		return err
	}
	return a.print(c.help())
}

func overview() string {
	var b strings.Builder
	b.WriteString("mqdb queries Markdown files with SQL.\n\nUsage: mqdb COMMAND [ARGUMENTS] [FLAGS]\n\nCommands:\n")
	for _, c := range commands() {
		fmt.Fprintf(&b, "  %-8s %s\n", c.name, c.summary)
	}
	b.WriteString(`
Flags:
  -h, --help      print this help; after a command, its own
  -V, --version   print the version

Examples:
  mqdb sql "SELECT path, content FROM blocks WHERE depth = 1" docs/
  mqdb index docs/ -r
  mqdb sql "SELECT block_type, count(*) FROM blocks GROUP BY block_type"
  mqdb export -o blocks.arrow
`)
	return b.String()
}

func (c command) help() string {
	flags, _ := c.flags()
	var b strings.Builder
	fmt.Fprintf(&b, "%s.\n\nUsage: mqdb %s [FLAGS]\n\n", c.summary, strings.TrimSpace(c.name+" "+c.arguments))
	if c.details != "" {
		b.WriteString(c.details + "\n\n")
	}
	fmt.Fprintf(&b, "Flags:\n%s\nExamples:\n", flags.FlagUsagesWrapped(helpWidth))
	for line := range strings.SplitSeq(c.examples, "\n") {
		b.WriteString("  " + line + "\n")
	}
	return b.String()
}
