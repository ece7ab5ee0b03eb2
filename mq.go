package mqdb

import (
	"context"
	"errors"
	"fmt"

	"github.com/apache/arrow/go/v17/arrow"

	"mqdb/exec/function"
	"mqdb/internal/mq"
	"mqdb/internal/mq/syntax"
	"mqdb/internal/mq/value"
	"mqdb/internal/vec"
)

// MQError is a fault, Err, at a Line and Column of an mq program. Both count from 1,
// the column in characters. Its text shows the line with a caret.
type MQError = syntax.Error

// MQFormat says what a row of [DB.MQ] is.
type MQFormat uint8

// The formats of mq's results.
const (
	// MQText gives a row for each result. A node is its Markdown.
	MQText = MQFormat(mq.Text)
	// MQMarkdown gives a row for each document that has results, with paragraphs, lists and tables put together.
	MQMarkdown = MQFormat(mq.Markdown)
	// MQHTML is like MQMarkdown, in HTML. Text is escaped, and a document's own HTML is passed through.
	MQHTML = MQFormat(mq.HTML)
)

// MQOptions say how a program meets the documents. By default it runs on each of their nodes.
type MQOptions struct {
	// NullInput runs the program once on None, and reads no document.
	NullInput bool
	// Aggregate gives the program each document's nodes as one array.
	Aggregate bool
	// Update gives whole documents, with the program's results in place of the
	// nodes that had one. Neither the store nor any file is changed.
	Update bool
	// Separator, unless empty, is a program whose results go before each document's.
	Separator string
	Format    MQFormat
}

// MQ runs an mq program on the documents in order. The result has one column of text, content.
func (db *DB) MQ(ctx context.Context, program string, opts MQOptions) (*Result, error) {
	switch {
	case opts.Format > MQHTML:
		return nil, fmt.Errorf("unknown MQFormat %d", opts.Format)
	case opts.NullInput && (opts.Update || opts.Separator != ""):
		return nil, errors.New("an update or a separator needs documents, and null input has none")
	}
	query, err := mq.Compile(program, mq.Options{
		Aggregate: opts.Aggregate, Update: opts.Update, Separator: opts.Separator, Format: mq.Format(opts.Format),
	})
	if err != nil {
		return nil, err
	}
	ctx, interrupt, end, err := db.running.begin(ctx, db.options.Timeout)
	if err != nil {
		return nil, err
	}
	v, err := db.newView(ctx)
	if err != nil {
		end()
		return nil, err
	}
	schema := arrow.NewSchema([]arrow.Field{vec.Text.Field("content")}, nil)
	return stream(ctx, schema, func(emit func(arrow.Record) error) error {
		defer v.release()
		resources := db.mqResources(vec.NewBudget(db.options.MemoryLimit))
		send := func(rows *vec.Vector) error {
			record, err := vec.Record(schema, rows.Len, []*vec.Vector{rows})
			if err != nil {
				return err
			}
			return emit(record)
		}
		if opts.NullInput {
			return query.RunOnNone(ctx, resources, send)
		}
		return query.Run(ctx, resources, v.snapshot.Blocks(), send)
	}, interrupt, end), nil
}

func (db *DB) mqResources(budget *vec.Budget) mq.Resources {
	return mq.Resources{Threads: db.options.Threads, Account: value.NewAccount(budget, db.options.MemoryLimit), Warn: db.options.Warn}
}

// prepareMQ supplies the SQL function mq to one statement.
func (db *DB) prepareMQ(ctx context.Context, budget *vec.Budget) func([]*vec.Value) (function.Kernel, error) {
	resources := db.mqResources(budget)
	return func(constants []*vec.Value) (function.Kernel, error) {
		return mq.SQLKernel(ctx, resources, constants[0])
	}
}

// MQBuiltin describes a selector, attribute or function of mq.
type MQBuiltin struct {
	// Name is as programs write it, such as ".h2", "upcase" or "section::titles".
	Name string
	// Family is "selector", "attribute", a topic such as "text", or a module.
	Family string
	// Usage is the name with its parameters, and Help one line about it.
	Usage, Help string
}

// MQBuiltins lists what mq programs can use, family by family.
func MQBuiltins() []MQBuiltin {
	var builtins []MQBuiltin
	for _, entry := range mq.Library() {
		builtins = append(builtins, MQBuiltin(entry))
	}
	return builtins
}
