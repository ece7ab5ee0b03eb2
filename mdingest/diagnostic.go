package mdingest

import (
	"errors"
	"fmt"
	"io/fs"

	"mqdb/mdingest/internal/diag"
)

// Diagnostic is a warning about a file, or the reason why it was left out.
type Diagnostic struct {
	Path string
	// Line counts from 1. It is 0 when the whole file is meant.
	Line int
	// Code is a stable word, such as bad-front-matter.
	Code    string
	Message string
	// Skipped says that the file was left out.
	Skipped bool
}

// String returns "path:line: message", without the parts that are not known.
func (d Diagnostic) String() string {
	switch {
	case d.Path != "" && d.Line > 0:
		return fmt.Sprintf("%s:%d: %s", d.Path, d.Line, d.Message)
	case d.Path != "":
		return d.Path + ": " + d.Message
	case d.Line > 0:
		return fmt.Sprintf("line %d: %s", d.Line, d.Message)
	default:
		return d.Message
	}
}

func warning(path string, problem *diag.Problem) Diagnostic {
	return Diagnostic{Path: path, Line: problem.Line, Code: problem.Code, Message: problem.Message}
}

// skipped explains why path was left out. An error that is no [diag.Problem]
// comes from the file system.
func skipped(path string, err error) Diagnostic {
	problem, ok := errors.AsType[*diag.Problem](err)
	if !ok {
		problem = diag.New(diag.Unreadable, 0, "%v", withoutPath(err))
	}
	return Diagnostic{Path: path, Line: problem.Line, Code: problem.Code, Message: "skipped: " + problem.Message, Skipped: true}
}

// withoutPath keeps a message from naming its file twice.
func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
