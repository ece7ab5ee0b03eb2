// Package cli is the mqdb command. Each subcommand is one file and one line of
// [commands], and reaches data only through the root package.
//
// Results go to standard output, and everything else to standard error.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/pflag"

	"mqdb/internal/render"
	"mqdb/internal/suggest"
	"mqdb/internal/vfs"
)

const version = "0.1.0"

const (
	exitOK          = 0
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// command is a subcommand and its help.
type command struct {
	name, arguments, summary string
	details, examples        string
	// setup declares the flags, and returns what runs once they are parsed.
	setup func(*pflag.FlagSet) action
}

type action func(ctx context.Context, a *app, args []string) error

func commands() []command {
	return []command{
		indexCommand(),
		sqlCommand(),
		mqCommand(),
		searchCommand(),
		listCommand(),
		showCommand(),
		statsCommand(),
		lintCommand(),
		exportCommand(),
		replCommand(),
		tuiCommand(),
		serveCommand(),
		checkCommand(),
		vacuumCommand(),
		backupCommand(),
		rekeyCommand(),
		walInspectCommand(),
		completionCommand(),
		helpCommand(),
	}
}

// app is the process's streams, and what is known about them.
type app struct {
	stdin                 io.Reader
	stdout                io.Writer
	console               *console
	screen                render.Screen
	interrupts            interrupts
	stdinIsTerminal       bool
	failedWithoutStopping bool
	// scratch holds the folders to remove when the command ends.
	scratch []string
	// passphrases is nil unless the command opens a store.
	passphrases *passphrases
}

// Main runs the command line in [os.Args], and returns the exit status.
func Main() int {
	// These read nothing and leave nothing behind, so they are spared the threads that signals need.
	if args := os.Args[1:]; len(args) > 0 && slices.Contains([]string{"--version", "-V", "--help", "-h", completeRequest}, args[0]) {
		ctx, a := context.Background(), &app{stdout: os.Stdout, console: &console{w: os.Stderr}}
		return a.status(ctx, a.run(ctx, args))
	}
	delayFirstGC()
	return runOn(screenOf(os.Stdout), screenOf(os.Stderr))
}

func runOn(stdout, stderr render.Screen) int {
	signal.Ignore(syscall.SIGPIPE)
	ctx, cancel := context.WithCancel(context.Background())
	a := &app{
		stdin:           interruptibleFile{ctx, os.Stdin},
		stdout:          interruptibleFile{ctx, os.Stdout},
		console:         &console{w: os.Stderr, screen: stderr},
		screen:          stdout,
		stdinIsTerminal: isTerminal(os.Stdin),
	}
	return a.interrupts.supervise(cancel, func() int { return a.status(ctx, a.run(ctx, os.Args[1:])) })
}

func (a *app) run(ctx context.Context, args []string) error {
	if len(args) == 0 {
		a.console.print(overview())
		return usageError{}
	}
	switch args[0] {
	case "--version", "-V":
		return a.print("mqdb " + version + "\n")
	case "--help", "-h":
		return a.print(overview())
	case completeRequest:
		return a.complete(args[1:])
	}
	c, err := findCommand(args[0])
	if err != nil {
		return usagef("%v\nRun 'mqdb --help' for the commands.", err)
	}
	defer a.removeScratch()
	flags, act := c.flags()
	args, err = parse(flags, args[1:])
	if help, _ := flags.GetBool("help"); help {
		return a.print(c.help())
	}
	if err == nil {
		err = act(ctx, a, args)
	}
	if err == nil {
		a.passphrases.warnIfUnused(a.console)
	}
	if usage, ok := errors.AsType[usageError](err); ok {
		return usagef("%s\nRun 'mqdb %s --help' for usage.", usage.message, c.name)
	}
	return err
}

func findCommand(name string) (command, error) {
	var names []string
	for _, c := range commands() {
		if c.name == name {
			return c, nil
		}
		names = append(names, c.name)
	}
	if strings.HasPrefix(name, "-") {
		return command{}, usagef("a command must come before %s", name)
	}
	return command{}, usagef("unknown command %q%s", name, hint(name, names))
}

// status reports how a command ended, and returns the exit status.
func (a *app) status(ctx context.Context, err error) int {
	usage, isUsage := errors.AsType[usageError](err)
	status, isStatus := errors.AsType[exitStatus](err)
	switch {
	case isStatus:
		return int(status)
	case err == nil || vfs.IsClosedPipe(err):
		if a.failedWithoutStopping {
			return exitFailure
		}
		return exitOK
	case ctx.Err() != nil:
		a.console.error("interrupted")
		return exitInterrupted
	case isUsage:
		if usage.message != "" {
			a.console.error(usage.message)
		}
		return exitUsage
	default:
		a.console.error(err.Error())
		return exitFailure
	}
}

func (a *app) print(text string) error {
	_, err := io.WriteString(a.stdout, text)
	return err
}

// exitStatus ends a command that has already said all there is to say.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

// usageError is a mistake in the command line itself.
type usageError struct{ message string }

func (e usageError) Error() string { return e.message }

func usagef(format string, args ...any) error { return usageError{fmt.Sprintf(format, args...)} }

func noArguments(args []string) error {
	if len(args) > 0 {
		return usagef("unexpected argument %q", args[0])
	}
	return nil
}

// storeOnly is noArguments for a command whose stray argument is most likely meant as its store, or as Markdown.
func storeOnly(args []string) error {
	if err := noArguments(args); err != nil {
		return usagef("%v: this command works on a store, which --db names", err)
	}
	return nil
}

// hint returns the end of a message about an unknown name, or "" if none is near.
func hint(name string, known []string) string {
	if nearest := suggest.Nearest(name, known); nearest != "" {
		return fmt.Sprintf(" (did you mean %s?)", nearest)
	}
	return ""
}
