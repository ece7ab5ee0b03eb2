package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"mqdb"
	"mqdb/internal/render"
)

// The exit statuses of wal-inspect, beyond success.
const (
	exitSkipped = 10
	exitFatal   = 20
)

func walInspectCommand() command {
	return command{
		name: "wal-inspect", arguments: "[STORE]", summary: "Say what recovery would make of a write-ahead log",
		details: `It changes nothing. The exit status is 0 if all is well, 10 if permissive recovery would skip
transactions, and 20 if recovery would fail.`,
		examples: "mqdb wal-inspect\nmqdb wal-inspect notes.mq-db --recovery-mode permissive --format json",
		setup: func(flags *pflag.FlagSet) action {
			var options mqdb.Options
			store := flags.StringP("db", "d", defaultStore, "the store's `FILE`")
			logPath := flags.String("wal", "", "read this `FILE`, such as a quarantined log, in place of the store's own")
			format := flags.StringP("format", "F", "text", "print in this `FORMAT`: text or json")
			declareRecoveryFlag(flags, &options.Recovery)
			keys := declarePasswordFlag(flags)
			return func(ctx context.Context, a *app, args []string) error {
				if len(args) > 0 && !flags.Changed("db") {
					*store, args = args[0], args[1:]
				}
				if *format != "text" && *format != "json" {
					return usagef("--format is text or json, not %q", *format)
				}
				if err := noArguments(args); err != nil {
					return err
				}
				options.Passphrase = keys.supply(ctx, a)
				found := inspectLog(*store, *logPath, options)
				text := found.String()
				if *format == "json" {
					line, _ := json.Marshal(found)
					text = string(line) + "\n"
				}
				return cmp.Or(a.print(text), error(exitStatus(found.ExitCode)))
			}
		},
	}
}

// inspection has the keys of MuroDB's report. They are only ever added to.
type inspection struct {
	SchemaVersion  int                  `json:"schema_version"`
	Mode           string               `json:"mode"`
	WALPath        string               `json:"wal_path"`
	GeneratedAt    int64                `json:"generated_at"`
	Status         string               `json:"status"`
	ExitCode       int                  `json:"exit_code"`
	Committed      []uint64             `json:"committed_txids"`
	Frames         int                  `json:"pages_replayed"`
	TornBytes      int64                `json:"torn_tail_bytes"`
	Skipped        []skippedTransaction `json:"skipped"`
	FatalError     string               `json:"fatal_error,omitempty"`
	FatalErrorCode string               `json:"fatal_error_code,omitempty"`
}

type skippedTransaction struct {
	ID     uint64 `json:"txid"`
	Code   string `json:"code"`
	Reason string `json:"reason"`
}

func inspectLog(store, logPath string, options mqdb.Options) inspection {
	report, err := mqdb.InspectLog(store, logPath, options)
	found := inspection{
		SchemaVersion: 1, Mode: recoveryModes[options.Recovery], WALPath: cmp.Or(logPath, store+".wal"), GeneratedAt: time.Now().Unix(), Status: "ok",
		Committed: append([]uint64{}, report.Committed...), Frames: report.Frames, TornBytes: report.TornBytes, Skipped: []skippedTransaction{},
	}
	switch {
	case err != nil:
		found.FatalErrorCode, found.FatalError = "READ_FAILED", err.Error()
	case report.Code == "":
		return found
	case options.Recovery == mqdb.Strict || len(report.Lost) == 0:
		found.FatalErrorCode, found.FatalError = report.Code, report.Detail
	default:
		found.Status, found.ExitCode = "warning", exitSkipped
		for _, id := range report.Lost {
			found.Skipped = append(found.Skipped, skippedTransaction{id, report.Code, report.Detail})
			report.Code, report.Detail = "AFTER_DAMAGE", "it builds on a transaction that was skipped"
		}
		return found
	}
	found.Status, found.ExitCode = "fatal", exitFatal
	return found
}

func (in inspection) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s (%s)\n", render.Line(in.WALPath), in.Status, in.Mode)
	fmt.Fprintf(&text, "%s committed, in %s\n", render.Count(len(in.Committed), "transaction"), render.Count(in.Frames, "frame"))
	if in.TornBytes > 0 {
		fmt.Fprintf(&text, "an unfinished transaction of %d bytes will be dropped\n", in.TornBytes)
	}
	for _, skipped := range in.Skipped {
		fmt.Fprintf(&text, "skipped transaction %d: %s: %s\n", skipped.ID, skipped.Code, skipped.Reason)
	}
	if in.FatalError != "" {
		fmt.Fprintf(&text, "%s: %s\n", in.FatalErrorCode, render.Line(in.FatalError))
	}
	return text.String()
}
