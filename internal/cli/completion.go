package cli

import (
	"context"
	"embed"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
)

// completeRequest is the hidden command by which a shell's script asks for
// candidates. The scripts know no command or flag, and so never go out of date.
const completeRequest = "__complete"

//go:embed completion
var completionScripts embed.FS

func shells() []string { return []string{"bash", "zsh", "fish"} }

func completionCommand() command {
	return command{
		name: "completion", arguments: "bash|zsh|fish", summary: "Print the script that completes mqdb's arguments in a shell",
		details: `Load it from the shell's start-up file: eval "$(mqdb completion bash)", likewise for zsh after
compinit, or: mqdb completion fish | source`,
		examples: "mqdb completion bash > mqdb.bash",
		setup: func(*pflag.FlagSet) action {
			return func(_ context.Context, a *app, args []string) error {
				if len(args) != 1 || !slices.Contains(shells(), args[0]) {
					return usagef("name one shell: %s", strings.Join(shells(), ", "))
				}
				script, err := completionScripts.ReadFile("completion/mqdb." + args[0])
				if err != nil {
					return err
				}
				return a.print(string(script))
			}
		},
	}
}

type candidate struct{ word, help string }

// complete prints what the last of the words could be, one a line, with any help
// after a tab. If it prints nothing, the shell offers the names of files.
func (a *app) complete(words []string) error {
	if len(words) == 0 {
		return nil
	}
	var b strings.Builder
	typed := words[len(words)-1]
	for _, c := range candidates(words[:len(words)-1], typed) {
		if strings.HasPrefix(c.word, typed) {
			b.WriteString(strings.TrimSuffix(c.word+"\t"+c.help, "\t") + "\n")
		}
	}
	return a.print(b.String())
}

func candidates(before []string, typed string) (all []candidate) {
	if len(before) == 0 && strings.HasPrefix(typed, "-") {
		return []candidate{{"--help", "print the help"}, {"--version", "print the version"}}
	}
	if len(before) == 0 || slices.Equal(before, []string{"help"}) {
		for _, c := range commands() {
			all = append(all, candidate{c.name, c.summary})
		}
		return all
	}
	c, err := findCommand(before[0])
	if err != nil || slices.Contains(before, "--") {
		return nil
	}
	flags, _ := c.flags()
	// Bash makes three words of --flag=value.
	before = slices.DeleteFunc(slices.Clone(before), func(word string) bool { return word == "=" })
	if f := findFlag(flags, before[len(before)-1]); f != nil && f.NoOptDefVal == "" {
		return plainCandidates("", flagValues(f.Name))
	}
	if name, _, joined := strings.Cut(typed, "="); joined && findFlag(flags, name) != nil {
		return plainCandidates(name+"=", flagValues(findFlag(flags, name).Name))
	}
	if strings.HasPrefix(typed, "-") {
		flags.VisitAll(func(f *pflag.Flag) {
			_, usage := pflag.UnquoteUsage(f)
			all = append(all, candidate{"--" + f.Name, usage})
		})
	} else if c.name == "completion" {
		all = plainCandidates("", shells())
	}
	return all
}

func findFlag(flags *pflag.FlagSet, word string) *pflag.Flag {
	if name, isLong := strings.CutPrefix(word, "--"); isLong {
		return flags.Lookup(name)
	}
	if len(word) == 2 && word[0] == '-' {
		return flags.ShorthandLookup(word[1:])
	}
	return nil
}

// flagValues returns the values of a flag that has only a few.
func flagValues(name string) []string {
	switch name {
	case "format":
		return render.Formats()
	case "mode":
		return []string{"sql", "mq"}
	case "recovery-mode":
		return recoveryModes
	case "rule":
		return append(ruleNames(mqdb.Rules(defaultLintDepth)), allRules)
	default:
		return nil
	}
}

func plainCandidates(prefix string, words []string) (all []candidate) {
	for _, word := range words {
		all = append(all, candidate{word: prefix + word})
	}
	return all
}
