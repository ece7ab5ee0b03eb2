// Package blocks turns Markdown text into blocks, in one pass over its lines.
//
// goldmark's block parsers recognise the lines, but its tree is never built: a
// scanner keeps the stack of open blocks and hands each to an outline as it
// opens or closes. That is what gives containers an end, keeps footnotes and
// repeated definitions in place, and leaves inlines unparsed. A new kind of
// block is a [parser.BlockParser] in openers, and a case in [scanner.open] or
// [scanner.closeTop].
package blocks

import (
	"slices"
	"strings"
	"sync"

	"github.com/yuin/goldmark/util"

	"mqdb/columnar"
	"mqdb/mdingest/internal/diag"
	"mqdb/mdingest/internal/frontmatter"
)

// Options control [Parse].
type Options struct {
	NoSpans bool
	Dialect Dialect
}

// Dialect says what is read beyond GitHub's Markdown.
type Dialect uint8

// The dialects.
const (
	// Extended has admonitions, tabs, callouts and the ids of headings.
	Extended Dialect = iota
	// MDX also has JavaScript, and no indented code.
	MDX
	GFM
)

// maxPooledSource keeps the buffers that one huge file needed out of the pool.
const maxPooledSource = 1 << 20

var scanners = sync.Pool{New: func() any { return newScanner() }}

// Parse returns the blocks of source, which must be valid UTF-8 with LF line
// ends, and warnings in line order. The blocks are views of source, so it must
// never change again. An error is a [diag.Problem] that names a limit.
func Parse(source []byte, opts Options) ([]columnar.Block, []*diag.Problem, error) {
	if len(source) == 0 {
		return nil, nil, nil
	}
	if source[len(source)-1] != '\n' {
		source = append(source, '\n')
	}
	text := util.BytesToReadOnlyString(source)
	matter, err := frontmatter.Parse(text)
	if err != nil {
		return nil, nil, err
	}

	// A scanner that fails half way is dropped, not reused.
	s, _ := scanners.Get().(*scanner)
	s.out.reset(text, opts)
	body := 0
	if matter != nil {
		s.out.addFrontMatter(matter)
		body = matter.End + strings.IndexByte(text[matter.End:], '\n') + 1
	}
	if err := s.scan(source, body); err != nil {
		return nil, nil, err
	}
	s.out.resolveInlines()

	blocks, warnings := s.out.blocks, s.out.warnings
	if len(source) <= maxPooledSource {
		blocks = slices.Clone(blocks)
		s.out.reset("", opts)
		scanners.Put(s)
	}
	return blocks, warnings, nil
}
