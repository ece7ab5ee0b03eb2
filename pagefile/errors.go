package pagefile

import (
	"errors"
	"fmt"
)

// The causes of an [Error], for use with errors.Is.
var (
	ErrNotStore   = errors.New("not an mqdb store")
	ErrVersion    = errors.New("unsupported store version")
	ErrDamaged    = errors.New("damaged store")
	ErrDamagedLog = errors.New("damaged write-ahead log")
	ErrInDoubt    = errors.New("the change may or may not have been committed")
	ErrBusy       = errors.New("another process is writing the store")
	ErrTooLarge   = errors.New("too large to store")

	ErrNoPassphrase    = errors.New("an encrypted store needs a passphrase")
	ErrWrongPassphrase = errors.New("wrong passphrase")
	ErrRekeyed         = errors.New("the store's key has changed since it was opened")
	// ErrTampered is also an ErrDamaged, since a failing disk looks the same and has the same cures.
	ErrTampered error = tamperedError{}
)

type tamperedError struct{}

func (tamperedError) Error() string { return "tampered or damaged store" }
func (tamperedError) Unwrap() error { return ErrDamaged }

// Error says why a file cannot be read or written as a store.
type Error struct {
	Path   string
	Cause  error
	Detail string
}

func (e *Error) Error() string { return fmt.Sprintf("%s: %v: %s", e.Path, e.Cause, e.Detail) }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

func errorf(path string, cause error, format string, args ...any) error {
	return &Error{Path: path, Cause: cause, Detail: fmt.Sprintf(format, args...)}
}

// Damaged returns the error for a page, or a structure that begins on it, whose
// bytes make no sense.
func (f *File) Damaged(id PageID, detail string) error {
	return errorf(f.path, ErrDamaged, "page %d: %s", id, detail)
}

// badPage returns the error for a page that was read, and has a fault.
func (f *File) badPage(p page, id PageID, fault string) error {
	if f.cipher != nil && p.kind() == typeNotAuthentic {
		return errorf(f.path, ErrTampered, "page %d fails authentication: it was altered, or comes from another place or file", id)
	}
	return f.Damaged(id, fault)
}
