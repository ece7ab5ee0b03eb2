// Package diag holds what the stages of parsing report about a file.
package diag

import "fmt"

// The codes of problems. Users filter on them, so they never change.
const (
	BadEncoding         = "bad-encoding"
	BadFileName         = "bad-file-name"
	BadFrontMatter      = "bad-front-matter"
	BinaryFile          = "binary-file"
	ComplexInline       = "complex-inline"
	FileTooLarge        = "file-too-large"
	FrontMatterTooLarge = "front-matter-too-large"
	NestingTooDeep      = "nesting-too-deep"
	NotAFile            = "not-a-file"
	ParserPanic         = "parser-panic"
	Unreadable          = "unreadable"
)

// Problem is a warning or, when it is returned as an error, the reason to skip
// a file. Line is 0 when the whole file is meant.
type Problem struct {
	Line          int
	Code, Message string
}

// New returns a Problem with a formatted message.
func New(code string, line int, format string, args ...any) *Problem {
	return &Problem{Line: line, Code: code, Message: fmt.Sprintf(format, args...)}
}

func (p *Problem) Error() string { return p.Message }
