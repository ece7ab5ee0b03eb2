// Package caret shows a fault at its place in a query's text.
package caret

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// Fault is an error at a place in some text.
type Fault struct {
	// Err is the fault itself.
	Err error
	// Line and Column count from 1, the column in characters.
	Line, Column int

	before, after string // the line on either side of the place
}

// At places err at an offset of source.
func At(source string, offset int, err error) Fault {
	before, after := source[:offset], source[offset:]
	e := Fault{Err: err, Line: 1 + strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")}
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
func (e *Fault) Error() string {
	return fmt.Sprintf("%v\n  at line %d, column %d:\n  %s%s\n  %s^",
		e.Err, e.Line, e.Column, e.before, e.after, strings.Repeat(" ", uniseg.StringWidth(e.before)))
}

// Unwrap returns the fault.
func (e *Fault) Unwrap() error { return e.Err }
