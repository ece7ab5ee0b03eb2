package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
)

const (
	defaultLintDepth = 2
	defaultRule      = "heading-then-list"
	allRules         = "all"
)

func lintCommand() command {
	return command{
		name: "lint", arguments: "[PATH...]", summary: "Check the structure of the documents",
		details: `Each finding is a line of the form path:line: message, and any finding makes the exit status 1.
A rule of your own is a .sql file with one query, whose columns are path, line and message.
With a PATH the files are read, and no store is used.`,
		examples: `mqdb lint --depth 2
mqdb lint docs/ --rule heading-then-list -F json
mqdb lint --list-rules`,
		setup: func(flags *pflag.FlagSet) action {
			depth := defaultLintDepth
			names := flags.StringArray("rule", nil, "check the rule with this `NAME`, or all, or a FILE.sql; may be repeated (default "+defaultRule+")")
			flags.Var(parsed[int]{&depth, parseDepth}, "depth", "the level `N` of the headings that "+defaultRule+" checks (default 2)")
			list := flags.Bool("list-rules", false, "print the built-in rules")
			from, output := newSource(flags), declareOutputFlags(flags)
			flags.Lookup("format").Usage = "print rows in this `FORMAT`: " + strings.Join(render.Formats(), ", ")
			from.declareQueryFlags()
			from.declareAttachFlag()
			return func(ctx context.Context, a *app, paths []string) error {
				if *list {
					return a.listRules(mqdb.Rules(depth))
				}
				rules, err := a.chooseRules(ctx, mqdb.Rules(depth), *names)
				if err != nil {
					return err
				}
				if len(rules) > 1 {
					from.keepCache()
				}
				db, err := from.open(ctx, a, paths)
				if err != nil {
					return err
				}
				defer db.Close()
				findings, err := db.Lint(ctx, rules...)
				if err != nil {
					return err
				}
				if len(findings) > 0 {
					a.failedWithoutStopping = true
				}
				if flags.Changed("format") {
					return a.printFindingRows(findings, *output)
				}
				return a.printFindings(findings, rules)
			}
		},
	}
}

func parseDepth(s string) (int, error) {
	n, err := strconv.Atoi(s)
	if err != nil || n < 1 || n > 6 {
		return 0, errors.New("want a level from 1 to 6")
	}
	return n, nil
}

func (a *app) listRules(rules []mqdb.Rule) error {
	var b strings.Builder
	for _, rule := range rules {
		fmt.Fprintf(&b, "%-24s%s\n", rule.Name, rule.Help)
	}
	return a.print(b.String())
}

func ruleNames(rules []mqdb.Rule) []string {
	names := make([]string, len(rules))
	for i, rule := range rules {
		names[i] = rule.Name
	}
	return names
}

// chooseRules returns the named rules, each once.
func (a *app) chooseRules(ctx context.Context, builtin []mqdb.Rule, names []string) (rules []mqdb.Rule, err error) {
	if len(names) == 0 {
		names = []string{defaultRule}
	}
	known := ruleNames(builtin)
	for _, name := range names {
		var chosen []mqdb.Rule
		switch at, extension := slices.Index(known, name), filepath.Ext(name); {
		case at >= 0:
			chosen = builtin[at : at+1]
		case name == allRules:
			chosen = builtin
		case strings.EqualFold(extension, ".sql"):
			query, err := a.readQueryFile(ctx, name)
			if err != nil {
				return nil, err
			}
			chosen = []mqdb.Rule{{Name: strings.TrimSuffix(filepath.Base(name), extension), Help: name, Query: query}}
		default:
			return nil, usagef("unknown rule %q%s; --list-rules shows them all", name, hint(name, known))
		}
		for _, rule := range chosen {
			if !slices.Contains(rules, rule) {
				rules = append(rules, rule)
			}
		}
	}
	return rules, nil
}

// printFindings prints a line for each finding, and then on standard error a count for each rule.
func (a *app) printFindings(findings []mqdb.Finding, rules []mqdb.Rule) error {
	var b strings.Builder
	counts := map[string]int{}
	for _, finding := range findings {
		counts[finding.Rule]++
		b.WriteString(render.Line(finding.String()) + "\n")
	}
	if err := a.print(b.String()); err != nil {
		return err
	}
	for _, rule := range rules {
		if n := counts[rule.Name]; n > 0 {
			a.console.message(render.Red, "✗", fmt.Sprintf("%s (%s)", render.Count(n, "violation"), rule.Help))
			delete(counts, rule.Name)
		}
	}
	if len(findings) == 0 {
		a.console.message(render.Green, "✓", "No violations of "+strings.Join(ruleNames(rules), ", "))
	}
	return nil
}

func (a *app) printFindingRows(findings []mqdb.Finding, output render.Options) error {
	text, integer := arrow.BinaryTypes.String, arrow.PrimitiveTypes.Int64
	fields := []arrow.Field{{Name: "path", Type: text}, {Name: "line", Type: integer}, {Name: "rule", Type: text}, {Name: "message", Type: text}}
	rows := make([][]any, len(findings))
	for i, f := range findings {
		rows[i] = []any{nullIfZero(f.Path), nullIfZero(f.Line), f.Rule, f.Message}
	}
	return a.printer(output).Print(render.Records(fields, rows))
}

func nullIfZero[T comparable](value T) any {
	var zero T
	if value == zero {
		return nil
	}
	return value
}
