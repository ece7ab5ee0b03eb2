package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// Error is a fault at a place in a program's text.
type Error struct {
	// Err is the fault itself.
	Err error
	// Line and Column count from 1, the column in characters.
	Line, Column int

	before, after string // the line on either side of the place
}

// NewError places err at an offset of source.
func NewError(source string, offset int, err error) *Error {
	const context = 60
	lineStart := strings.LastIndexByte(source[:offset], '\n') + 1
	before := source[lineStart:offset]
	after, _, _ := strings.Cut(source[offset:], "\n")
	e := &Error{Err: err, Line: 1 + strings.Count(source[:lineStart], "\n"), Column: 1 + utf8.RuneCountInString(before)}
	if len(before) > context {
		before = "…" + before[len(before)-context:]
	}
	if len(after) > context {
		after = after[:context] + "…"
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
	}, strings.ToValidUTF8(s, ""))
}

// Error returns the fault, and under it the line with a caret at the place.
func (e *Error) Error() string {
	return fmt.Sprintf("%v\n  at line %d, column %d:\n  %s%s\n  %s^",
		e.Err, e.Line, e.Column, e.before, e.after, strings.Repeat(" ", uniseg.StringWidth(e.before)))
}

// Unwrap returns the fault.
func (e *Error) Unwrap() error { return e.Err }
