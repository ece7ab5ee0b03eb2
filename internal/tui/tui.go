// Package tui is the full screen of mqdb tui: a list of documents, a query and
// its results.
//
// The model never waits for the database. Whatever reads it is a [job] on a
// goroutine of its own, whose batches arrive as messages. Results stay in Arrow,
// and a frame formats only the cells that it shows.
package tui

import (
	"context"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"mqdb"
)

// Config is the surroundings of the screen.
type Config struct {
	// MQ starts the query in mq, and not in SQL.
	MQ bool
	// DivertWarnings is given the function to call in place of printing, and at the end nil.
	DivertWarnings func(func(text string))
}

// Run shows the screen until the user quits or ctx ends.
func Run(ctx context.Context, db *mqdb.DB, config Config) error {
	jobs, stop := context.WithCancel(ctx)
	defer stop()
	program := tea.NewProgram(newModel(jobs, db, config.MQ), tea.WithContext(ctx), tea.WithoutSignalHandler())
	config.DivertWarnings(func(text string) { program.Send(warning(strings.TrimSpace(ansi.Strip(text)))) })
	defer config.DivertWarnings(nil)
	_, err := program.Run()
	return err
}
