package server

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"

	"mqdb"
)

// statusClientLeft appears only in the log.
const statusClientLeft = 499

// failure is an error as a client is told of it.
type failure struct {
	status  int
	Message string `json:"error"`
	Code    string `json:"code"`
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`
}

func (f *failure) Error() string { return f.Message }

func refuse(status int, code, format string, args ...any) *failure {
	return &failure{status: status, Code: code, Message: fmt.Sprintf(format, args...)}
}

// classify takes the context that ends only when the client leaves.
func (s *server) classify(connection context.Context, err error) *failure {
	if f, ok := errors.AsType[*failure](err); ok {
		return f
	}
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return refuse(http.StatusRequestTimeout, "slow_client", "the client stalled for %v", s.patience)
	case connection.Err() != nil:
		return refuse(statusClientLeft, "client_left", "the client left")
	case errors.Is(err, mqdb.ErrReadOnly):
		return refuse(http.StatusForbidden, "read_only", "the server is read-only; it takes changes if it is started with --allow-write")
	case errors.Is(err, mqdb.ErrNoFiles):
		return refuse(http.StatusForbidden, "no_files", "a statement sent to the server cannot reach files")
	case errors.Is(err, mqdb.ErrBusy), errors.Is(err, mqdb.ErrClosed):
		return refuse(http.StatusServiceUnavailable, "busy", "the store is busy")
	case errors.As(err, new(*mqdb.MemoryLimitError)):
		return refuse(http.StatusBadRequest, "memory_limit", "%v", err)
	case isOurFault(err):
		// Its text may name the server's files, or hold a stack.
		s.Warn(err.Error())
		return refuse(http.StatusInternalServerError, "internal", "the server failed; its log says why")
	}
	f := refuse(http.StatusBadRequest, "bad_query", "%v", err)
	if place, ok := errors.AsType[*mqdb.SQLError](err); ok {
		f.Message, f.Line, f.Column = place.Err.Error(), place.Line, place.Column
	} else if place, ok := errors.AsType[*mqdb.MQError](err); ok {
		f.Message, f.Line, f.Column = place.Err.Error(), place.Line, place.Column
	}
	return f
}

func isOurFault(err error) bool {
	for _, cause := range []error{
		mqdb.ErrInternal, mqdb.ErrDamaged, mqdb.ErrDamagedLog, mqdb.ErrNotStore, mqdb.ErrVersion, mqdb.ErrInDoubt, mqdb.ErrRekeyed, fs.ErrNotExist,
	} {
		if errors.Is(err, cause) {
			return true
		}
	}
	return errors.As(err, new(*fs.PathError))
}
