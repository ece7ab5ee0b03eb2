// Package mq runs programs of the mq language on documents.
//
// A program goes from text to a tree (syntax) to closures (eval), which call
// the library (builtin) on values (value). Rows become its input in document.
// This package reads only the rows that a program can react to, runs it on
// all cores, and prints its results in order.
package mq

import (
	"context"
	"errors"
	"fmt"

	"mqdb/internal/mq/builtin"
	"mqdb/internal/mq/document"
	"mqdb/internal/mq/eval"
	"mqdb/internal/mq/value"
	"mqdb/internal/vec"
)

// Format is what a row of output is.
type Format uint8

// The formats.
const (
	Text     Format = iota // a result
	Markdown               // a document's results, as a document
	HTML                   // the same in HTML
)

// Options say how a program meets its input, and how its results are printed.
type Options struct {
	// Aggregate gives the program each document's nodes as one array.
	Aggregate bool
	// Update prints all nodes, with the program's results in place of those that had one.
	Update bool
	// Separator, unless empty, is a program whose results go before each document's.
	Separator string
	Format    Format
}

// Query is a compiled program with its options. It is safe for concurrent use.
type Query struct {
	Options
	program, separator *eval.Program
}

// Resources are what a run may use.
type Resources struct {
	Threads int
	Account *value.Account
	// Warn takes the messages of a program, from any goroutine.
	Warn func(message string)
}

// Compile prepares a program. A fault at a place in it is a *syntax.Error.
func Compile(source string, opts Options) (q *Query, err error) {
	q = &Query{Options: opts}
	if q.program, err = eval.Compile(source, opts.Aggregate); err != nil {
		return nil, err
	}
	if opts.Update && q.program.Gathers() {
		return nil, errors.New("an update runs on each node, so it cannot be combined with nodes or -A")
	}
	if opts.Separator != "" {
		if q.separator, err = eval.Compile(opts.Separator, false); err != nil {
			return nil, fmt.Errorf("the separator: %w", err)
		}
	}
	return q, nil
}

// RunOnNone runs the program once with no input. A vector is good until emit returns.
func (q *Query) RunOnNone(ctx context.Context, resources Resources, emit func(*vec.Vector) error) error {
	w := q.newWorker(ctx, resources, emit)
	return ignoreHalt(w.do(alreadyClosed(), func() error {
		return w.runner.machine.Guard(func() {
			w.runner.once(q.program, w.runner.machine)
			w.runner.finish()
		})
	}))
}

// text runs the program on Markdown that is in no store.
func (r *runner) text(markdown string) error {
	return ignoreHalt(r.machine.Guard(func() {
		r.machine.Charge(document.Cost(markdown))
		d, err := document.Parse(markdown)
		if err != nil {
			panic(&value.Stop{Err: err})
		}
		r.document(d)
	}))
}

func ignoreHalt(err error) error {
	if errors.Is(err, builtin.Halt{Status: 0}) {
		return nil
	}
	return err
}
