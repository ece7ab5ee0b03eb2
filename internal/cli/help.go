package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/pflag"
)

const (
	helpWidth  = 80
	flagsWidth = 28
)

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
		fmt.Fprintf(&b, "  %-11s %s\n", c.name, c.summary)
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
	var b strings.Builder
	fmt.Fprintf(&b, "%s.\n\nUsage: mqdb %s [FLAGS]\n\n", c.summary, strings.TrimSpace(c.name+" "+c.arguments))
	if c.details != "" {
		b.WriteString(wrap(c.details, 0) + "\n\n")
	}
	b.WriteString("Flags:\n")
	// pflag's own listing would put [=true|false] after every switch.
	flags, _ := c.flags()
	flags.VisitAll(func(f *pflag.Flag) {
		short := "    "
		if f.Shorthand != "" {
			short = "-" + f.Shorthand + ", "
		}
		value, usage := pflag.UnquoteUsage(f)
		if f.NoOptDefVal != "" {
			value = ""
		} else if f.DefValue != "" && f.DefValue != "[]" {
			usage += " (default " + f.DefValue + ")"
		}
		b.WriteString(pad("  "+short+"--"+f.Name+" "+value+" ", flagsWidth) + wrap(usage, flagsWidth) + "\n")
	})
	b.WriteString("\nExamples:\n")
	for line := range strings.SplitSeq(c.examples, "\n") {
		b.WriteString("  " + line + "\n")
	}
	return b.String()
}

// wrap fills lines with text that starts, and goes on, at a column.
func wrap(text string, indent int) string {
	var lines []string
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last >= 0 && indent+len(lines[last])+1+len(word) <= helpWidth {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n"+strings.Repeat(" ", indent))
}
