package sql

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// Error is a fault at a place in SQL text.
type Error struct {
	// Err is the fault itself.
	Err error
	// Line and Column count from 1, the column in characters.
	Line, Column int

	before, after string // the line on either side of the place
}

func newError(source string, offset int, err error) *Error {
	before, after := source[:offset], source[offset:]
	e := &Error{Err: err, Line: 1 + strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")}
	before = strings.TrimPrefix(before[strings.LastIndexAny(before, "\r\n")+1:], "\uFEFF")
	if end := strings.IndexAny(after, "\r\n"); end >= 0 {
		after = after[:end]
	}
	e.Column = 1 + utf8.RuneCountInString(before)
	const context = 60
	if len(before) > context+context/2 {
		before = "…" + strings.ToValidUTF8(before[len(before)-context:], "")
	}
	if len(after) > context {
		after = strings.ToValidUTF8(after[:context], "") + "…"
	}
	e.before, e.after = printable(before), printable(after)
	return e
}

func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// Error returns the fault, and under it the line with a caret at the place.
func (e *Error) Error() string {
	return fmt.Sprintf("%v\n  at line %d, column %d:\n  %s%s\n  %s^",
		e.Err, e.Line, e.Column, e.before, e.after, strings.Repeat(" ", uniseg.StringWidth(e.before)))
}

// Unwrap returns the fault.
func (e *Error) Unwrap() error { return e.Err }
