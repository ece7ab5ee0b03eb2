// Package repl is the prompt of mqdb repl: it gathers lines into SQL statements,
// mq programs and dot commands, and runs them. A terminal, a pipe and a file
// that .read names differ only in where the lines come from.
package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"time"

	"mqdb"
	"mqdb/internal/render"
)

// Config is the surroundings of a session.
type Config struct {
	// MQ starts the session in mq, and not in SQL.
	MQ     bool
	Output render.Options
	// Terminal, unless nil, edits lines on the process's standard streams in place of reading In.
	Terminal *Terminal
	In       io.Reader
	Out      io.Writer
	// Screen is asked before each result, since a window can be resized.
	Screen func() render.Screen
	// Note takes whole lines that are not results, and Error the messages of failures.
	Note, Error func(text string)

	ReadFile    func(ctx context.Context, name string) (string, error)
	ParseFormat func(name string) (string, error)
}

// Terminal is what only a session with a person has.
type Terminal struct {
	// History is the file of earlier entries, or "" to keep none.
	History string
	// OnInterrupt is given the function that Ctrl-C must call while a query runs.
	OnInterrupt func(handler func())
}

type session struct {
	Config
	db     *mqdb.DB
	names  *names
	timer  bool
	failed bool
	// reading counts the files that .read is in the middle of.
	reading int
	// cancel stops the entry that is running.
	cancel atomic.Pointer[context.CancelFunc]
}

// errQuit is how .quit leaves, from any depth of .read.
var errQuit = errors.New("quit")

// outputError is a failure to write a result, after which there is no point in going on.
type outputError struct{ error }

func (e outputError) Unwrap() error { return e.error }

type markingWriter struct{ io.Writer }

func (w markingWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if err != nil {
		return n, outputError{err}
	}
	return n, nil
}

// Run runs a session to the end of its input, and reports whether any entry failed.
func Run(ctx context.Context, db *mqdb.DB, config Config) (failed bool, err error) {
	s := &session{Config: config, db: db, names: &names{db: db}}
	s.Out = markingWriter{s.Out}
	var lines lineSource = newPlainLines(s.In)
	if s.Terminal != nil {
		editor := s.openEditor(ctx)
		defer editor.close()
		lines = editor
		s.Terminal.OnInterrupt(s.interrupt)
		s.Note("mqdb  (.help for commands  .quit to exit)\nmode: " + s.mode() + "  (.mode mq | .mode sql)\n\n")
	}
	for entry, err := range s.entries(lines) {
		if err != nil {
			return s.failed, err
		}
		if err := s.attempt(ctx, entry); errors.Is(err, errQuit) {
			break
		} else if err != nil {
			return s.failed, err
		}
	}
	return s.failed, nil
}

func (s *session) mode() string {
	if s.MQ {
		return "mq"
	}
	return "sql"
}

func (s *session) interrupt() {
	if cancel := s.cancel.Load(); cancel != nil {
		(*cancel)()
	}
}

// attempt runs an entry, and returns only the errors that end the session.
func (s *session) attempt(sessionCtx context.Context, e entry) error {
	ctx, cancel := context.WithCancel(sessionCtx)
	defer cancel()
	s.cancel.Store(&cancel)
	err := s.run(ctx, e)
	switch {
	case err == nil || errors.Is(err, errQuit) || errors.As(err, new(outputError)) || sessionCtx.Err() != nil:
		return err
	case ctx.Err() != nil:
		s.Note("\ncancelled\n")
	default:
		s.failed = true
		s.Error(err.Error())
	}
	return nil
}

func (s *session) run(ctx context.Context, e entry) error {
	if e.isCommand {
		return s.runCommand(ctx, strings.TrimSpace(e.text))
	}
	started, run := time.Now(), s.runSQL
	if s.MQ {
		run = s.runMQ
	}
	err := run(ctx, e.text)
	if err == nil && s.timer {
		s.Note(fmt.Sprintf("Time: %.3f ms\n", time.Since(started).Seconds()*1e3))
	}
	return err
}

func (s *session) runSQL(ctx context.Context, script string) error {
	printer := s.printer(false)
	for result, err := range s.db.Script(ctx, script) {
		if err != nil {
			return err
		}
		if !result.HasRows() {
			s.confirm(written(result.RowsAffected()))
		} else if err := printer.Print(result); err != nil {
			return err
		}
	}
	return nil
}

func written(rows int64) string {
	if rows == 0 {
		return "OK"
	}
	return "OK, " + render.Count(rows, "row")
}

func (s *session) runMQ(ctx context.Context, program string) error {
	formats := map[string]mqdb.MQFormat{"markdown": mqdb.MQMarkdown, "html": mqdb.MQHTML}
	result, err := s.db.MQ(ctx, program, mqdb.MQOptions{Format: formats[s.Output.Format]})
	if err != nil {
		return err
	}
	defer result.Release()
	return s.printer(true).Print(result)
}

func (s *session) printer(bare bool) *render.Printer {
	opts := s.Output
	opts.Screen, opts.Bare = s.Screen(), bare
	return render.NewPrinter(s.Out, opts)
}

// confirm tells a person that something was done. A script needs no telling.
func (s *session) confirm(line string) {
	if s.Terminal != nil {
		s.Note(line + "\n")
	}
}

func (s *session) print(text string) error {
	_, err := io.WriteString(s.Out, text)
	return err
}
