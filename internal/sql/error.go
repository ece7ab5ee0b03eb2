package sql

import "mqdb/internal/caret"

// Error is a fault, Err, at a Line and Column of SQL text.
type Error struct{ caret.Fault }

func newError(source string, offset int, err error) *Error {
	return &Error{caret.At(source, offset, err)}
}
