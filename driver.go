package mqdb

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"net/url"
	"reflect"
	"strconv"
	"strings"
	"time"
)

// Importing a package is how database/sql expects to learn of its driver.
func init() { sql.Register("mqdb", sqlDriver{}) }

// Connector makes the DB usable through [sql.OpenDB]. Each connection is a [DB.Session] of it.
func (db *DB) Connector() driver.Connector { return connector{db} }

type sqlDriver struct{}

// OpenConnector opens a data source such as "notes.mq-db?read_only=true&timeout=5s".
func (sqlDriver) OpenConnector(name string) (driver.Connector, error) {
	db, err := openDataSource(name)
	if err != nil {
		return nil, err
	}
	return owningConnector{connector{db}}, nil
}

// Open is for callers other than database/sql, which asks for a connector.
func (sqlDriver) Open(name string) (driver.Conn, error) {
	db, err := openDataSource(name)
	if err != nil {
		return nil, err
	}
	return connection{db}, nil
}

func openDataSource(name string) (*DB, error) {
	path, query := name, ""
	if at := strings.LastIndexByte(name, '?'); at >= 0 {
		path, query = name[:at], name[at+1:]
	}
	settings, err := url.ParseQuery(query)
	if err != nil {
		return nil, fmt.Errorf("data source %s: %w", name, err)
	}
	var opts Options
	for key := range settings {
		if err := opts.set(key, settings.Get(key)); err != nil {
			return nil, fmt.Errorf("data source %s: %s: %w", name, key, err)
		}
	}
	return Open(path, opts)
}

func (o *Options) set(key, value string) (err error) {
	switch key {
	case "read_only":
		o.ReadOnly, err = strconv.ParseBool(value)
	case "no_files":
		o.NoFiles, err = strconv.ParseBool(value)
	case "timeout":
		o.Timeout, err = time.ParseDuration(value)
	case "busy_timeout":
		o.BusyTimeout, err = time.ParseDuration(value)
	case "threads":
		o.Threads, err = strconv.Atoi(value)
	case "memory_limit":
		o.MemoryLimit, err = strconv.ParseInt(value, 10, 64)
	default:
		err = errors.New("the options are read_only, no_files, timeout, busy_timeout, threads and memory_limit")
	}
	return err
}

type connector struct{ db *DB }

func (c connector) Connect(context.Context) (driver.Conn, error) {
	return connection{c.db.Session()}, nil
}
func (connector) Driver() driver.Driver { return sqlDriver{} }

// owningConnector is closed with its [sql.DB].
type owningConnector struct{ connector }

func (c owningConnector) Close() error { return c.db.Close() }

type connection struct{ db *DB }

func (c connection) Close() error { return c.db.Close() }

func (c connection) Begin() (driver.Tx, error) {
	return c.BeginTx(context.Background(), driver.TxOptions{})
}

// BeginTx meets any level of isolation, since transactions are serializable. One that may write takes the lock at once, so that it cannot conflict.
func (c connection) BeginTx(ctx context.Context, opts driver.TxOptions) (driver.Tx, error) {
	begin := "BEGIN IMMEDIATE"
	if opts.ReadOnly {
		begin = "BEGIN READ ONLY"
	}
	_, err := c.db.Query(ctx, begin)
	return c, err
}

func (c connection) Commit() error {
	_, err := c.db.Query(context.Background(), "COMMIT")
	return err
}

func (c connection) Rollback() error {
	c.db.abandon()
	return nil
}

// IsValid keeps out of the pool a connection that a BEGIN has left in a transaction. Closing it rolls that back.
func (c connection) IsValid() bool { return !c.db.InTransaction() }

// execResult is what some statements have done.
type execResult struct{ affected, insertID int64 }

func (r execResult) RowsAffected() (int64, error) { return r.affected, nil }
func (r execResult) LastInsertId() (int64, error) { return r.insertID, nil }

// Prepare checks only the syntax. A plan depends on the parameters' values and on the state of the store.
func (c connection) Prepare(text string) (driver.Stmt, error) {
	_, err := parseOne(text)
	return preparedStatement{c, text}, err
}

// CheckNamedValue spares JSON the usual conversion to bytes, and lets vectors through.
func (connection) CheckNamedValue(arg *driver.NamedValue) error {
	if arg.Name != "" {
		return errors.New("parameters have no names: use ?")
	}
	if _, isValuer := arg.Value.(driver.Valuer); !isValuer {
		// The usual conversion has no better answer for a vector that is refused.
		if _, err := parameter(arg.Value); err == nil || isSliceOf(reflect.ValueOf(arg.Value), reflect.Float32, reflect.Float64) {
			return err
		}
	}
	return driver.ErrSkip
}

func (c connection) query(ctx context.Context, text string, named []driver.NamedValue) (*Result, error) {
	args := make([]any, len(named))
	for i, arg := range named {
		args[i] = arg.Value
	}
	return c.db.Query(ctx, text, args...)
}

func (c connection) QueryContext(ctx context.Context, text string, args []driver.NamedValue) (driver.Rows, error) {
	result, err := c.query(ctx, text, args)
	if err != nil {
		return nil, err
	}
	return &driverRows{result: result, fields: result.Schema().Fields()}, nil
}

// ExecContext takes several statements if there are no arguments, as a migration needs.
func (c connection) ExecContext(ctx context.Context, text string, args []driver.NamedValue) (driver.Result, error) {
	results := c.db.Script(ctx, text)
	if len(args) > 0 {
		// A result that is read to its end needs no release.
		results = func(yield func(*Result, error) bool) { yield(c.query(ctx, text, args)) }
	}
	var done execResult
	for result, err := range results {
		if err != nil {
			return nil, err
		}
		for result.Next() {
			// Only the error is wanted.
		}
		if err := result.Err(); err != nil {
			return nil, err
		}
		done = execResult{done.affected + result.RowsAffected(), cmp.Or(result.InsertID(), done.insertID)}
	}
	return done, nil
}

type preparedStatement struct {
	connection connection
	text       string
}

func (preparedStatement) Close() error  { return nil }
func (preparedStatement) NumInput() int { return -1 }

func (s preparedStatement) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	return s.connection.QueryContext(ctx, s.text, args)
}

func (s preparedStatement) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	return s.connection.ExecContext(ctx, s.text, args)
}

func (s preparedStatement) Query(args []driver.Value) (driver.Rows, error) {
	return s.QueryContext(context.Background(), numbered(args))
}

func (s preparedStatement) Exec(args []driver.Value) (driver.Result, error) {
	return s.ExecContext(context.Background(), numbered(args))
}

func numbered(args []driver.Value) []driver.NamedValue {
	named := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		named[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
	}
	return named
}
