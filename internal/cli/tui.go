package cli

import (
	"context"
	"errors"

	"github.com/spf13/pflag"

	"mqdb/internal/tui"
)

func tuiCommand() command {
	return command{
		name: "tui", arguments: "[PATH...]", summary: "Browse documents and run queries on a full screen",
		details: "? lists the keys, and q quits. With a PATH the files are read, and no store is used.",
		examples: `mqdb tui
mqdb tui docs/ --mode mq`,
		setup: func(flags *pflag.FlagSet) action {
			from, mode := declareSessionFlags(flags)
			return func(ctx context.Context, a *app, paths []string) error {
				if !a.stdinIsTerminal || !a.screen.Terminal || isDumbTerminal() {
					return usagef("tui needs a terminal; 'mqdb repl' takes piped input")
				}
				db, err := from.open(ctx, a, paths)
				if err != nil {
					return err
				}
				err = tui.Run(ctx, db, tui.Config{MQ: *mode == "mq", DivertWarnings: a.console.divert})
				return errors.Join(err, db.Close())
			}
		},
	}
}
