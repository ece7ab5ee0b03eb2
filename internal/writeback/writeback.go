// Package writeback turns edits of blocks into edits of their Markdown files.
//
// Only the bytes of an edited block change. Markdown gives no guarantee that a
// piece of text means the same wherever it is put, so each edited file is parsed
// again, and refused unless it has just the blocks that were asked for.
package writeback

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"mqdb/columnar"
	"mqdb/internal/charset"
	"mqdb/internal/vec"
	"mqdb/mdingest"
)

// Verb is what an edit does.
type Verb uint8

// The verbs.
const (
	Update Verb = iota
	Delete
	Insert
)

// The places that an Insert can have besides following a block.
const (
	Start = -1
	End   = -2
)

// Edit is a change to one block of a document.
type Edit struct {
	Verb Verb
	// Block counts from 0 in the document. An Insert goes after it.
	Block int
	// Type is that of an inserted block.
	Type columnar.BlockType
	// What is nil stays as it is. An empty Lang is none.
	Content, Lang *string
	Depth         *int
	Checked       *bool
}

// File is a document's file, and how it is read.
type File struct {
	// Path is the document's, and Location the system's name for it.
	Path, Location string
	Source         []byte
	Options        mdingest.Options
}

// Revision is a file as some edits leave it.
type Revision struct {
	File
	Edited        []byte
	before, after string
}

// Revise applies edits, all of one verb, to a file's source. It writes nothing.
// The parser cannot be interrupted, so when ctx ends it is left to finish alone.
func Revise(ctx context.Context, file File, edits []Edit) (*Revision, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	var revision *Revision
	done := make(chan error, 1)
	go func() {
		done <- vec.Guard(func() (err error) {
			revision, err = revise(file, edits)
			return err
		})
	}()
	select {
	case err := <-done:
		return revision, err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func revise(file File, edits []Edit) (*Revision, error) {
	text, encode, err := charset.Reversible(file.Source, file.Options.Encoding)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	blocks, err := file.parse(file.Source)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	e := newEditor(text, blocks)
	r := &Revision{File: file, before: text}
	if err = e.apply(edits); err == nil {
		r.after = e.page.String()
		r.Edited, err = encode(r.after)
	}
	if err == nil {
		blocks, err = file.parse(r.Edited)
	}
	if err == nil {
		err = e.verify(blocks)
	}
	if placed, ok := errors.AsType[*refusal](err); ok {
		return nil, fmt.Errorf("%s:%d: %w", file.Path, placed.line, err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	return r, nil
}

func (f *File) parse(source []byte) ([]columnar.Block, error) {
	options := f.Options
	options.NoSpans = false
	doc, diagnostics := mdingest.Parse(f.Path, source, options)
	if doc == nil {
		return nil, errors.New(diagnostics[0].Message)
	}
	return doc.Blocks, nil
}

// Changes reports whether the edits make any difference.
func (r *Revision) Changes() bool { return r.before != r.after }

// Diff returns the change as a unified diff, in UTF-8.
func (r *Revision) Diff() string {
	name := strings.TrimPrefix(r.Path, "/")
	if strings.Contains(name, " ") {
		// Only a tab tells patch where such a name ends.
		name += "\t"
	}
	return udiff.Unified("a/"+name, "b/"+name, r.before, r.after)
}

// refusal is the reason why a block cannot be edited.
type refusal struct {
	line    uint32
	message string
}

func (r *refusal) Error() string { return r.message }

func refuse(b *columnar.Block, format string, args ...any) error {
	return &refusal{b.Span.StartLine, fmt.Sprintf(format, args...)}
}

// editor edits one page, and keeps what its blocks should then be.
type editor struct {
	outline
	page *page
	// wanted holds what is to become of each block, and added what is to follow it. added[Start] comes first.
	wanted []shape
	added  map[int][]shape
}

func newEditor(text string, blocks []columnar.Block) *editor {
	return &editor{outline: newOutline(blocks), page: newPage(text), wanted: shapesOf(blocks), added: map[int][]shape{}}
}

func (e *editor) apply(edits []Edit) error {
	if slices.ContainsFunc(edits, func(edit Edit) bool { return edit.Block >= len(e.blocks) }) {
		return errors.New("the file no longer gives the blocks that the store has; run `mqdb index --rebuild`")
	}
	switch {
	case len(edits) == 0:
		return nil
	case edits[0].Verb == Delete:
		return e.delete(edits)
	case edits[0].Verb == Insert:
		return e.insert(edits)
	}
	for _, edit := range edits {
		if err := e.update(edit); err != nil {
			return err
		}
	}
	return nil
}
