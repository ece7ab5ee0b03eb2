package cli

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	standardInput = "-"
	maxQueryBytes = 16 << 20
)

func declareQueryFile(flags *pflag.FlagSet) *string {
	return flags.StringP("file", "f", "", "read the SQL from `FILE`; every argument is then a PATH")
}

// readQuery returns the query, from a file, the first argument or standard
// input, and the arguments that are left.
func (a *app) readQuery(ctx context.Context, file string, args []string) (query string, paths []string, err error) {
	switch {
	case file != "":
		paths = args
	case len(args) == 0 && a.stdinIsTerminal:
		return "", nil, usagef("give a query, as an argument, with --file or on standard input")
	case len(args) == 0:
		file = standardInput
	case args[0] == standardInput:
		file, paths = standardInput, args[1:]
	case isPath(args[0]):
		return "", nil, usagef("%s is a path: give the query first, or a file that holds it with --file", args[0])
	default:
		query, paths = args[0], args[1:]
	}
	if file == standardInput && slices.Contains(paths, standardInput) {
		return "", nil, usagef("standard input cannot hold both the query and the Markdown")
	}
	if file != "" {
		if query, err = a.readQueryFile(ctx, file); err != nil {
			return "", nil, err
		}
	}
	if strings.TrimSpace(query) == "" {
		return "", nil, usagef("the query is empty")
	}
	return query, paths, nil
}

// isPath tells a misplaced path from a query, which nearly always has a space.
func isPath(arg string) bool {
	if strings.ContainsAny(arg, " \t\n") {
		return false
	}
	_, err := os.Stat(arg)
	return err == nil
}

// readQueryFile returns a file as UTF-8 with LF, however its editor saved it,
// so that its text literals match blocks.
func (a *app) readQueryFile(ctx context.Context, name string) (string, error) {
	r := a.stdin
	if name == standardInput {
		name = "standard input"
	} else {
		f, err := interruptible(ctx, func() (*os.File, error) { return os.Open(name) })
		if err != nil {
			return "", err
		}
		defer f.Close()
		r = interruptibleFile{ctx, f}
	}
	text, err := io.ReadAll(io.LimitReader(r, maxQueryBytes+1))
	if err != nil {
		return "", err
	}
	if len(text) > maxQueryBytes {
		return "", fmt.Errorf("%s: the query is over the limit of 16 MiB", name)
	}
	if text, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), text); err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	if bytes.IndexByte(text, 0) >= 0 {
		return "", fmt.Errorf("%s is not text in UTF-8, or in UTF-16 with a byte-order mark", name)
	}
	if !utf8.Valid(text) {
		a.console.warning(name + " is not UTF-8, and is read as Windows-1252")
		if text, err = charmap.Windows1252.NewDecoder().Bytes(text); err != nil {
			return "", fmt.Errorf("%s: %w", name, err)
		}
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text)), nil
}
