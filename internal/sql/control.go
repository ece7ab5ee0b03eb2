package sql

import (
	"errors"
	"strconv"
	"strings"
)

// Control is a statement about the transaction or the session. It needs no binding.
type Control struct {
	Verb string
	// Name is that of a savepoint or a setting, and Value the setting's.
	Name  string
	Value int64
	// Immediate and ReadOnly are the kinds of BEGIN.
	Immediate, ReadOnly bool
}

// The verbs of a [Control]. A ROLLBACK may have a Name.
const (
	Begin     = "BEGIN"
	Commit    = "COMMIT"
	Rollback  = "ROLLBACK"
	Savepoint = "SAVEPOINT"
	Release   = "RELEASE"
	Set       = "SET"
)

// Control returns the statement as a Control, or nil if it is not one.
func (s *Statement) Control() *Control { return s.control }

// parseControl reads the words after the verb of a statement that has no expressions.
func parseControl(verb string, words []string) (*Control, error) {
	c := &Control{Verb: verb}
	skip := func(choices ...string) bool {
		for _, choice := range choices {
			if len(words) > 0 && strings.EqualFold(words[0], choice) {
				words = words[1:]
				return true
			}
		}
		return false
	}
	named := func() bool {
		if len(words) > 1 {
			skip("savepoint")
		}
		if len(words) > 0 {
			c.Name, words = words[0], words[1:]
		}
		return c.Name != ""
	}
	usage, ok := verb, true
	switch verb {
	case Begin, "START":
		c.Verb, c.Immediate, usage = Begin, !skip("deferred") && skip("immediate", "exclusive"), "BEGIN [IMMEDIATE] [TRANSACTION] [READ ONLY]"
		ok = skip("transaction", "work") || verb == Begin
		if skip("read") {
			c.ReadOnly = skip("only")
			ok = ok && (c.ReadOnly || skip("write"))
		}
	case Commit, "END":
		c.Verb = Commit
		skip("transaction", "work")
	case Rollback:
		skip("transaction", "work")
		usage, ok = "ROLLBACK [TO [SAVEPOINT] name]", !skip("to") || named()
	case Savepoint, Release:
		usage, ok = verb+" name", named()
	case Set:
		skip("session")
		if usage, ok = "SET name = a whole number, from 0", named() && skip("=", "to") && len(words) > 0; ok {
			var err error
			c.Value, err = strconv.ParseInt(words[0], 10, 64)
			words, ok = words[1:], err == nil
		}
	}
	if !ok || len(words) > 0 {
		return nil, errors.New("syntax error: the form is " + usage)
	}
	return c, nil
}
