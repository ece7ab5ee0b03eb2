package mqdb

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/apache/arrow/go/v17/arrow"

	"mqdb/exec"
	"mqdb/internal/datafile"
	"mqdb/internal/plan"
	"mqdb/internal/sql"
	"mqdb/internal/table"
	"mqdb/internal/vec"
)

// SQLError is a fault, Err, at a Line and Column of SQL text. Both count from 1,
// the column in characters. Its text shows the line with a caret.
type SQLError = sql.Error

// Query runs one SQL statement. Each ? in it takes the next argument: nil, a
// bool, an integer, a float, a string, a [time.Time], a json.RawMessage, a []byte
// for VARBINARY, or a []float32 or []float64 for a VECTOR. A nil slice of those three is NULL.
func (db *DB) Query(ctx context.Context, text string, args ...any) (*Result, error) {
	params, err := parameters(args)
	if err != nil {
		return nil, err
	}
	statement, err := parseOne(text)
	if err != nil {
		return nil, err
	}
	return db.run(ctx, statement, params)
}

func parseOne(text string) (*sql.Statement, error) {
	var only *sql.Statement
	for statement, err := range sql.Parse(text) {
		switch {
		case err != nil:
			return nil, err
		case only != nil:
			return nil, statement.Blame(errors.New("expected one statement, but another begins here"))
		}
		only = statement
	}
	if only == nil {
		return nil, errors.New("the SQL text holds no statement")
	}
	return only, nil
}

// Script runs statements one after another. It releases each result when the
// loop moves on, and ends after the first error, which may be a result's own.
func (db *DB) Script(ctx context.Context, text string) iter.Seq2[*Result, error] {
	return func(yield func(*Result, error) bool) {
		for statement, err := range sql.Parse(text) {
			var result *Result
			if err == nil {
				result, err = db.run(ctx, statement, nil)
			}
			if err != nil {
				yield(nil, err)
				return
			}
			more := yield(result, nil)
			result.Release()
			if !more || result.Err() != nil {
				return
			}
		}
	}
}

func (db *DB) run(ctx context.Context, statement *sql.Statement, params []vec.Value) (*Result, error) {
	defer statement.Done()
	ctx, interrupt, ended, err := db.running.begin(ctx, db.options.Timeout)
	if err != nil {
		return nil, err
	}
	if control := statement.Control(); control != nil {
		defer ended()
		if len(params) > 0 {
			return nil, statement.Blame(errors.New("the statement takes no parameters"))
		} else if err := db.control(ctx, control); err != nil {
			return nil, statement.Blame(err)
		}
		return noRows(), nil
	}
	if statement.Writes() {
		defer ended()
		return db.change(ctx, statement, params)
	}
	v, err := db.newView(ctx)
	if err != nil {
		ended()
		return nil, err
	}
	return db.read(ctx, v, statement, params, interrupt, func() {
		v.release()
		ended()
	})
}

// read starts a statement that does not write, and calls end once it no longer needs the view.
func (db *DB) read(ctx context.Context, v *view, statement *sql.Statement, params []vec.Value, interrupt, end func()) (*Result, error) {
	command, resources, err := db.prepare(ctx, v, statement, params)
	if err != nil {
		end()
		return nil, err
	}
	if command.Explain {
		schema := explainSchema(command.Analyze)
		return stream(ctx, schema, explain(ctx, command, schema, resources), interrupt, end), nil
	}
	fields := make([]arrow.Field, len(command.Query.Columns))
	for i, column := range command.Query.Columns {
		fields[i] = column.Type.Field(command.Names[i])
	}
	schema := arrow.NewSchema(fields, nil)
	produce := func(emit func(arrow.Record) error) error {
		return exec.Stream(ctx, *command.Query, schema, resources, emit)
	}
	if plan.IsLookup(command.Query.Node) {
		if result := atOnce(schema, produce); result != nil {
			end()
			return result, nil
		}
	}
	return stream(ctx, schema, produce, interrupt, end), nil
}

// prepare binds and optimizes a statement, and returns what is left to run it with.
func (db *DB) prepare(ctx context.Context, v *view, statement *sql.Statement, params []vec.Value) (*sql.Command, exec.Options, error) {
	resources := exec.Options{Threads: db.options.Threads, Budget: vec.NewBudget(db.options.MemoryLimit), Warn: db.options.Warn}
	// Binding reads the tables whose columns only their rows can tell.
	defer context.AfterFunc(ctx, func() { resources.Budget.Stop(context.Cause(ctx)) })()
	env := sql.Environment{
		Catalog: v.catalog, Params: params, Now: time.Now(), Warn: db.options.Warn, Heap: vec.Heap(resources.Budget),
		LastInsertID: db.lastInsertID.Load(), LastAffected: db.lastAffected.Load(),
		Interrupted: func() error { return context.Cause(ctx) },
		Collect: func(query plan.Relation) ([]*vec.Vector, error) {
			plan.Optimize(&query)
			return exec.Collect(ctx, query, resources)
		},
		Stats: func(all bool) (names []string, values []float64, err error) {
			stats, err := db.store.Stats(ctx, all)
			for _, stat := range stats {
				names, values = append(names, stat.Name), append(values, stat.Value)
			}
			return names, values, err
		},
		PrepareMQ: db.prepareMQ(ctx, resources.Budget),
		ReadFile: func(function, path string, options map[string]vec.Value) (table.Table, error) {
			if db.options.NoFiles {
				return nil, ErrNoFiles
			}
			return datafile.Read(ctx, vec.Heap(resources.Budget), function, path, options, db.options.Warn)
		},
	}
	var command *sql.Command
	err := vec.Guard(func() (err error) {
		command, err = statement.Bind(env)
		return err
	})
	if err == nil && command.Query != nil {
		err = optimize(ctx, command)
	}
	return command, resources, err
}

// optimize stops waiting when ctx ends. The rules touch nothing but the plan,
// and the binder's limits bound their time, so they can be left to finish alone.
func optimize(ctx context.Context, command *sql.Command) error {
	const doneAtOnce = 64
	rules := func() error {
		return vec.Guard(func() error {
			plan.Optimize(command.Query)
			return nil
		})
	}
	if command.Size <= doneAtOnce {
		return rules()
	}
	done := make(chan error, 1)
	go func() { done <- rules() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
