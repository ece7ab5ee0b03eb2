package mqdb

import (
	"errors"

	"mqdb/internal/vec"
)

// The causes of errors about a statement, for use with [errors.Is].
var (
	// ErrReadOnly and ErrNoFiles are the refusals that [Options] can ask for.
	ErrReadOnly = errors.New("the database is read-only")
	ErrNoFiles  = errors.New("access to files is turned off")
	// ErrInternal marks a bug in mqdb. It ends the statement, and the DB can go on.
	ErrInternal = vec.ErrInternal
)

// MemoryLimitError is the error of a statement that needs more than [Options.MemoryLimit], which is its Limit.
type MemoryLimitError = vec.MemoryLimitError
