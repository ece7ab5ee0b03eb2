package syntax

import "mqdb/internal/caret"

// Error is a fault, Err, at a Line and Column of a program's text.
type Error struct{ caret.Fault }

// NewError places err at an offset of source.
func NewError(source string, offset int, err error) *Error {
	return &Error{caret.At(source, offset, err)}
}
