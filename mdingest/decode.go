package mdingest

import (
	"errors"

	"mqdb/internal/charset"
	"mqdb/mdingest/internal/diag"
)

// decode returns source as text, and gives what is wrong with it a diagnostic's code.
func decode(source []byte, encoding string) (text []byte, warning *diag.Problem, err error) {
	text, doubt, err := charset.Decode(source, encoding, "--encoding")
	if problem, ok := errors.AsType[*charset.Problem](err); ok {
		return nil, nil, coded(problem)
	}
	if doubt != nil {
		warning = coded(doubt)
	}
	return text, warning, err
}

func coded(problem *charset.Problem) *diag.Problem {
	code := diag.BadEncoding
	if problem.Binary {
		code = diag.BinaryFile
	}
	return &diag.Problem{Line: problem.Line, Code: code, Message: problem.Message}
}
