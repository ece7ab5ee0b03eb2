package cli

import (
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
)

func rekeyCommand() command {
	return command{
		name: "rekey", arguments: "[STORE]", summary: "Change a store's passphrase, or encrypt a plain store",
		details: `The store is written anew under a new key, and the old file stays in place until the new one is
whole. A passphrase that no file or variable gives is asked for. Backups keep their old passphrase,
and programs that have the store open must open it again.`,
		examples: `MQDB_NEW_PASSWORD='first one' mqdb rekey notes-copy.mq-db
MQDB_PASSWORD='first one' MQDB_NEW_PASSWORD='second one' mqdb rekey --db notes-copy.mq-db`,
		setup: func(flags *pflag.FlagSet) action {
			var options mqdb.Options
			store := flags.StringP("db", "d", defaultStore, "the store's `FILE`")
			keys := declareStoreFlags(flags, &options)
			keys.next = declareSecret(flags, "new-password-file", newPasswordVariable, "read the new passphrase from this `FILE`")
			return func(ctx context.Context, a *app, args []string) error {
				if len(args) > 0 && !flags.Changed("db") {
					*store, args = args[0], args[1:]
				}
				if err := noArguments(args); err != nil {
					return err
				}
				options.Warn, options.Passphrase = a.console.warning, keys.supply(ctx, a)
				if err := mqdb.Rekey(ctx, *store, options); err != nil {
					return err
				}
				return a.print(fmt.Sprintf("Encrypted %s under a new key\n", render.Line(*store)))
			}
		},
	}
}
