package repl

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/peterh/liner"
)

// editor is the lines that a person types.
type editor struct {
	ctx     context.Context
	session *session
	state   *liner.State
	history *history
}

func (s *session) openEditor(ctx context.Context) *editor {
	e := &editor{ctx: ctx, session: s, state: liner.NewLiner(), history: &history{path: s.Terminal.History}}
	e.state.SetCtrlCAborts(true)
	e.state.SetMultiLineMode(true)
	e.state.SetTabCompletionStyle(liner.TabPrints)
	lines, err := e.history.load()
	for _, line := range lines {
		e.state.AppendHistory(line)
	}
	e.checkHistory(err)
	return e
}

// close gives the terminal its settings back.
func (e *editor) close() { _ = e.state.Close() }

func (e *editor) next(mode, pending string) (string, error) {
	prompt := mode + "> "
	if pending != "" {
		prompt = strings.Repeat(".", len(mode)) + "> "
	}
	e.state.SetWordCompleter(func(line string, cursor int) (string, []string, string) {
		before, after := string([]rune(line)[:cursor]), string([]rune(line)[cursor:])
		kept, choices := e.session.complete(e.ctx, pending, before, after)
		return kept, choices, after
	})
	line, err := e.prompt(prompt)
	switch {
	case errors.Is(err, liner.ErrPromptAborted):
		return "", errCleared
	case errors.Is(err, io.EOF):
		e.session.Note("\n")
		if pending != "" {
			return "", errCleared
		}
	}
	return line, err
}

// prompt abandons the read when the context ends, which is safe only because the process then exits.
func (e *editor) prompt(prompt string) (string, error) {
	var line string
	done := make(chan error, 1)
	go func() {
		var err error
		line, err = e.state.Prompt(prompt)
		done <- err
	}()
	select {
	case err := <-done:
		return line, err
	case <-e.ctx.Done():
		return "", context.Cause(e.ctx)
	}
}

func (e *editor) remember(line string) {
	if line != "" {
		e.state.AppendHistory(line)
		e.checkHistory(e.history.add(line))
	}
}

// checkHistory says once that the file cannot be used, and goes on without it.
func (e *editor) checkHistory(err error) {
	if err != nil {
		e.session.Error("the history will not be saved: " + err.Error())
		e.history.path = ""
	}
}
