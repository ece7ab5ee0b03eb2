package cli

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// notAFlag marks an argument for the length of parsing. No real one holds a NUL.
const notAFlag = "\x00"

func (c command) flags() (*pflag.FlagSet, action) {
	flags := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	act := c.setup(flags)
	flags.BoolP("help", "h", false, "print this help")
	return flags, act
}

// parse sets the flags, and returns the other arguments.
func parse(flags *pflag.FlagSet, args []string) ([]string, error) {
	args = slices.Clone(args)
	for i, arg := range args {
		if startsWithComment(arg) {
			args[i] = notAFlag + arg
		}
	}
	if err := flags.Parse(args); err != nil {
		return nil, usageError{err.Error() + flagHint(flags, err)}
	}
	args = flags.Args()
	for i, arg := range args {
		args[i] = strings.TrimPrefix(arg, notAFlag)
	}
	return args, nil
}

// startsWithComment tells SQL that opens with "--" from a flag, whose name has no space.
func startsWithComment(arg string) bool {
	name, _, _ := strings.Cut(arg, "=")
	return strings.HasPrefix(arg, "--") && (strings.ContainsAny(name, " \t") || strings.Contains(arg, "\n"))
}

func flagHint(flags *pflag.FlagSet, err error) string {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return ""
	} else if unknown.GetSpecifiedShortnames() != "" {
		return " (an argument that starts with - goes after --)"
	}
	var names []string
	flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	return strings.Replace(hint(unknown.GetSpecifiedName(), names), "mean ", "mean --", 1)
}
