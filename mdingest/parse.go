package mdingest

import (
	"path/filepath"

	"github.com/zeebo/xxh3"

	"mqdb/columnar"
	"mqdb/mdingest/internal/blocks"
	"mqdb/mdingest/internal/diag"
)

// Parse turns the bytes of one Markdown file into a document, which keeps no
// reference to source. The document is nil when a diagnostic says Skipped.
// The path is only a name, and may be empty.
func Parse(path string, source []byte, opts Options) (*columnar.Document, []Diagnostic) {
	if path != "" {
		path = filepath.ToSlash(filepath.Clean(path))
	}
	if limit := opts.maxFileSize(); int64(len(source)) > limit {
		return nil, []Diagnostic{skipped(path, tooLarge(limit))}
	}
	// The spare byte is for the newline that the parser adds to an unended line.
	return parseOwned(path, append(make([]byte, 0, len(source)+1), source...), &opts)
}

// parseOwned takes source over: the blocks' contents are views of it.
func parseOwned(path string, source []byte, opts *Options) (doc *columnar.Document, diagnostics []Diagnostic) {
	defer func() {
		if cause := recover(); cause != nil {
			problem := diag.New(diag.ParserPanic, 0, "the parser failed, which is a bug in mqdb: %v", cause)
			doc, diagnostics = nil, []Diagnostic{skipped(path, problem)}
		}
	}()
	doc = &columnar.Document{Path: path, Size: int64(len(source)), Hash: xxh3.Hash(source)}
	text, guess, err := decode(source, opts.Encoding)
	if err != nil {
		return nil, []Diagnostic{skipped(path, err)}
	}
	if guess != nil {
		diagnostics = append(diagnostics, warning(path, guess))
	}
	var problems []*diag.Problem
	doc.Blocks, problems, err = blocks.Parse(text, blocks.Options{NoSpans: opts.NoSpans, Dialect: opts.dialectOf(path)})
	if err != nil {
		return nil, []Diagnostic{skipped(path, err)}
	}
	for _, problem := range problems {
		diagnostics = append(diagnostics, warning(path, problem))
	}
	return doc, diagnostics
}

func tooLarge(limit int64) error {
	size, unit := limit, "bytes"
	if limit%(1<<20) == 0 {
		size, unit = limit>>20, "MiB"
	}
	return diag.New(diag.FileTooLarge, 0, "larger than the limit of %d %s (--max-file-size)", size, unit)
}
