package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"mqdb/internal/charset"
	"mqdb/internal/render"
)

const (
	passwordVariable    = "MQDB_PASSWORD"
	newPasswordVariable = "MQDB_NEW_PASSWORD"

	mostPasswordFileBytes = 4096
)

// secret is a flag that names a passphrase's file, and the variable that stands in for it.
type secret struct {
	flag, variable string
	file           string
	// fromFile is kept because the file may be a pipe, which can be read only once.
	fromFile string
}

func declareSecret(flags *pflag.FlagSet, flag, variable, usage string) *secret {
	s := &secret{flag: flag, variable: variable}
	flags.Var(parsed[string]{&s.file, parseFileName}, flag, usage+"; or set "+variable)
	return s
}

// parseFileName refuses an empty name, which is usually an unset variable.
func parseFileName(s string) (string, error) {
	if s == "" {
		return "", errors.New("want the name of a file")
	}
	return s, nil
}

func (s *secret) isGiven() bool { return s.file != "" || os.Getenv(s.variable) != "" }

func (s *secret) read() (_ string, err error) {
	if s.file == "" {
		return os.Getenv(s.variable), nil
	}
	if s.fromFile == "" {
		if s.fromFile, err = readPasswordFile(s.file); err != nil {
			return "", fmt.Errorf("--%s: %w", s.flag, err)
		}
	}
	return s.fromFile, nil
}

// readPasswordFile drops what an editor adds: a byte-order mark, and line ends. Spaces count.
func readPasswordFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, mostPasswordFileBytes+1))
	if err != nil {
		return "", err
	} else if len(data) > mostPasswordFileBytes {
		return "", fmt.Errorf("%s is over %d bytes", path, mostPasswordFileBytes)
	}
	// A guess at the encoding could give a passphrase that nobody can type.
	text, guessed, err := charset.Decode(data, "", "")
	switch line := strings.TrimRight(string(text), "\n"); {
	case err != nil || guessed != nil:
		return "", fmt.Errorf("%s is not text in UTF-8, or in UTF-16 with a byte-order mark", path)
	case line == "":
		return "", fmt.Errorf("%s is empty", path)
	case strings.Contains(line, "\n"):
		return "", fmt.Errorf("%s has more than one line", path)
	default:
		return line, nil
	}
}

// passphrases answers the library when it meets an encrypted store.
type passphrases struct {
	*secret
	// next, in rekey, is the new passphrase.
	next *secret
	// oneStore says that the command meets no other, so what was typed serves each time that it opens it.
	oneStore bool
	typed    string
	// asked says that an encrypted store has been met.
	asked bool
}

// declarePasswordFlag adds the flag of every command that opens a store.
func declarePasswordFlag(flags *pflag.FlagSet) *passphrases {
	return &passphrases{secret: declareSecret(flags, "password-file", passwordVariable, "read an encrypted store's passphrase from this `FILE`")}
}

// supply returns the function for [mqdb.Options].
func (p *passphrases) supply(ctx context.Context, a *app) func(store string, isNew bool) (string, error) {
	a.passphrases = p
	return func(store string, isNew bool) (string, error) {
		from := p.secret
		// A plain store has no old passphrase, so the usual flag can give its first.
		if isNew && p.next != nil && (p.asked || p.next.isGiven() || !p.isGiven()) {
			from = p.next
		}
		if p.asked = true; from.isGiven() {
			return from.read()
		}
		if p.oneStore && p.typed != "" {
			return p.typed, nil
		}
		prompts := []string{"Passphrase for " + render.Line(store) + ": "}
		if isNew {
			prompts = []string{"New passphrase for " + render.Line(store) + ": ", "The same again: "}
		}
		answers, err := a.askHidden(ctx, prompts)
		switch {
		case errors.Is(err, errNoTerminal):
			return "", fmt.Errorf("%w; give --%s or set %s", err, from.flag, from.variable)
		case err != nil:
			return "", err
		case answers[0] != answers[len(answers)-1]:
			return "", errors.New("the two that were typed differ")
		}
		p.typed = answers[0]
		return p.typed, nil
	}
}

// warnIfUnused keeps anyone from taking a plain store for an encrypted one because it accepted a passphrase.
func (p *passphrases) warnIfUnused(console *console) {
	if p != nil && p.file != "" && !p.asked {
		console.warning("--password-file was not used, since no encrypted store was read; `mqdb rekey` encrypts one")
	}
}
