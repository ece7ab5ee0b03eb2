package cli

import (
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
)

// onStore is the setup of a command that works on a store's file as a whole.
func onStore(run func(ctx context.Context, a *app, store string, options mqdb.Options, args []string) error) func(*pflag.FlagSet) action {
	return func(flags *pflag.FlagSet) action {
		var options mqdb.Options
		store := flags.StringP("db", "d", defaultStore, "the store's `FILE`")
		keys := declareStoreFlags(flags, &options)
		return func(ctx context.Context, a *app, args []string) error {
			options.Warn, options.Passphrase = a.console.warning, keys.supply(ctx, a)
			return run(ctx, a, *store, options, args)
		}
	}
}

func checkCommand() command {
	return command{
		name: "check", summary: "Verify every page, chain, index and table of a store",
		details:  "It prints ok, or else each fault and exits with status 1. It changes nothing.",
		examples: "mqdb check\nmqdb check --db notes.mq-db",
		setup: onStore(func(ctx context.Context, a *app, store string, options mqdb.Options, args []string) error {
			if err := storeOnly(args); err != nil {
				return err
			}
			faults, err := mqdb.Check(ctx, store, options)
			const mostListed = 100
			for _, fault := range faults[:min(len(faults), mostListed)] {
				a.console.error(fault.Error())
			}
			switch {
			case err != nil:
				return err
			case len(faults) > 0:
				return fmt.Errorf("%s has %s; `mqdb vacuum` mends indexes and lists, and `mqdb index --rebuild` blocks", store, render.Count(len(faults), "fault"))
			default:
				return a.print("ok\n")
			}
		}),
	}
}

func vacuumCommand() command {
	return command{
		name: "vacuum", summary: "Write a store anew, compactly, and rebuild its indexes",
		details:  "Documents keep their ids. The old file stays in place until the new one is whole.",
		examples: "mqdb vacuum\nmqdb vacuum --db notes.mq-db",
		setup: onStore(func(ctx context.Context, a *app, store string, options mqdb.Options, args []string) error {
			if err := storeOnly(args); err != nil {
				return err
			}
			before, after, err := mqdb.Vacuum(ctx, store, options)
			if err != nil {
				return err
			}
			return a.print(fmt.Sprintf("Vacuumed %s: %s → %d\n", render.Line(store), render.Count(before, "page"), after))
		}),
	}
}

func backupCommand() command {
	return command{
		name: "backup", arguments: "DEST", summary: "Copy a store, even while others write it",
		details:  "The copy is one file, and holds the last commit. Only another store is ever overwritten.",
		examples: "mqdb backup copy.mq-db\nmqdb backup --db notes.mq-db notes-copy.mq-db",
		setup: onStore(func(ctx context.Context, a *app, store string, options mqdb.Options, args []string) error {
			if len(args) != 1 || args[0] == "" || args[0] == mqdb.Memory {
				return usagef("name one file to write")
			}
			if err := mqdb.Backup(ctx, store, args[0], options); err != nil {
				return err
			}
			return a.print(fmt.Sprintf("Backed up %s → %s\n", render.Line(store), render.Line(args[0])))
		}),
	}
}
