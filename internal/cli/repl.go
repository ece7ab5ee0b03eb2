package cli

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"mqdb/internal/render"
	"mqdb/internal/repl"
)

func replCommand() command {
	return command{
		name: "repl", arguments: "[PATH...]", summary: "Run SQL and mq at a prompt",
		details: `SQL runs when a line ends in a semicolon. .help lists the commands, Tab completes names, and Ctrl-C
clears the line or cancels the query. Piped input runs to its end, and any error makes the exit
status 1. With a PATH the files are read, and no store is used.`,
		examples: `mqdb repl
mqdb repl docs/ --mode mq
mqdb repl --db notes.mq-db -F csv < report.sql`,
		setup: func(flags *pflag.FlagSet) action {
			from, mode := declareSessionFlags(flags)
			from.declareWriteBackFlags()
			output := declareOutputFlags(flags)
			return func(ctx context.Context, a *app, paths []string) error {
				db, err := from.open(ctx, a, paths)
				if err != nil {
					return err
				}
				config := repl.Config{
					MQ: *mode == "mq", Output: *output, In: a.stdin, Out: a.stdout,
					Screen: func() render.Screen { return screenOf(os.Stdout) },
					Note:   a.console.print, Error: a.console.error,
					ReadFile: a.readQueryFile, ParseFormat: parseFormat,
				}
				if a.stdinIsTerminal && a.screen.Terminal {
					config.Terminal = &repl.Terminal{History: historyPath(from.keys.asked), OnInterrupt: a.interrupts.divert}
				}
				failed, err := repl.Run(ctx, db, config)
				a.failedWithoutStopping = config.Terminal == nil && (failed || a.failedWithoutStopping)
				return errors.Join(err, db.Close())
			}
		},
	}
}

// declareSessionFlags adds the flags of a command that takes one query after another from a person.
func declareSessionFlags(flags *pflag.FlagSet) (from *source, mode *string) {
	mode = new(string)
	flags.VarP(parsed[string]{mode, parseMode}, "mode", "m", "start in this `LANGUAGE`: sql (default) or mq")
	from = newSource(flags)
	from.declareQueryFlags()
	from.declareAttachFlag()
	from.keepCache()
	return from, mode
}

func parseMode(s string) (string, error) {
	if mode := strings.ToLower(s); mode == "sql" || mode == "mq" {
		return mode, nil
	}
	return "", errors.New("want sql or mq")
}

// historyPath returns "" if no history is to be kept. Statements quote the data, so
// those on an encrypted store are kept only where the user has said.
func historyPath(encrypted bool) string {
	if path, set := os.LookupEnv("MQDB_HISTORY"); set || encrypted {
		return path
	}
	if state := os.Getenv("XDG_STATE_HOME"); state != "" {
		return filepath.Join(state, "mqdb", "history")
	}
	if home, err := os.UserHomeDir(); err == nil {
		return filepath.Join(home, ".local", "state", "mqdb", "history")
	}
	return ""
}
